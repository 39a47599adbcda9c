#include "solvers/searcher.hpp"

#include "solvers/completeness.hpp"
#include "subspace/balance.hpp"

namespace ritzpack {
namespace {

constexpr int kMostEnlargements = 2;
constexpr Index kRestartsPerBand = 6;

template <Scalar T>
Index basis_size(const Problem<T> &problem) {
    const Settings &settings = problem.settings;
    const Index block = krylov_block(settings, problem.host.offers(RITZ_SOLVE));
    const Index usual = std::max(settings.nev * 5 / 2 + 8 * block, settings.nev + 50);
    // "basis" counts the vectors of the Arnoldi reduction, which has one block more.
    return std::min(settings.basis > 0 ? settings.basis + block : usual,
                    problem.host.order + settings.nev + 3 * block + 2);
}

// A folded shift moves mostly upward, so that twins stay about equally far from the target. But
// straight above a value, it would give that value and its conjugate one theta.
Complex step_from(Complex shift, double length, bool folded) {
    constexpr double kSideways = 0.02;  // of the shift's height
    if (!folded) return -length;
    return {-std::min(length, kSideways * std::abs(shift.imag())),
            std::copysign(length, shift.imag())};
}

}  // namespace

template <Scalar T>
Searcher<T>::Searcher(Problem<T> &shared)
    : problem(shared),
      regular(shared),
      inverse(shared),
      locked(shared, shared.weighs_by_b() ? Metric::kB : Metric::kIdentity, basis_size(shared)),
      row_size_(shared.stiffness()) {}

// The values nearest to a target stand out however far from normal A is, so they do without.
template <Scalar T>
Task<> Searcher<T>::begin() {
    const Settings &settings = problem.settings;
    if (problem.host.offers(RITZ_ADJOINT) && !problem.host.offers(RITZ_APPLY_B) &&
        settings.inner_product == "auto" && settings.form != "schur" &&
        settings.wanted.which != Which::kNear) {
        const double size = co_await balance(problem);
        if (size > 0) {
            locked.metric = Metric::kBalanced;
            row_size_ = size;
        }
    }
    co_await locked.adopt_start();
}

template <Scalar T>
Task<Search> Searcher<T>::search(Transform<T> &transform, Goal goal) {
    goal.block = goal.check ? 1 : krylov_block(problem.settings, transform.inverts());
    // The imaginary part of a complex shift-invert can give two values the same theta.
    if (&transform == &inverse && inverse.is_folded() && (goal.strict || !goal.check))
        goal.block = std::max<Index>(goal.block, 2);
    goal.block = std::clamp<Index>(locked.spare().cols / 4, 1, goal.block);
    Search result = co_await arnoldi(problem, locked, transform, goal);
    if (&transform == &inverse && can_shift()) co_await keep_distance(result.others);
    co_return result;
}

// Deflation takes a locked value out of OP x only after the solve has magnified it. If it is much
// nearer to the shift than the others are, the rounding of that part swamps them.
template <Scalar T>
Task<> Searcher<T>::keep_distance(const List<Complex> &others) {
    const Complex shift = inverse.shift();
    double nearest = kInfinity;
    double next = kInfinity;
    for (const Pair &pair : problem.found.pairs)
        nearest = std::min(nearest, std::abs(pair.value - shift));
    for (Complex value : others) next = std::min(next, std::abs(value - shift));
    const double range = std::max(20.0, 1e-3 * problem.settings.tol / kEpsilon<T>);
    if (next < kInfinity && range * nearest < next)
        co_await inverse.factor_near(shift + step_from(shift, next / 4, inverse.is_folded()));
    else if (inverse.too_close())
        co_await inverse.step_aside();
}

template <Scalar T>
Task<Search> Searcher<T>::gather(Transform<T> &transform, Wanted wanted, Index patience) {
    Goal goal;
    goal.wanted = wanted;
    goal.patience = patience;
    return gather_pairs(problem, goal,
                        [this, &transform](Goal next) { return search(transform, next); });
}

template <Scalar T>
Task<Search> Searcher<T>::zoom(Complex estimate, Index count) {
    co_await inverse.factor_near(estimate);
    Goal goal;
    goal.wanted = {Which::kNear, estimate, !kIsComplex<T>};
    goal.count = count;
    goal.patience = 3 * cycle();
    problem.vouched = false;
    co_return co_await search(inverse, goal);
}

template <Scalar T>
bool Searcher<T>::enlarge() {
    if (problem.settings.basis > 0 || enlargements_ == kMostEnlargements ||
        locked.basis.cols >= problem.host.order)
        return false;
    ++enlargements_;
    locked.widen_to(std::min(2 * locked.basis.cols, problem.host.order + locked.basis.cols / 2));
    return true;
}

template <Scalar T>
Task<> Searcher<T>::check(Transform<T> &transform, Index patience) {
    if (locked.size() == problem.host.order) problem.found.completeness = RITZ_PROVED;
    if (!needs_check() || locked.size() == problem.host.order) co_return;
    co_await check_completeness(problem, [&](Goal goal) {
        goal.patience = patience;
        return search(transform, goal);
    });
    mark_cut_cluster(problem, false);
}

// Its pole is about as far from the line as the values there are from each other.
template <Scalar T>
Band Searcher<T>::first_band(const List<Complex> &others) const {
    constexpr Index kNeighbours = 4;
    constexpr double kAside = 1.137;  // or the pole would lie on that neighbour
    const Edge edge = edge_of(problem);
    const double side = problem.settings.wanted.which == Which::kLeft ? 1 : -1;
    const double line = side * (edge.key - edge.blur);
    List<double> distances;
    for (Complex value : others) distances.push_back(std::abs(value - line));
    for (const Pair &pair : problem.found.pairs) distances.push_back(std::abs(pair.value - line));
    std::sort(distances.begin(), distances.end());
    const double distance = distances[std::min(kNeighbours, distances.size() - 1)];
    const double least = std::sqrt(kEpsilon<T>) * 100 * (std::abs(line) + problem.scale());
    return {line, side, 0, Band::kRange * std::max(kAside * distance, least)};
}

template <Scalar T>
Task<Search> Searcher<T>::search_band(Band band) {
    co_await inverse.factor_near(band.pole());
    Goal goal;
    goal.wanted = problem.settings.wanted;
    goal.band = band;
    goal.check = true;
    problem.seeds = 0;
    for (bool first = true;; first = false) {
        goal.patience = kRestartsPerBand * cycle();
        Search result = co_await search(inverse, goal);
        if (result.ending == Ending::kCleared || result.fruitful || problem.out_of_steps())
            co_return result;
        if (result.suspect) {
            const Search closer = co_await zoom(*result.suspect, 2);
            if (closer.fruitful) co_return closer;
            co_await inverse.factor_near(band.pole());
        }
        problem.seeds = 0;
        goal.strict = true;
        if (!enlarge() && !first) co_return result;
    }
}

template <Scalar T>
Task<> Searcher<T>::check_half_plane(List<Complex> others) {
    if (!needs_check() || !can_shift()) co_return;
    constexpr double kBeyondRows = 4;  // a matrix's norm is seldom more times its rows' size
    constexpr double kStiffest =
        1e4;  // rows that are larger than this many usual ones are penalties
    const double radius = kBeyondRows * std::min(row_size_, kStiffest * problem.scale());
    const Index most_searches = 40 + 4 * problem.settings.nev;
    Band band = first_band(others);
    for (Index searches = 0; searches < most_searches && has_all(); ++searches) {
        const Search result = co_await search_band(band);
        const Band first = first_band(result.others);
        if (result.ending == Ending::kCleared || result.ending == Ending::kExhausted) {
            if (band.high >= radius + std::abs(band.line)) {
                problem.found.completeness = RITZ_CHECKED;
                break;
            }
            band.low = band.high;
            band.high = std::clamp(1.01 * (radius + std::abs(band.line)), 4 * band.low,
                                   Band::kRange * Band::kRange * band.low);
        } else if (!result.fruitful) {
            break;
        } else if (std::abs(first.line - band.line) > band.low / 2) {
            band = first;  // the bands so far lie too far from the new line to count
        }
        band.line = first.line;
    }
    if (!problem.vouched && problem.found.completeness == RITZ_UNKNOWN)
        problem.found.obstacle = "the search of the half-plane could not be completed";
    mark_cut_cluster(problem, false);
}

#define RITZ_INSTANTIATE(T) template class Searcher<T>;
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
