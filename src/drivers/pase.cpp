// The method "pase", at once or in batches. The batch scheme is Algorithm 7 of Liao, Liu, Xie and
// Wang's PASE. Its step 3 is that of Cycle, with the shift and the choice (15) in correction.cpp.
//
// One thing is added. The last pairs of a batch stay behind, and the next batch is kept
// B-orthogonal to them. So a cluster that straddles two batches is found once, and V_H is not asked
// to tell a wanted pair from one that is nearer than V_H's own error. Memory: a batch, and about
// a fifth of the pairs up to it.
#include "basis/delivery.hpp"
#include "certify/certifier.hpp"
#include "drivers/drivers.hpp"
#include "methods/iteration.hpp"
#include "methods/pase/cycle.hpp"

namespace ritzpack {
namespace {

constexpr Index kFetchBlock = 3;     // of the search that fetches a hidden value
constexpr Index kFetchColumns = 16;  // what that needs beyond nev

// Only V_H corrects the error along a pair that has left. A step leaves the share that the coarse
// value's error has in its distance from the batch.
constexpr double kErrorsInGap = 3;
constexpr double kLeastGap = 0.03;  // of the span of the values so far
constexpr double kLeastProjection =
    0.9;  // of a pair's squared norm: V_H could not stand in for less
constexpr int kMostFalseWitnesses = 2;

template <Scalar T>
class Batches {
public:
    Batches(const Problem<T> &problem, Basis<T> &basis)
        : problem_(problem), basis_(basis), cycle_(problem, basis, 0) {}

    Task<Certificate> run() {
        const Settings &settings = problem_.settings;
        // Columns cost nothing until they are used, but moving to a wider array would double them.
        const Index at_once = keeps_vectors(problem_)
                                  ? settings.nev
                                  : std::min(settings.nev, 2 * settings.batch + settings.nev / 2);
        basis_.make_room(problem_.pencil,
                         at_once + Cycle<T>::guards(settings, settings.nev) + kFetchColumns);

        co_await cycle_.begin();  // step 1
        Certificate certificate;
        while (end_ < settings.nev && certificate.obstacle.empty() &&
               basis_.count() >= in_batch()) {
            if (end_ > 0) co_await release_below_gap(certificate.claims());
            end_ += std::min(settings.batch, settings.nev - end_);                   // step 2
            co_await cycle_.prolong_modes(end_ + Cycle<T>::guards(settings, end_));  // step 3 (a)
            const bool converged = co_await cycle_.converge(in_batch());
            certificate = Certificate(converged ? "" : cycle_.obstacle);
            if (converged && settings.completeness) certificate = co_await check();
            basis_.sort(settings.wanted, basis_.count());
        }
        const Index count = std::min(basis_.count(), in_batch());
        const bool is_whole = certificate.claims() && count > 0;
        co_await deliver(problem_, basis_, count, 0,
                         is_whole ? basis_.pairs[count - 1].value.real() : kNaN);
        co_return certificate;
    }

private:
    Index in_batch() const { return end_ - cycle_.released(); }

    // A check covers all the batches so far. What it finds is fetched before any pair above leaves.
    Task<Certificate> check() {
        Settings so_far = problem_.settings;
        so_far.nev = end_;
        const Problem<T> batch(problem_.pencil, so_far);
        Certifier<T> certifier(batch, basis_);
        for (int false_witnesses = 0; false_witnesses < kMostFalseWitnesses;) {
            const bool resolved = co_await cycle_.resolve_edge(batch);
            if (!resolved) break;
            const Certificate certificate = co_await certifier.by_curvature(
                cycle_.width(), cycle_.work().left(1), &cycle_.coarse, true);
            // A cluster that only a batch cuts is whole in the result.
            for (Pair &pair : basis_.pairs)
                if (end_ < problem_.settings.nev) pair.remarks &= ~RITZ_CUT_CLUSTER;
            if (certificate.finding != Finding::kMissedValue) co_return certificate;
            const Edge edge = edge_of(batch, basis_);
            cycle_.adopt_witness();
            const bool converged = co_await cycle_.converge(basis_.count() + 1);
            if (!converged) co_return Certificate(cycle_.obstacle);
            false_witnesses += basis_.pairs.back().value.real() > edge.key + edge.uncertainty;
        }
        co_return Certificate();
    }

