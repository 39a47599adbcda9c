#include "certify/covering.hpp"

#include "basis/delivery.hpp"
#include "certify/certifier.hpp"
#include "certify/winding.hpp"
#include "vectors/kernels.hpp"

namespace ritzpack {
namespace {

constexpr Index kCheckWidth = 80;   // of the basis; it tells some thirty values apart
constexpr Index kCheckSteps = 200;  // beyond these, two smaller cells cost less
constexpr Index kCrowdedSteps = 90;
constexpr Index kCrowd = 10;  // values, from which blocks repay a new start
constexpr Index kBatch =
    240;  // the most values in one search by blocks, which ends when it has all
constexpr Index kMostAtPole = 200;   // further ones converge faster at a pole of their own
constexpr Index kMostRepeats = 8;    // of cells that have lost a value
constexpr double kSmallestCell = 4;  // clearances; a cluster within that cannot be split

Index count_near(const List<Pair> &pairs, Complex point, double radius) {
    return std::ranges::count_if(
        pairs, [&](const Pair &pair) { return std::abs(pair.value - point) <= radius; });
}

}  // namespace

// For a regular B, k powers of B^-1 A multiply the share of an eigenvector in a random vector by
// |value|^k, and that share is seldom below kMissOdds.
template <Scalar T>
Task<double> Covering<T>::bound_on_spectrum() {
    constexpr int kPowers = 12;  // the bound is then within a factor of about 4
    Pencil<T> &pencil = searches_.problem.pencil;
    if (pencil.has_b() && !pencil.can_solve_b())
        co_return searches_.problem.resolution().far_value();
    const VectorArray<T> x = pencil.vectors(1), y = pencil.vectors(1);
    pencil.randomize(x);
    double log_growth = -std::log(kMissOdds);
    for (int power = 0; power < kPowers; ++power) {
        co_await searches_.regular.apply(x, {}, y);
        const List<double> length = co_await pencil.norms(y);
        if (length[0] == 0) co_return 0;
        log_growth += std::log(length[0]);
        blend<T>(1 / length[0], y, 0, x);
    }
    co_return std::exp(log_growth / kPowers);
}

// Unless a region is wanted, it shrinks as more wanted values are found.
template <Scalar T>
Region Covering<T>::wanted_part() const {
    const Problem<T> &problem = searches_.problem;
    return problem.settings.wanted.below(edge_of(problem, searches_.basis).inner());
}

template <Scalar T>
void Covering<T>::note_cleared(const Region &part) {
    const Wanted within{Which::kWithin, 0, !kIsComplex<T>, part};
    List<Pair> pairs = searches_.basis.pairs;
    std::erase_if(pairs, [&](const Pair &pair) { return within.key(pair.value) > 0; });
    cleared_.push_back({part, std::move(pairs)});
}

// Locked pairs are tested anew whenever some are added or the balance changes, and may fail then.
template <Scalar T>
std::optional<Index> Covering<T>::lost() const {
    constexpr double kErrors = 10;  // by which a value may have moved
    const Problem<T> &problem = searches_.problem;
    const Resolution resolution = problem.resolution();
    const double level = edge_of(problem, searches_.basis).inner();
    for (Index k = 0; k < cleared_.size(); ++k)
        for (const Pair &pair : cleared_[k].pairs) {
            const double radius =
                kErrors * (resolution.error_of(pair) + resolution.tolerance(pair.value));
            if (problem.settings.wanted.key(pair.value) < level &&
                count_near(searches_.basis.pairs, pair.value, 2 * radius) +
                        count_near(searches_.basis.aside, pair.value, 2 * radius) <
                    count_near(cleared_[k].pairs, pair.value, radius))
                return k;
        }
    return {};
}

// Counting costs many factorisations, so it waits until the memory may be too small.
template <Scalar T>
Task<> Covering<T>::foresee_memory() {
    constexpr Index kForesight = 8;  // times the values so far
    const Problem<T> &problem = searches_.problem;
    if (has_counted_ || gives_parts_ || !problem.settings.wanted.is_region()) co_return;
    const Index values = kForesight * (searches_.basis.count() + kChunk);
    if (co_await has_memory_for(problem, kVectorsPerValue * std::min(values, problem.pencil.order)))
        co_return;
    has_counted_ = true;
    if (const std::optional<Index> count = co_await winding_number(problem)) {
        const Count exactly{double(*count), 0};
        co_await demand_memory(problem, exactly, kVectorsPerValue * *count + kCheckWidth);
    }
}

// A pair is finished once no cell that is still open comes near it. It then leaves the Schur form.
// Later searches may meet it again, but only as a value outside their cells.
template <Scalar T>
Task<> Covering<T>::let_go(const Cells &cells) {
    constexpr Index kLeastShare = 4;  // those that stay are tested anew, so this part must leave
    const Problem<T> &problem = searches_.problem;
    Basis<T> &basis = searches_.basis;
    const List<Index> finished =
        free_to_leave<T>(problem, basis, [&](Complex value, double margin) {
            return problem.settings.wanted.key(value) < -margin &&
                   cells.are_clear_of(value, margin);
        });
    if (cells.are_done() || finished.size() < std::max(kChunk, basis.count() / kLeastShare) ||
        !is_intact())
        co_return;
    co_await give_general_pairs(problem, basis, finished);
    co_await searches_.drop_taken();
}

template <Scalar T>
Task<> Covering<T>::fetch(Goal goal) {
    const Index nev = searches_.problem.settings.nev;
    goal.check = false;
    goal.crowd = kEndless;
    goal.seeds = 0;
    goal.count = nev > 0 ? std::min(nev + kCrowd, kBatch) : kBatch;
    const auto width = [&] { return 2 * goal.count + kCheckWidth; };
    for (; goal.count > kCrowd; goal.count /= 2) {
        const Index values = searches_.basis.count() + goal.count;
        if (co_await has_memory_for(searches_.problem, kVectorsPerValue * values + width())) break;
    }
    searches_.set_width(width());
    co_await searches_.search(searches_.inverse, goal);
    searches_.drop_seeds();
    searches_.set_width(kCheckWidth);
}

// A pole places a value only to the rounding of its distance. One that is nearer to the cell than
// that may be in it.
template <Scalar T>
bool Covering<T>::is_blurred(const Region &cell, const List<Complex> &values) const {
    constexpr double kRoundings = 100;
    const Resolution resolution = searches_.problem.resolution();
    const Wanted within{Which::kWithin, 0, !kIsComplex<T>, cell};
    return std::ranges::any_of(values, [&](Complex value) {
        const double blur =
            kRoundings * kEpsilon<T> * std::abs(within.facing(value) - searches_.inverse.shift());
        return blur > resolution.tolerance(value) + resolution.clearance(0) &&
               std::min(within.key(value), within.key(searches_.inverse.twin(value))) < blur;
    });
}

// Of twins, the less wanted one is the more likely.
template <Scalar T>
List<Complex> Covering<T>::estimates_of(const Search &search) const {
    const Wanted &wanted = searches_.problem.settings.wanted;
    List<Complex> values = search.others;
    for (Complex &value : values)
        if (const Complex twin = searches_.inverse.twin(value);
            wanted.key(twin) > wanted.key(value))
            value = twin;
    return values;
}

// Checks the cell, and locks what the checks meet, for as long as that gets on.
template <Scalar T>
Task<Search> Covering<T>::search_cell(Cells &cells, Region cell, Region box) {
    const Problem<T> &problem = searches_.problem;
    const Basis<T> &basis = searches_.basis;
    const auto part = [&] { return cells.folded(wanted_part().within(box)); };
    const Complex pole = cells.pole(cells.reach(cell, part()), basis.values());
    if (basis.count() == 0 || (problem.pencil.polynomial && problem.settings.wanted.is_local()))
        co_await searches_.move_to(pole);
    else
        co_await searches_.inverse.factor_near(pole);

    Goal goal;
    goal.check = true;
    goal.edge = Edge{0};
    goal.step_limit = kCheckSteps;
    goal.strict = true;  // later pairs inherit the errors, and no other pole can mend them
    if (problem.settings.gains_from_blocks()) goal.crowd = kCrowd;
    const Index at_first = basis.count();
    Search cleared;
    cleared.ending = Ending::kCleared;
    for (int unproductive = 0;;) {
        goal.wanted = {Which::kWithin, pole, !kIsComplex<T>, cells.reach(cell, part())};
        if (!goal.wanted.region.has_area()) co_return cleared;
        const Progress before(problem, basis);
        const Index steps = problem.host.steps(), locked = basis.count();
        Search result = co_await searches_.search(searches_.inverse, goal);
        if (result.ending == Ending::kCleared || result.ending == Ending::kExhausted) {
            if (std::exchange(goal.seeds, 0) > 0) continue;
            if (is_blurred(goal.wanted.region, result.others)) {
                result.ending = Ending::kTooSlow;
                co_return result;
            }
            if (problem.host.steps() - steps > kCrowdedSteps) cells.note_slow(cell);
            note_cleared(goal.wanted.region);
            co_return cleared;
        }
        const bool is_crowd = result.ending == Ending::kOutdated;
        if (result.ending != Ending::kReached && basis.count() - at_first > kMostAtPole)
            co_return result;
        if (is_crowd) co_await fetch(goal);
        goal.seeds = is_crowd ? 0 : result.seeds;
        // What it has locked in place of a wanted value may have hidden one.
        const bool gains =
            before.is_made() || (result.ending == Ending::kReached && basis.count() > locked);
        unproductive = gains ? 0 : unproductive + 1;
        if ((!gains && result.ending != Ending::kReached) || problem.out_of_steps() ||
            unproductive == kMostUnproductiveSearches)
            co_return result;
    }
}

template <Scalar T>
Task<bool> Covering<T>::clear(Region box, Region done) {
    const Problem<T> &problem = searches_.problem;
    const Resolution resolution = problem.resolution();
    Cells cells(!kIsComplex<T>, can_cover(problem), usual_bound(problem.pencil));
    cells.add(Region());
    searches_.drop_seeds();
    searches_.set_width(kCheckWidth);
    for (Index repeats = 0; searches_.has_all();) {
        const Region part = wanted_part().within(box);
        const std::optional<Region> cell =
            part.has_area() ? cells.next(cells.folded(part)) : std::nullopt;
        if (!cell) {
            const std::optional<Index> k = lost();
            if (!k || ++repeats > kMostRepeats) co_return !k;
            box = cleared_[*k].cell.widened(box.size() + cleared_[*k].cell.size());
            done = {{}, {}};
            cells.add(cleared_[*k].cell);
            cleared_.erase(cleared_.begin() + *k);
            continue;
        }
        const auto is_done = [&](double turn) {
            return done.distance(Region{cell->x, cell->y}.boundary(turn)) < 0;
        };
        if (is_done(0) && is_done(0.25) && is_done(0.5) && is_done(0.75)) continue;
        co_await foresee_memory();
        const Search result = co_await search_cell(cells, *cell, box);
        searches_.drop_seeds();
        if (result.ending == Ending::kCleared) {
            if (gives_parts_) co_await let_go(cells);
            continue;
        }
        const double width = can_cover(problem) ? cell->size() : 2 * cell->x.radius();
        if (problem.out_of_steps() || width < kSmallestCell * resolution.clearance(cell->middle()))
            break;
        cells.split(*cell, estimates_of(result));
    }
    co_return false;
}

template <Scalar T>
Task<Certificate> Certifier<T>::by_covering(ArnoldiSearches<T> &searches) {
    constexpr double kBeyond = 1.01;
    const Wanted &wanted = problem_.settings.wanted;
    const Resolution resolution = problem_.resolution();
    Covering<T> covering(searches, true);
    double bound = resolution.far_value();
    if (wanted.is_local()) {
        const Region tight = wanted.region.within({});
        bound = std::abs(tight.middle()) + tight.size();
    }
    if (bound >= resolution.far_value()) bound = co_await covering.bound_on_spectrum();
    bound = kBeyond * bound + resolution.clearance(0);
    const Region box{{-bound, bound}, {-bound, bound}};
    if (co_await covering.clear(box)) {
        if (basis_.taken) basis_.keep_to_region(wanted, resolution);
        if (!may_repeat(problem_, basis_)) co_return claim(RITZ_CHECKED);
        co_return Certificate("a value is too ill-conditioned to be told from one that was taken");
    }
    if (basis_.selected && !wanted.is_region()) co_return Certificate();
    co_return Certificate(
        sentence("a part of the plane could not be cleared",
                 problem_.out_of_steps()
                     ? ""
                     : ": its values crowd too closely, or are too ill-conditioned to converge"));
}

#define RITZ_INSTANTIATE(T)     \
    template class Covering<T>; \
    template Task<Certificate> Certifier<T>::by_covering(ArnoldiSearches<T> &);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
