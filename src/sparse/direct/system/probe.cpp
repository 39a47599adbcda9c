#include "sparse/direct/system/probe.hpp"

#include "sparse/matrix/base/random.hpp"
#include "sparse/matrix/base/threads.hpp"

namespace ritzpack::sparse {
namespace {

using std::size_t;

constexpr double kRoundings = 2;  // one in the entries, and one in the shift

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
Probe probe(const System<F> &system, const Solve<F> &solve, std::uint64_t seed) {
    constexpr double kEpsilon = std::numeric_limits<Real<F>>::epsilon();
    const Pattern &pattern = system.pattern;
    const std::vector<F> r = random_vector<F>(pattern.order, seed);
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

    Wide<F> form = 0;
    double form_terms = 0, residual_squared = 0, terms_squared = 0, side_squared = 0;
    for (size_t i = 0; i < y.size(); ++i) {
        form += times<Wide<F>>(w[i], product[i]);
        form_terms += modulus(w[i]) * terms[i];
        residual_squared += std::norm(product[i] - Wide<F>(r[i]) / divisor);
        terms_squared += terms[i] * terms[i];
        side_squared += std::norm(Wide<F>(r[i]) / divisor);
    }
    const double error = terms_squared > 0 ? std::sqrt(residual_squared / terms_squared) : 0;
    return {pattern.group().any(std::abs(form) < kRoundings * kEpsilon * form_terms),
            pattern.group().max(error / kEpsilon), std::sqrt(residual_squared / side_squared)};
}

#define INSTANTIATE(F) template Probe probe(const System<F> &, const Solve<F> &, std::uint64_t);
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