    // The floor that would lie above the first `count` locked pairs, if they are free to leave.
    std::optional<double> floor_above(Index count) const {
        const List<Pair> &pairs = basis_.pairs;
        const List<double> &coarse = cycle_.coarse.values;
        const double top = pairs[in_batch() - 1].value.real();
        const double value = pairs[count - 1].value.real();
        const double on_coarse = std::max(coarse[cycle_.released() + count - 1], value);
        if (problem_.resolution().are_copies(pairs[count - 1], pairs[count]))
            return {};  // copies leave together
        const double gap =
            std::max(kErrorsInGap * (on_coarse - value), kLeastGap * (top - coarse[0]));
        return top - on_coarse > gap ? std::optional((on_coarse + top) / 2) : std::nullopt;
    }

    Index most_that_can_leave(Index count) const {
        while (count > 0 && !floor_above(count)) --count;
        return count;
    }

    // Each pair that leaves puts its projection on V_H in the place of its coarse mode.
    Task<> release_below_gap(bool is_checked) {
        Pencil<T> &pencil = problem_.pencil;
        CoarseSpace<T> &coarse = cycle_.coarse;
        Index count = most_that_can_leave(in_batch() - 1);
        const VectorArray<T> sides = coarse.vectors(kPanel);
        for (Index first = 0; first < count; first += kPanel) {
            const Vectors<T> bx = cycle_.work().left(std::min(kPanel, count - first));
            const Vectors<T> projections = coarse.modes.columns(cycle_.released() + first, bx.cols);
            co_await pencil.apply_b(basis_.locked().columns(first, bx.cols), bx);
            co_await coarse.restrict(bx, sides.left(bx.cols));
            co_await coarse.solve_roughly(kMass, sides.left(bx.cols), projections);
            const List<Complex> squares = co_await pencil.dots(projections, sides.left(bx.cols));
            for (Index j = 0; j < bx.cols && first + j < count; ++j)
                if (squares[j].real() < kLeastProjection) count = most_that_can_leave(first + j);
        }
        if (count == 0) co_return;
        cycle_.floor = floor_above(count).value_or(cycle_.floor);
        const double gap = (basis_.pairs[count - 1].value + basis_.pairs[count].value).real() / 2;
        co_await deliver(problem_, basis_, count, cycle_.width(), is_checked ? gap : kNaN);
    }

    const Problem<T> &problem_;
    Basis<T> &basis_;
    Cycle<T> cycle_;
    Index end_ = 0;  // the pairs up to the end of this batch
};

// Returns the number of guards that it leaves, or else why it has failed.
template <Scalar T>
Task<std::pair<Index, std::string>> solve_at_once(const Problem<T> &problem, Basis<T> &basis) {
    const Index nev = problem.settings.nev, guards = Cycle<T>::guards(problem.settings, nev);
    basis.make_room(problem.pencil, nev + std::max(guards, kFetchColumns));
    const Index seeds = co_await adopt_start(problem, basis);
    if (basis.count() >= nev) co_return std::pair(seeds, std::string());

    Cycle<T> cycle(problem, basis, seeds);
    co_await cycle.begin();
    co_await cycle.prolong_modes(nev + guards);
    const bool converged = co_await cycle.converge(nev);
    if (!converged) co_return std::pair(Index(0), cycle.obstacle);
    if (needs_check(problem, basis)) co_await cycle.resolve_edge(problem);
    co_return std::pair(cycle.width(), std::string());
}

}  // namespace

template <Scalar T>
Task<Certificate> solve_by_pase(const Problem<T> &problem, Basis<T> &basis, Outcome & /*outcome*/) {
    const Settings &settings = problem.settings;
    if (settings.batch > 0) {
        demand(basis.start.cols == 0,
               R"(batches start from the coarse level; leave out "batch" or the start vectors)");
        Batches<T> batches(problem, basis);
        co_return co_await batches.run();
    }
    const auto [guards, obstacle] = co_await solve_at_once(problem, basis);
    if (basis.count() < settings.nev || !needs_check(problem, basis))
        co_return Certificate(obstacle);

    // A value that the coarse space hides may have hidden neighbours, so this does without it.
    const SearchFunction search = [&](Goal goal) {
        goal.block = kFetchBlock;
        return problem.host.offers(RITZ_PRECONDITION) ? lobpcg(problem, basis, goal)
                                                      : gcg(problem, basis, goal);
    };
    Certifier<T> certifier(problem, basis);
    co_return co_await certifier.by_curvature(search, guards);
}

#define RITZ_INSTANTIATE(T) \
    template Task<Certificate> solve_by_pase(const Problem<T> &, Basis<T> &, Outcome &);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
