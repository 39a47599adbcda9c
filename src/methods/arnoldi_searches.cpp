#include "methods/arnoldi_searches.hpp"

#include "basis/delivery.hpp"
#include "basis/orthonormalize.hpp"
#include "methods/arnoldi.hpp"
#include "methods/gather.hpp"
#include "problem/regularity.hpp"
#include "problem/scaling.hpp"

namespace ritzpack {
namespace {

constexpr int kMostEnlargements = 2;
constexpr double kOutOfRounding =
    1e3;  // a step away by this factor cannot yet pass a value that was lost

template <Scalar T>
Index basis_size(const Problem<T> &problem, Index length) {
    constexpr Index kLeastSpare = 50;
    const Settings &settings = problem.settings;
    const bool solves = problem.host.offers(RITZ_SOLVE);
    const Index block = krylov_block(settings, solves);
    // The eigenvectors, and three more for testing them, lie beside the basis.
    const Index usual = settings.is_short_of_memory() && !problem.can_invert() && block == 1
                            ? kFewVectors - settings.nev - 3
                            : usual_basis(settings, length, solves, kLeastSpare);
    // "basis" counts the vectors of the Arnoldi reduction, which has one block more.
    return std::min(settings.basis > 0 ? settings.basis + block : usual,
                    problem.pencil.order + settings.nev + 3 * block + 2);
}

// A folded shift moves mostly upward, so that twins stay about equally far from the target. But
// straight above a value, it would give that value and its conjugate one theta.
Complex step_from(Complex shift, double length, bool folded) {
    constexpr double kSideways = 0.02;  // of the shift's height
    if (!folded) return -length;
    return {-std::min(length, kSideways * std::abs(shift.imag())),
            std::copysign(length, shift.imag())};
}

// It takes further factorisations only if the first shift seems singular.
template <Scalar T>
Task<> demand_regular_polynomial(const Problem<T> &problem, ShiftInvert<T> &inverse) {
    Pencil<T> &pencil = problem.pencil;
    const ShiftedSolve<T> solve = [&](Vectors<T> x, Vectors<T> y) { return pencil.solve(x, y); };
    const Complex first = inverse.shift();
    if (!co_await is_singular_at(pencil, first, 1, solve)) co_return;
    for (const double shift : telling_shifts(pencil)) {
        co_await inverse.factor_near(shift);
        if (co_await is_singular_at(pencil, inverse.shift(), 2, solve)) continue;
        co_await inverse.factor_near(first);
        co_return;
    }
    throw singular_pencil(problem.settings);
}

}  // namespace

template <Scalar T>
ArnoldiSearches<T>::ArnoldiSearches(const Problem<T> &asked, Basis<T> &columns)
    : problem(asked),
      basis(columns),
      regular(asked),
      inverse(asked),
      locked_(asked, columns, asked.weighs_by_b() ? Metric::kB : Metric::kIdentity) {
    width_ = basis_size(problem, problem.pencil.order);
    if (problem.settings.wanted.is_region() && problem.settings.basis == 0)
        width_ = std::max(width_, 2 * basis.start.cols);
    basis.make_room(problem.pencil, width_);
}

template <Scalar T>
Task<> ArnoldiSearches<T>::begin() {
    std::optional<Index> seeds = co_await adopt_rough_start(problem, basis);
    if (!seeds) seeds = co_await locked_.adopt_start();
    last_.seeds = *seeds;
}

template <Scalar T>
Task<> ArnoldiSearches<T>::move_to(Complex shift) {
    const bool is_first = !problem.pencil.shift();
    co_await inverse.factor_near(shift);
    if (is_first && problem.pencil.polynomial && problem.can_shift())
        co_await demand_regular_polynomial(problem, inverse);
    const Vectors<T> kept = basis.with_spare(last_.seeds);
    if (!co_await balance_inverse(problem, kept)) co_return;
    const Index rank = co_await orthonormalize_all(problem, locked_.metric, kept, 0);
    basis.pairs.resize(std::min(basis.count(), rank));
    last_.seeds = rank - basis.count();
    last_.forget_evidence();
    locked_.forget_sensitivities();
    // A balance that was made beside a defective value may have hidden its error.
    if (basis.count() > 0)
        last_.seeds = co_await locked_.lock_converged(last_.seeds, Effort::kRefined, basis.count());
}

template <Scalar T>
Task<Search> ArnoldiSearches<T>::search(Transform<T> &transform, Goal goal) {
    Settings sized = problem.settings;
    if (sized.wanted.is_region()) {
        sized.nev = goal.count;
        const Count found{double(basis.count()), kInfinity};
        co_await demand_memory(problem, found, kVectorsPerValue * basis.count() + width_);
        basis.make_room(problem.pencil, width_ + goal.seeds, goal.seeds);
    }
    goal.block = goal.check || is_narrow_ ? 1 : krylov_block(sized, transform.inverts());
    // The imaginary part of a complex shift-invert can give two values the same theta.
    if (&transform == &inverse && inverse.is_folded() && (goal.seeds > 0 || !goal.check))
        goal.block = std::max<Index>(goal.block, 2);
    goal.block = std::clamp<Index>(basis.spare().cols / 4, 1, goal.block);
    const bool may_move = &transform == &inverse && problem.can_shift();
    for (;; goal.seeds = 0) {
        Search result = co_await arnoldi(problem, basis, locked_, transform, goal);
        last_ = result;
        // Beside a locked value, and above all a defective one, all others may be lost in its
        // rounding.
        const double distance = distance_to_locked();
        const bool drowned = result.ending == Ending::kExhausted && !result.productive &&
                             !has_all() && distance < problem.pencil.stiffness();
        if (may_move && drowned) {
            co_await step_away(kOutOfRounding *
                               std::max(distance, problem.resolution().clearance(inverse.shift())));
            continue;
        }
        const Index locked = basis.count();
        if (may_move) co_await keep_distance(result);
        if (basis.count() < locked) {  // a new balance has refused some, so nothing is cleared
            result.has_refused = true;
            if (result.ending != Ending::kTooSlow) result.ending = Ending::kReached;
        }
        result.seeds = last_.seeds;
        co_return result;
    }
}

template <Scalar T>
Task<Search> ArnoldiSearches<T>::resume(Transform<T> &transform, Goal goal) {
    goal.seeds = last_.seeds;
    return search(transform, std::move(goal));
}

template <Scalar T>
Task<> ArnoldiSearches<T>::drop_taken() {
    const std::function<bool(Complex)> leaves = [this](Complex value) {
        return was_taken(problem, basis, value);
    };
    co_await locked_.lock_converged(0, Effort::kRefined, basis.count(), nullptr, leaves);
    last_ = Search();
}

template <Scalar T>
double ArnoldiSearches<T>::distance_to_locked() const {
    double nearest = kInfinity;
    for (const Pair &pair : basis.pairs)
        nearest = std::min(nearest, std::abs(pair.value - inverse.shift()));
    return nearest;
}

template <Scalar T>
Task<> ArnoldiSearches<T>::step_away(double length) {
    return move_to(inverse.shift() + step_from(inverse.shift(), length, inverse.is_folded()));
}

// Deflation takes a locked value out of OP x only after the solve has magnified it. If it is much
// nearer to the shift than the others are, the rounding of that part swamps them. A defective value
// is magnified by the square of that ratio, which shows in candidates that fail.
template <Scalar T>
Task<> ArnoldiSearches<T>::keep_distance(const Search &last) {
    constexpr double kLeastRange = 20,
                     kSpare = 1e-3;  // of the digits between rounding and the tolerance
    double nearest = distance_to_locked(), next = kInfinity;
    const bool has_failures = last.seeds > 0 && !locked_.refused().empty();
    if (has_failures)
        for (Complex value : locked_.refused())
            nearest = std::min(nearest, std::abs(value - inverse.shift()));
    for (Complex value : last.others) next = std::min(next, std::abs(value - inverse.shift()));

    const double range = has_failures
                             ? kLeastRange
                             : std::max(kLeastRange, kSpare * problem.settings.tol / kEpsilon<T>);
    // Any further out, an estimate may be mere rounding, and would lead past the wanted values.
    constexpr double kAboveRounding = 100;  // of a defective value, which goes as the root
    const double sight = std::max(kOutOfRounding, 1 / (kAboveRounding * std::sqrt(kEpsilon<T>))) *
                         std::max(nearest, problem.resolution().clearance(0));
    // With no estimate at all, the values on the target have drowned the rest.
    const bool is_blind = problem.settings.wanted.which == Which::kNear && next == kInfinity &&
                          last.ending == Ending::kReached && last.productive && !has_all();
    if (next < kInfinity && range * nearest < next)
        co_await step_away(std::min(next / 4, sight));
    else if (is_blind)
        co_await step_away(kOutOfRounding * nearest);
    else if (inverse.too_close(basis.pairs))
        co_await inverse.step_aside();
}

// Far from normal, only a polynomial of high degree parts the values, and a block divides the
// degree that the basis can hold. So blocks that the host has not asked for are given up if they
// are slow.
template <Scalar T>
Task<Search> ArnoldiSearches<T>::gather(Transform<T> &transform, Wanted wanted, Index step_limit) {
    constexpr Index kCyclesForBlocks = 2;
    const SearchFunction function = [this, &transform](Goal next) {
        return search(transform, std::move(next));
    };
    const Index block = krylov_block(problem.settings, transform.inverts());
    const Index full_width = basis_size(problem, 0);  // as for short vectors
    const Index trial_steps = kCyclesForBlocks * std::max(cycle(), full_width) / block;
    Goal goal = goal_of(wanted, step_limit);
    goal.seeds = last_.seeds;
    if (!transform.inverts() || block == 1 || problem.settings.block > 0 || is_narrow_ ||
        trial_steps >= step_limit)
        co_return co_await gather_pairs(problem, basis, goal, function);

    const bool selected = basis.selected;
    goal.step_limit = trial_steps;
    const Search trial = co_await gather_pairs(problem, basis, goal, function);
    if (trial.ending != Ending::kTooSlow || problem.out_of_steps()) co_return trial;
    is_narrow_ = true;
    if (width_ < full_width) lengthen(full_width - width_);
    basis.selected = selected;
    const List<Complex> of_trial = basis.values();
    const Search result =
        co_await gather_pairs(problem, basis, goal_of(wanted, step_limit), function);
    // A search from random vectors vouches for all that lies before its own last value. Locking
    // moves the earlier values a little, so each is known by its nearest.
    double last_key = -kInfinity;
    for (const Pair &pair : basis.pairs) last_key = std::max(last_key, wanted.key(pair.value));
    for (const Complex value : of_trial) {
        const auto now = std::ranges::min_element(
            basis.pairs, {}, [&](const Pair &pair) { return std::abs(pair.value - value); });
        basis.selected &= now != basis.pairs.end() && wanted.key(now->value) < last_key;
    }
    co_return result;
}

template <Scalar T>
Task<Search> ArnoldiSearches<T>::zoom(Complex estimate, Index count) {
    co_await inverse.factor_near(estimate);
    Goal goal;
    goal.wanted = {Which::kNear, estimate, !kIsComplex<T>};
    goal.count = count;
    goal.step_limit = 3 * cycle();
    basis.selected = false;
    co_return co_await resume(inverse, goal);
}

template <Scalar T>
bool ArnoldiSearches<T>::enlarge() {
    if (problem.settings.basis > 0 || enlargements_ == kMostEnlargements ||
        cycle() >= problem.pencil.order)
        return false;
    ++enlargements_;
    lengthen(std::min(cycle(), problem.pencil.order - cycle() / 2));
    return true;
}

template <Scalar T>
void ArnoldiSearches<T>::lengthen(Index more) {
    width_ += more;
    basis.make_room(problem.pencil, cycle() + more - basis.count(), last_.seeds);
    last_.forget_evidence();
}

template <Scalar T>
void ArnoldiSearches<T>::set_width(Index width) {
    if (problem.settings.basis > 0) return;
    width_ = std::max(std::min(width, problem.pencil.order + 3 * kChunk), last_.seeds + kChunk);
    basis.make_room(problem.pencil, width_, last_.seeds);
    last_.forget_evidence();
}

#define RITZ_INSTANTIATE(T) template class ArnoldiSearches<T>;
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
