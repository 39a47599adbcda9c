#include "drivers/composed.hpp"

#include "certify/certifier.hpp"
#include "drivers/table.hpp"
#include "vectors/kernels.hpp"

namespace ritzpack {

template <Scalar T>
Task<Certificate> solve_part(const Problem<T> &whole, Wanted wanted, Index nev, Method method,
                             Basis<T> &basis, Outcome &outcome) {
    Settings settings = whole.settings;
    wanted.mirrored = settings.wanted.mirrored;
    settings.wanted = wanted;
    settings.nev = std::min(nev, whole.pencil.dimension());
    if (settings.basis > 0) settings.basis += std::max<Index>(nev - whole.settings.nev, 0);
    settings.is_part = true;
    const Problem<T> problem(whole.pencil, settings);
    Basis<T> fresh;
    fresh.start = std::move(basis.start);
    if (basis.count() > 0) {
        fresh.start = problem.pencil.vectors(basis.count());
        copy<T>(basis.locked(), fresh.start);
    }
    basis = std::move(fresh);
    outcome.method = method;
    const Certificate certificate = co_await driver_of<T>(method)(problem, basis, outcome);
    basis.sort(wanted, settings.nev);
    basis.selected |= certificate.claims();
    co_return certificate;
}

namespace {

// A value that cannot be told from the target lies on both sides of it.
template <Scalar T>
Index count_on_side(const Problem<T> &problem, Basis<T> &basis) {
    const Wanted &wanted = problem.settings.wanted;
    for (Pair &pair : basis.pairs) {
        if (!problem.resolution().cannot_tell(pair, wanted.target)) continue;
        if (wanted.key(pair.value) == kInfinity) pair.value = wanted.target;
        pair.remarks |= RITZ_ON_END;
    }
    return basis.count_below(wanted, kInfinity);
}

// The values nearest to a centre fill a window round it. The centre moves until that window holds
// both the target and nev values on the wanted side. Distances are from the target, to that side.
template <Scalar T>
Task<Certificate> by_windows(const Problem<T> &problem, Basis<T> &basis, Outcome &outcome) {
    constexpr int kMostWindows = 40;
    constexpr double kMostGrowth = 6, kBeyondRows = 4;
    const Settings &settings = problem.settings;
    const double target = settings.wanted.target.real(), side = settings.wanted.side();
    const Method method = outcome.method;
    const std::string reason = outcome.reason;
    Range centres{0, kInfinity};  // too near, and too far
    double centre = 0;
    bool has_seen_end = false;
    Index size = 2 * settings.nev + 2;
    for (int windows = 0; windows < kMostWindows; ++windows, size += size / 8 + 1) {
        outcome.reason = reason;
        const Wanted near{Which::kNear, target + side * centre};
        const Certificate window = co_await solve_part(problem, near, size, method, basis, outcome);
        const bool has_all = basis.count() < size && window.is_proof();
        if (!has_all && (basis.count() < size || (needs_check(problem, basis) && !window.claims())))
            co_return window;
        const Index found = count_on_side(problem, basis);
        if (has_all) co_return window;
        const Pair &last = basis.pairs.back();
        const Resolution resolution = problem.resolution();
        const double radius = near.key(last.value) - 2 * resolution.uncertainty(last) -
                              resolution.tolerance(last.value);
        const bool reaches = radius > centre + resolution.tolerance(target);
        if (reaches && found >= settings.nev) co_return window;
        (reaches ? centres.low : centres.high) = centre;
        if (reaches &&
            centre + radius > kBeyondRows * (problem.pencil.stiffness() + std::abs(target)) &&
            !std::exchange(has_seen_end, true)) {
            const Wanted end{side > 0 ? Which::kRight : Which::kLeft};
            const Certificate last_ones =
                co_await solve_part(problem, end, settings.nev + 1, method, basis, outcome);
            if (count_on_side(problem, basis) <= settings.nev) co_return last_ones;
        }
        const double growth = std::min(double(settings.nev + 1) / double(found), kMostGrowth);
        const double next = growth * (centre + radius) / 2;
        if (centres.high <= centres.low) centres.high = kInfinity;  // a multiple value filled it
        if (centres.high == kInfinity && !reaches) size *= 2;
        if (centres.high < kInfinity)
            centre = reaches ? std::min(next, centres.centre()) : centres.centre();
        else if (reaches)
            centre = next;
    }
    co_return Certificate("no window of nearest values could hold both them and the target");
}

}  // namespace

Which part_of(Which which) {
    if (which == Which::kAbove || which == Which::kBelow) return Which::kNear;
    return which == Which::kBothEnds ? Which::kRight : which;
}

// With the inertia, the values on one side are just one end of the spectrum of shift-invert.
template <Scalar T>
Task<Certificate> solve_on_one_side(const Problem<T> &problem, Basis<T> &basis, Outcome &outcome) {
    const Settings &settings = problem.settings;
    Certificate certificate;
    if (outcome.method == Method::kLanczos && problem.can_shift() && !settings.shift)
        certificate = co_await solve_by_lanczos(problem, basis, outcome);
    const bool is_done =
        certificate.claims() || problem.out_of_steps() ||
        (count_on_side(problem, basis) >= settings.nev && !needs_check(problem, basis));
    if (!is_done) {
        const Certificate window = co_await by_windows(problem, basis, outcome);
        if (!window.claims() && needs_check(problem, basis)) basis.selected = false;
        certificate = Certifier<T>(problem, basis).by_superset(window);
    }
    if (count_on_side(problem, basis) < settings.nev && certificate.claims())
        certificate.obstacle = "there are no more eigenvalues on that side of the target";
    co_return certificate;
}

// An odd one comes from the high end, as in ARPACK.
template <Scalar T>
Task<Certificate> solve_at_both_ends(const Problem<T> &problem, Basis<T> &basis, Outcome &outcome) {
    const Index nev = problem.settings.nev, low = nev / 2;
    const Method method = outcome.method;
    const Wanted upper{Which::kRight}, lower{Which::kLeft};
    Basis<T> others;
    others.start = problem.pencil.vectors(basis.start.cols);
    if (others.start.cols > 0) copy<T>(basis.start, others.start);
    const Certificate first =
        co_await solve_part(problem, upper, nev - low, method, basis, outcome);
    if (low == 0 || basis.count() < nev - low) co_return first;
    const Certificate second = co_await solve_part(problem, lower, low, method, others, outcome);
    if (others.count() == 0) co_return second;

    const Pair &top = others.pairs.back(), &bottom = basis.pairs.back();
    const bool meet = (bottom.value - top.value).real() < problem.resolution().clearance(top.value);
    basis.make_room(problem.pencil, others.count());
    copy(others.locked(), basis.spare());
    basis.selected &= others.selected;
    if (meet) {  // in one cluster, whose vectors must be orthogonal
        const List<double> values = co_await rayleigh_ritz(problem, basis, others.count());
        co_await lock_converged(problem, basis, values.size(), Effort::kNormwise);
        if (basis.count() < nev)
            co_return Certificate("both ends lie in one cluster; ask for the smallest values");
    } else {
        basis.pairs.insert(basis.pairs.end(), others.pairs.begin(), others.pairs.end());
    }
    co_return first.completeness() < second.completeness() ? first : second;
}

#define RITZ_INSTANTIATE(T)                                                                      \
    template Task<Certificate> solve_part(const Problem<T> &, Wanted, Index, Method, Basis<T> &, \
                                          Outcome &);                                            \
    template Task<Certificate> solve_on_one_side(const Problem<T> &, Basis<T> &, Outcome &);     \
    template Task<Certificate> solve_at_both_ends(const Problem<T> &, Basis<T> &, Outcome &);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
