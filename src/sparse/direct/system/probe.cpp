#include "sparse/direct/system/probe.hpp"

#include "sparse/matrix/base/random.hpp"

namespace ritzpack::sparse {
namespace {

using std::size_t;

constexpr double kRoundings = 2;  // one in the entries, and one in the shift

// The part of a random vector, with entries up to 1, along a given unit vector is below this bound
// with about this chance.
constexpr double kChanceOfMiss = 1e-6;

// Factors that need more steps than these are too near the wrong inertia to be worth keeping.
constexpr int kMostRefinements = 8;

// A backward error that no pivoting would improve much
constexpr double kFewRoundings = 4;

// Solves in place, and scales the solution so that its squares cannot overflow. Gives the divisor.
template <Scalar F>
double solve_scaled(const typename Trial<F>::Solve &solve, std::vector<F> &x, bool transpose) {
    const auto n = Index(x.size());
    solve({x.data(), n, 1, n}, transpose);
    Real<F> largest = std::numeric_limits<Real<F>>::min();
    for (const F entry : x) {
        if (!sparse::is_finite(entry)) return std::numeric_limits<double>::infinity();
        largest = std::max(largest, std::abs(entry));
    }
    for (F &entry : x) entry /= largest;
    return largest;
}

}  // namespace

template <Scalar F>
Trial<F>::Trial(const System<F> &scaled, Solve solve)
    : group_(scaled.pattern.group()),
      mirror_(scaled.pattern.symmetric ? Mirror::kTranspose : Mirror::kNone),
      solve_(std::move(solve)),
      multiply_([&scaled](const std::vector<F> &y, const std::vector<double> &moduli, Product &to) {
          const Pattern &pattern = scaled.pattern;
          const auto add = [&](size_t i, size_t j, size_t k) {
              to.values[i] += times<Wide<F>>(scaled.values[k], y[j]);
              to.terms[i] += scaled.sizes[k] * moduli[j];
          };
          pattern.for_each([&](size_t i, size_t j, size_t k) {
              add(i, j, k);
              if (pattern.symmetric && i != j) add(j, i, k);
          });
          pattern.group().reduce({reinterpret_cast<double *>(to.values.data()),
                                  to.values.size() * (is_complex<F> ? 2 : 1)},
                                 Group::kSum);
          pattern.group().reduce(to.terms, Group::kSum);
      }),
      residual_(random_vector<F>(scaled.pattern.order, 1)),
      first_(probe(residual_)) {}

template <Scalar F>
Trial<F>::Trial(const ShiftedRows<F> &matrix, const Scaling &scaling, Solve solve)
    : group_(*Group::alone()),
      mirror_(matrix.mirror()),
      solve_(std::move(solve)),
      multiply_([&](const std::vector<F> &y, const std::vector<double> &moduli, Product &to) {
          matrix.each([&](Index i) {
              Wide<F> sum = 0;
              double terms = 0;
              const double scale = at(scaling.rows, i);
              matrix.template for_line<false>(i, [&](Row j, Wide<F> value) {
                  value = scale * value * at(scaling.columns, j);
                  sum += times<Wide<F>>(value, at(y, j));
                  terms += (is_complex<F> ? std::sqrt(std::norm(value)) : magnitude(value)) *
                           at(moduli, j);
              });
              at(to.values, i) = sum;
              at(to.terms, i) = terms;
          });
      }),
      residual_(random_vector<F>(matrix.order(), 1)),
      first_(probe(residual_)) {}

template <Scalar F>
typename Trial<F>::Probe Trial<F>::probe(std::vector<F> &side) const {
    constexpr double kEpsilon = std::numeric_limits<Real<F>>::epsilon();
    const std::vector<F> &r = side;
    std::vector<F> y = r, w = r;
    const double divisor = solve_scaled(solve_, y, false);
    if (std::isinf(divisor) ||
        (mirror_ == Mirror::kNone && std::isinf(solve_scaled(solve_, w, true))))
        return {};
    if (mirror_ == Mirror::kTranspose) w = y;
    if (mirror_ == Mirror::kAdjoint) std::ranges::transform(y, w.begin(), conjugate<F>);

    std::vector<double> moduli(y.size());
    std::ranges::transform(y, moduli.begin(), modulus<F>);
    Product found{std::vector<Wide<F>>(y.size()), std::vector<double>(y.size())};
    multiply_(y, moduli, found);
    auto &[product, terms] = found;

    Wide<F> form = 0, form_error = 0;
    double largest = std::numeric_limits<double>::min();
    double form_terms = 0, residual_squared = 0, terms_squared = 0, side_squared = 0;
    for (size_t i = 0; i < y.size(); ++i) {
        form += times<Wide<F>>(w[i], product[i]);
        form_terms += modulus(w[i]) * terms[i];
        product[i] -= Wide<F>(r[i]) / divisor;
        form_error += times<Wide<F>>(w[i], product[i]);
        residual_squared += std::norm(product[i]);
        largest = std::max(largest, std::abs(product[i]));
        terms_squared += terms[i] * terms[i];
        side_squared += std::norm(Wide<F>(r[i]) / divisor);
    }
    for (size_t i = 0; i < y.size(); ++i) side[i] = F(product[i] / largest);
    const double error = terms_squared > 0 ? std::sqrt(residual_squared / terms_squared) : 0;
    return {group_.any(std::abs(form) < kRoundings * kEpsilon * form_terms),
            group_.max(error / kEpsilon), std::sqrt(residual_squared / side_squared),
            std::sqrt(side_squared) * divisor,
            group_.max(form_terms > 0 ? std::abs(form_error) / form_terms / kEpsilon : 0)};
}

template <Scalar F>
bool Trial<F>::is_singular() const {
    if (!first_.singular) return false;
    std::vector<F> other = random_vector<F>(std::ssize(residual_), 2);
    return probe(other).singular;
}

template <Scalar F>
bool Trial<F>::confirms_inertia() {
    double left = first_.residual * first_.side,
           backward_error = std::max(first_.backward_error, first_.form_error);
    for (int step = 0; step < kMostRefinements && group_.any(!(left <= kChanceOfMiss)); ++step) {
        const Probe next = probe(residual_);
        if (group_.any(next.side == 0)) return false;  // the solution was not finite
        left *= next.residual;
        backward_error = std::max({backward_error, next.backward_error, next.form_error});
        if (step > 0 && group_.any(!(next.residual < 1))) break;
    }
    return group_.all(left <= kChanceOfMiss) || backward_error <= kFewRoundings;
}

#define INSTANTIATE(F) template class Trial<F>;
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
