#include "sparse/direct/system/probe.hpp"

#include "sparse/matrix/base/threads.hpp"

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
double solve_scaled(const Solve<F> &solve, std::vector<F> &x, bool transpose) {
    const auto n = Index(x.size());
    solve({x.data(), n, 1, n}, transpose);
    Real<F> largest = std::numeric_limits<Real<F>>::min();
    for (const F entry : x) {
        if (!is_finite(entry)) return std::numeric_limits<double>::infinity();
        largest = std::max(largest, std::abs(entry));
    }
    for (F &entry : x) entry /= largest;
    return largest;
}

}  // namespace

template <Scalar F>
Probe probe(const System<F> &system, const Solve<F> &solve, std::vector<F> &side) {
    constexpr double kEpsilon = std::numeric_limits<Real<F>>::epsilon();
    const Pattern &pattern = system.pattern;
    const std::vector<F> &r = side;
    std::vector<F> y = r, left = pattern.symmetric ? std::vector<F>() : r;
    const double divisor = solve_scaled(solve, y, false);
    if (std::isinf(divisor) || (!left.empty() && std::isinf(solve_scaled(solve, left, true))))
        return {true, 0};
    const std::vector<F> &w = pattern.symmetric ? y : left;

    std::vector<Wide<F>> product(y.size());
    std::vector<double> terms(y.size()), moduli(y.size());
    std::ranges::transform(y, moduli.begin(), modulus<F>);
    const auto add = [&](size_t i, size_t j, size_t k) {
        product[i] += times<Wide<F>>(system.values[k], y[j]);
        terms[i] += system.sizes[k] * moduli[j];
    };
    pattern.for_each([&](size_t i, size_t j, size_t k) {
        add(i, j, k);
        if (pattern.symmetric && i != j) add(j, i, k);
    });

    pattern.group().reduce(
        {reinterpret_cast<double *>(product.data()), product.size() * (is_complex<F> ? 2 : 1)},
        Group::kSum);
    pattern.group().reduce(terms, Group::kSum);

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
    return {pattern.group().any(std::abs(form) < kRoundings * kEpsilon * form_terms),
            pattern.group().max(error / kEpsilon), std::sqrt(residual_squared / side_squared),
            std::sqrt(side_squared) * divisor,
            pattern.group().max(form_terms > 0 ? std::abs(form_error) / form_terms / kEpsilon : 0)};
}

template <Scalar F>
bool confirms_inertia(const System<F> &system, const Solve<F> &solve, const Probe &first,
                      std::vector<F> &residual) {
    Group &group = system.pattern.group();
    double left = first.residual * first.side,
           backward_error = std::max(first.backward_error, first.form_error);
    for (int step = 0; step < kMostRefinements && group.any(!(left <= kChanceOfMiss)); ++step) {
        const Probe next = probe(system, solve, residual);
        if (group.any(next.side == 0)) return false;  // the solution was not finite
        left *= next.residual;
        backward_error = std::max({backward_error, next.backward_error, next.form_error});
        if (step > 0 && group.any(!(next.residual < 1))) break;
    }
    return group.all(left <= kChanceOfMiss) || backward_error <= kFewRoundings;
}

#define INSTANTIATE(F) template Probe probe(const System<F> &, const Solve<F> &, std::vector<F> &);
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

#define INSTANTIATE_REAL(R)                                                            \
    template bool confirms_inertia(const System<R> &, const Solve<R> &, const Probe &, \
                                   std::vector<R> &);
INSTANTIATE_REAL(float)
INSTANTIATE_REAL(double)

}  // namespace ritzpack::sparse
