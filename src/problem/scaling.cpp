#include "problem/scaling.hpp"

#include "dense/balancing.hpp"

namespace ritzpack {
namespace {

// A faint row's largest entries may be those that couple it to strong unknowns. Factors on both
// sides then make up only half of its digits in each sweep.
constexpr int kMostRaisings = 4;

constexpr Index kSamples = 4;    // random vectors, which give a row's size within a factor of a few
constexpr double kBalanced = 6;  // so a smaller factor may be chance

// The sizes of each row of A and of B.
struct Rows {
    Diagonal a, b;
};

template <Scalar T>
Task<Rows> sample_row_sizes(Pencil<T> &pencil, Index samples = kChunk) {
    const VectorArray<T> x = pencil.vectors(samples), y = pencil.vectors(samples);
    Rows rows;
    pencil.randomize(x);
    co_await pencil.apply_a(x, y);
    rows.a = Diagonal::row_maxima<T>(y);
    pencil.a = co_await row_sizes<T>(pencil, y);
    if (!pencil.has_b()) co_return rows;
    co_await pencil.apply_b(x, y);
    rows.b = Diagonal::row_maxima<T>(y);
    pencil.b = co_await row_sizes<T>(pencil, y);
    co_return rows;
}

// What puts A into B's units: a mean of b / a that the largest ones rule, so that penalty rows
// leave it alone. Where most rows have no mass, they would pull it down and so make themselves
// faint. The mean that weighs rows by their mass may therefore raise it, and leaves out heavy
// penalty rows.
template <Scalar T>
Task<double> units_of_a(Pencil<T> &pencil, const Rows &rows) {
    constexpr double kPenalty = 1e-6;  // of the sum of all the roots
    const Diagonal roots =
        rows.a.map([](double a, double b) { return a > 0 ? std::sqrt(b / a) : 0; }, rows.b);
    double plain[] = {rows.a.local_sum([](double a) { return a > 0; }),
                      roots.local_sum(std::identity())};
    co_await pencil.sum(plain, 2);
    const Diagonal weights = roots.map(
        [&](double root, double b) { return root > kPenalty * plain[1] ? b / pencil.b.hard : 0; },
        rows.b);
    double weighted[] = {weights.local_sum(std::identity()),
                         weights.local_sum(std::multiplies(), roots)};
    co_await pencil.sum(weighted, 2);
    const auto mean = [](const double *sums) { return sums[0] > 0 ? sums[1] / sums[0] : 0; };
    co_return std::pow(std::max(mean(plain), mean(weighted)), 2);
}

// Each row's size in A or in B, whichever is larger beside the strong rows.
template <Scalar T>
Task<Diagonal> strengths_of(Pencil<T> &pencil, const Rows &rows) {
    const double units = co_await units_of_a(pencil, rows);
    co_return rows.a.map([&](double a, double b) { return std::max(b, units * a) / pencil.b.hard; },
                         rows.b);
}

template <Scalar T>
Task<bool> any_is_faint(Space<T> &space, const Diagonal &strengths) {
    double faint =
        strengths.local_sum([](double strength) { return strength > 0 && strength < kFaint; });
    co_await space.sum(&faint, 1);
    co_return faint > 0;
}

// Returns whether there were any. A symmetric pencil shares each factor between its two sides.
template <Scalar T>
Task<bool> raise_faint(Pencil<T> &pencil, Kind kind, bool symmetric) {
    std::optional<Pencil<T>> adjoint;  // whose rows are the columns
    Pencil<T> &seen = kind == Kind::kForce ? pencil : adjoint.emplace(pencil.adjoint());
    const Rows rows = co_await sample_row_sizes(seen);
    const Diagonal strengths = co_await strengths_of(seen, rows);
    if (!co_await any_is_faint(seen, strengths)) co_return false;
    const Diagonal factors = strengths.map([&](double strength) {
        const double gain =
            strength > 0 ? std::clamp(1 / strength, 1.0, std::pow(kEpsilon<T>, -2)) : 1;
        return symmetric ? std::sqrt(gain) : gain;
    });
    const Diagonal ones(pencil.rows, 1.0);
    co_await pencil.rescale(symmetric || kind == Kind::kForce ? factors : ones,
                            symmetric || kind == Kind::kMotion ? factors : ones);
    co_return true;
}

// A row without mass is an equation of any scale. One that is far stronger than those with mass
// would only distort the pencil's sizes, and so is lowered to theirs.
template <Scalar T>
Task<bool> lower_massless(Pencil<T> &pencil, const Rows &rows) {
    double sums[] = {rows.b.local_sum([](double b) { return b > 0; }),
                     rows.a.local_sum([](double a, double b) { return b > 0 ? a : 0; }, rows.b)};
    co_await pencil.sum(sums, 2);
    const double most = sums[1] / sums[0] / kFaint;
    const Diagonal factors = rows.a.map(
        [&](double a, double b) { return b == 0 && a > most && most > 0 ? kFaint * most / a : 1; },
        rows.b);
    double lowered = factors.local_sum([](double factor) { return factor < 1; });
    co_await pencil.sum(&lowered, 1);
    const Diagonal ones(pencil.rows, 1.0);
    if (lowered > 0) co_await pencil.rescale(factors, ones);
    co_return lowered > 0;
}

// The factors of the unknowns go on every block, and the identity rows undo them.
template <Scalar T>
Task<> equilibrate_companion(Pencil<T> &pencil) {
    const Polynomial &polynomial = *pencil.polynomial;
    if (!polynomial.is_uneven) co_return;
    const Diagonal inverse =
        polynomial.column_factors.map([](double factor) { return 1 / factor; });
    Diagonal rows, columns;
    for (Index k = 1; k <= polynomial.degree; ++k) {
        rows.stack(k < polynomial.degree ? inverse : polynomial.row_factors);
        columns.stack(polynomial.column_factors);
    }
    co_await pencil.rescale(rows, columns);
    co_await measure_rows(pencil);
}

// Products with A and B show nothing of their columns, unless those are rows too.
template <Scalar T>
Task<> equilibrate(const Problem<T> &problem, Rows first) {
    Pencil<T> &pencil = problem.pencil;
    const bool symmetric = problem.settings.hermitian || problem.weighs_by_b();
    if (pencil.polynomial) co_return co_await equilibrate_companion(pencil);
    if (!(pencil.b.hard > 0)) co_return;
    if (!symmetric && co_await lower_massless(pencil, first))
        first = co_await sample_row_sizes(pencil);
    const Diagonal strengths = co_await strengths_of(pencil, first);
    bool rows = co_await any_is_faint(pencil, strengths);
    bool columns = !symmetric && problem.host.offers(RITZ_ADJOINT);
    for (int sweep = 0; sweep < kMostRaisings && (rows || columns); ++sweep) {
        if (rows) rows = co_await raise_faint(pencil, Kind::kForce, symmetric);
        if (columns) columns = co_await raise_faint(pencil, Kind::kMotion, false);
    }
    if (pencil.is_scaled()) co_await measure_rows(pencil);
}

template <Scalar T>
Task<> apply_similarity(Pencil<T> &pencil, const Diagonal &d) {
    const Diagonal exact = d.map(nearest_power_of_2),
                   inverse = exact.map([](double factor) { return 1 / factor; });
    co_await pencil.rescale(inverse, exact);
    pencil.is_balanced = true;
}

// The powers of a normal operator grow ever faster. Rows without mass are constraints, which
// distort the first.
template <Scalar T>
Task<bool> inverse_seems_normal(Pencil<T> &pencil) {
    constexpr int kPowers = 4;  // a first-order form alternates
    const VectorArray<T> x = pencil.vectors(1), bx = pencil.vectors(1);
    pencil.randomize(x);
    double before = 0;
    for (int power = 1; power <= kPowers; ++power) {
        co_await pencil.apply_b(x, bx);
        double massless = 0;
        if (power == 1) {
            massless = Diagonal::row_maxima<T>(bx).local_sum([](double b) { return b == 0; });
            co_await pencil.sum(&massless, 1);
        }
        co_await pencil.solve(bx, x, true);
        const List<double> growth = co_await pencil.norms(x);
        if (!(growth[0] > 0)) break;
        if (growth[0] < kFaint * before) co_return false;
        before = massless > 0 ? 0 : growth[0];
        blend<T>(1 / growth[0], x, 0, x);
    }
    co_return true;
}

// Moves gamma to about the modulus of the values nearest to the shift. A few powers of the operator
// show their distance. Returns whether it has moved.
template <Scalar T>
Task<bool> suit_gamma(Pencil<T> &pencil, Vectors<T> kept) {
    constexpr double kNearEnough = 4;
    const Index powers = 2 * pencil.blocks;  // the first half only spreads x over the blocks
    const VectorArray<T> x = pencil.vectors(1), y = pencil.vectors(1);
    pencil.randomize(x);
    double log_growth = 0;
    for (Index power = 1; power <= powers; ++power) {
        co_await pencil.shift_invert(x, y, true);
        const List<double> growth = co_await pencil.norms(y);
        if (!(growth[0] > 0 && growth[0] < kInfinity)) co_return false;
        if (power > pencil.blocks) log_growth += std::log(growth[0]) / double(pencil.blocks);
        blend<T>(1 / growth[0], y, 0, x);
    }
    const double largest = pencil.polynomial->largest * pencil.units.of_values();
    const double modulus = std::min(std::abs(*pencil.shift()) + std::exp(-log_growth), largest);
    const double least = std::pow(kEpsilon<T>, 2 / double(pencil.blocks)) / pencil.gamma_factor;
    const double factor = nearest_power_of_2(std::max(modulus / pencil.gamma(), least));
    if (std::max(factor, 1 / factor) < kNearEnough) co_return false;

    Diagonal d;
    for (Index k = 0; k < pencil.blocks; ++k)
        d.stack(Diagonal(pencil.rows / pencil.blocks, std::pow(factor, double(k))));
    co_await apply_similarity(pencil, d);
    d.multiply(-1, 1, kept, kept);
    pencil.gamma_factor *= factor;
    co_return true;
}

// The largest of each row's sizes in all the blocks, for every block.
Diagonal alike_in_blocks(const Diagonal &sizes, Index blocks) {
    Diagonal largest = sizes.block(0, blocks), stacked;
    for (Index k = 1; k < blocks; ++k)
        largest =
            largest.map([](double a, double b) { return std::max(a, b); }, sizes.block(k, blocks));
    for (Index k = 0; k < blocks; ++k) stacked.stack(largest);
    return stacked;
}

// The sizes of the rows or columns of (A - shift B)^-1 B. A share of their mean is added, which
// keeps in place the unknowns that its modes do not reach.
template <Scalar T>
Task<Diagonal> sample_inverse(Pencil<T> &pencil, bool columns) {
    const VectorArray<T> x = pencil.vectors(kSamples), y = pencil.vectors(kSamples);
    pencil.randomize(x);
    if (columns) {
        Pencil<T> adjoint = pencil.adjoint();
        co_await adjoint.solve(x, y, true);
        co_await adjoint.apply_b(y, x);
    } else {
        co_await pencil.apply_b(x, y);
        co_await pencil.solve(y, x, true);
    }
    const Diagonal sizes = alike_in_blocks(Diagonal::row_maxima<T>(x), pencil.blocks);
    double sum = sizes.local_sum(std::identity());
    co_await pencil.sum(&sum, 1);
    const double mean = sum > 0 ? sum / double(pencil.order) : 1;
    co_return sizes.map([&](double size) { return size / mean + kFaint; });
}

// Osborne's iteration, with the sizes of rows and columns estimated from products (Chen and Demmel,
// LAA 309, 2000). All rows move at once, so each goes half of the way.
template <Scalar T>
Task<> balance(Pencil<T> &pencil) {
    constexpr int kSweeps = 6;  // each halves the digits of imbalance, or better

    const double limit = std::pow(kEpsilon<T>, -0.25);
    Diagonal d(pencil.rows, 1.0);
    for (int sweep = 0;; ++sweep) {
        Pencil<T> trial = pencil.unscaled();
        co_await apply_similarity(trial, d);
        const Rows rows = co_await sample_row_sizes(trial, kSamples);
        if (sweep == 1 && 2 * trial.a.hard > pencil.a.hard) co_return;
        if (sweep == kSweeps && kLeastBalanceGain * trial.a.hard > pencil.a.hard) co_return;
        if (sweep == kSweeps) break;

        Pencil<T> adjoint = trial.adjoint();
        const Rows columns = co_await sample_row_sizes(adjoint, kSamples);
        d = d.map(
            [&](double old, double row, double column) {
                return row > 0 && column > 0
                           ? std::clamp(old * std::pow(row / column, 0.25), 1 / limit, limit)
                           : old;
            },
            rows.a, columns.a);
    }
    co_await apply_similarity(pencil, d);
    co_await measure_rows(pencil);
}

// The values nearest to a target stand out however far from normal A is. Schur vectors must be
// orthonormal in the host's unknowns, which would undo a balance.
template <Scalar T>
bool may_balance(const Problem<T> &problem) {
    const Settings &settings = problem.settings;
    return !settings.hermitian && problem.host.offers(RITZ_ADJOINT) &&
           settings.inner_product == InnerProduct::kAuto && settings.form != Form::kSchur &&
           !settings.wanted.is_local();
}

}  // namespace

// Powers of 1/2 keep every sum within range.
template <Scalar T>
Task<RowSizes> row_sizes(Space<T> &space, Vectors<T> y) {
    const Diagonal sizes = Diagonal::row_maxima(y.left(1));
    double sums[] = {
        sizes.local_sum([](double size) { return size > 0; }),
        sizes.local_sum([](double size) { return size > 0 ? 1 / std::sqrt(size) : 0; }),
        sizes.local_sum([](double size) { return std::sqrt(size); })};
    co_await space.sum(sums, 3);
    if (sums[0] == 0) co_return RowSizes();
    const double middle = std::pow(sums[2] / sums[0], 2);
    double squares = sizes.local_sum([&](double size) { return size / middle * (size / middle); });
    co_await space.sum(&squares, 1);
    // The factors undo the means of the random entries, so that the identity has size 1.
    constexpr double kSoft = kIsComplex<T> ? 1.5625 : 4, kHard = kIsComplex<T> ? 1.5 : 3;
    co_return RowSizes{kSoft * std::pow(sums[0] / sums[1], 2),
                       middle * std::sqrt(kHard * squares / sums[0])};
}

template <Scalar T>
Task<> measure_rows(Pencil<T> &pencil) {
    co_await sample_row_sizes(pencil, 1);
}

template <Scalar T>
Task<> scale_by_products(const Problem<T> &problem, Vectors<T> ax, Vectors<T> bx,
                         const Diagonal *given) {
    Pencil<T> &pencil = problem.pencil;
    Rows first{Diagonal::row_maxima(ax), Diagonal::row_maxima(bx)};
    if (given) {
        co_await apply_similarity(pencil, *given);
        first = co_await sample_row_sizes(pencil);
    }
    if (pencil.has_b())
        co_await equilibrate(problem, std::move(first));
    else if (!given && may_balance(problem))
        co_await balance(pencil);
}

template <Scalar T>
Task<> refuse_balance(const Problem<T> &problem) {
    Pencil<T> &pencil = problem.pencil;
    pencil.forget_scaling();
    pencil.refuses_balance = true;
    if (!pencil.has_b()) co_return;
    Rows rows = co_await sample_row_sizes(pencil);
    co_await equilibrate(problem, std::move(rows));
}

template <Scalar T>
Task<bool> balance_inverse(const Problem<T> &problem, Vectors<T> kept) {
    constexpr int kSweeps = 8;  // each may move a row by 1 / kFaint
    Pencil<T> &pencil = problem.pencil;
    if (problem.settings.inner_product != InnerProduct::kAuto || problem.weighs_by_b() ||
        pencil.refuses_balance)
        co_return false;
    bool has_moved = false;
    if (pencil.has_related_blocks()) has_moved = co_await suit_gamma(pencil, kept);
    const bool seems_normal = co_await inverse_seems_normal(pencil);

    int sweep = 0;
    for (; sweep < kSweeps && !seems_normal; ++sweep) {
        // Without the adjoint only the rows show, and they must not be evened out further than
        // helps.
        const bool sees_columns = problem.host.offers(RITZ_ADJOINT);
        if (!sees_columns && sweep > 0 && co_await inverse_seems_normal(pencil)) break;
        const Diagonal rows = co_await sample_inverse(pencil, false);
        Diagonal columns(pencil.rows, 1.0);
        if (sees_columns) columns = co_await sample_inverse(pencil, true);
        const Diagonal d =
            rows.map([](double row, double column) { return std::sqrt(row / column); }, columns);
        double far =
            d.local_sum([](double factor) { return std::max(factor, 1 / factor) > kBalanced; });
        co_await pencil.sum(&far, 1);
        if (far == 0) break;
        co_await apply_similarity(pencil, d);
        d.map(nearest_power_of_2).multiply(-1, 1, kept, kept);
    }
    if (sweep == 0 && !has_moved) co_return false;
    // A row that was strong by its large unknowns alone is faint now, and residuals would hide it.
    bool faint = pencil.has_b() && sweep > 0;
    for (int raising = 0; raising < kMostRaisings && faint; ++raising)
        faint = co_await raise_faint(pencil, Kind::kForce, false);
    co_await measure_rows(pencil);
    co_return true;
}

#define RITZ_INSTANTIATE(T)                                                       \
    template Task<RowSizes> row_sizes(Space<T> &, Vectors<T>);                    \
    template Task<> measure_rows(Pencil<T> &);                                    \
    template Task<> scale_by_products(const Problem<T> &, Vectors<T>, Vectors<T>, \
                                      const Diagonal *);                          \
    template Task<> refuse_balance(const Problem<T> &);                           \
    template Task<bool> balance_inverse(const Problem<T> &, Vectors<T>);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
