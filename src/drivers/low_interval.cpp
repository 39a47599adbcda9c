// An interval at the low end of the spectrum, by a preconditioned method: the lowest values, ever
// more of them, until one lies beyond it. If many lie below it after all, wave takes over.
#include "basis/locking.hpp"
#include "drivers/drivers.hpp"
#include "transform/quadrature.hpp"

namespace ritzpack {
namespace {

constexpr Index kMostBelow = 40;  // wave takes about as long as finding so many

// A rough count of the negative eigenvalues of A - point B. It misses those near zero.
template <Scalar T>
Task<double> number_far_below(const Problem<T> &problem, double point) {
    constexpr Index kSteps = 10;
    if (std::isinf(point)) co_return 0;
    const VectorArray<T> bx = problem.pencil.vectors(1);
    const auto shifted = [&](Vectors<T> x, Vectors<T> y) -> Task<> {
        co_await problem.pencil.apply_a(x, y);
        co_await problem.pencil.apply_b(x, bx);
        blend<T>(-point, bx, 1, y);
    };
    const SelfAdjoint<T> op{Metric::kIdentity, true, shifted};
    const std::function enough = [](const Quadrature &so_far) {
        return so_far.values.size() >= kSteps;
    };
    const Quadrature quadrature = co_await lanczos_quadrature(problem, op, enough);
    double share = 0;
    for (Index i = 0; i < quadrature.values.size(); ++i)
        if (quadrature.values[i] + quadrature.errors[i] < 0) share += quadrature.shares[i];
    co_return share *double(problem.pencil.order);
}

// Empty if the lowest values have not reached through the interval, and steps are left.
template <Scalar T>
Task<std::optional<Certificate>> from_below(const Problem<T> &asked, Range ends, Basis<T> &basis,
                                            Outcome &outcome) {
    constexpr Index kFirst = 12;
    constexpr Index kLargestShare = 8;   // the search space must stay well within the whole one
    constexpr Index kAmpleSteps = 2000;  // beyond these, half of the steps are left for wave
    Settings settings = asked.settings;
    settings.interval.reset();
    settings.max_steps = std::min(settings.max_steps, kAmpleSteps + settings.max_steps / 2);
    const auto before_upper_end = [&] {
        const auto is_beyond = [&](const Pair &pair) {
            return pair.value.real() > ends.high && !belongs(asked, pair);
        };
        basis.sort(settings.wanted, basis.count());
        return Index(std::ranges::find_if(basis.pairs, is_beyond) - basis.pairs.begin());
    };
    for (settings.nev = kFirst; kLargestShare * settings.nev <= asked.pencil.dimension();) {
        // Only the last round needs a check, which may yet bring the last value back inside.
        const Index before = before_upper_end();
        const bool is_last = before < basis.count();
        if (is_last) settings.nev = before + 1;
        settings.completeness = is_last && asked.settings.completeness;
        const Problem<T> problem(asked.pencil, settings);
        Certificate certificate = co_await solve_preconditioned(problem, basis, outcome);
        if (asked.out_of_steps() && !certificate.claims())
            co_return Certificate("the interval may hold more values");
        if (basis.count() < settings.nev || (settings.completeness && !certificate.claims())) break;
        if (is_last && before_upper_end() < settings.nev) {
            for (Pair &pair : basis.pairs) pair.remarks &= ~RITZ_CUT_CLUSTER;
            co_return certificate;
        }
        if (count_within(basis.pairs, {-kInfinity, ends.low}) > kMostBelow) break;
        settings.nev = basis.count() + std::max(kFirst, basis.count() / 2);
    }
    co_return std::nullopt;
}

}  // namespace

template <Scalar T>
Task<Certificate> solve_low_interval(const Problem<T> &problem, Basis<T> &basis, Outcome &outcome) {
    const Range ends = problem.settings.interval.value_or(Range());
    if (co_await number_far_below(problem, ends.low) <= kMostBelow) {
        const std::optional<Certificate> certificate =
            co_await from_below(problem, ends, basis, outcome);
        if (certificate) co_return *certificate;
    }
    basis.estimates = VectorArray<T>();
    outcome.method = Method::kWave;
    outcome.reason += "; but the lowest values did not reach through it";
    co_return co_await solve_by_wave(problem, basis, outcome);
}

#define RITZ_INSTANTIATE(T) \
    template Task<Certificate> solve_low_interval(const Problem<T> &, Basis<T> &, Outcome &);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
