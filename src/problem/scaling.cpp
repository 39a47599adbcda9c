#include "problem/scaling.hpp"

#include "dense/balancing.hpp"

namespace ritzpack {
namespace {

// A faint row's largest entries may be those that couple it to strong unknowns. Factors on both
// sides then make up only half of its digits in each sweep.
constexpr int kMostRaisings = 4;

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

// Products with A and B show nothing of their columns, unless those are rows too.
template <Scalar T>
Task<> equilibrate(const Problem<T> &problem, Rows first) {
    Pencil<T> &pencil = problem.pencil;
    const bool symmetric = problem.settings.hermitian || problem.weighs_by_b();
    if (!(pencil.b.hard > 0)) co_return;
    const Diagonal strengths = co_await strengths_of(pencil, first);
    bool rows = co_await any_is_faint(pencil, strengths);
    bool columns = !symmetric && problem.host.offers(RITZ_ADJOINT);
    for (int sweep = 0; sweep < kMostRaisings && (rows || columns); ++sweep) {
        if (rows) rows = co_await raise_faint(pencil, Kind::kForce, symmetric);
        if (columns) columns = co_await raise_faint(pencil, Kind::kMotion, false);
    }
    if (pencil.is_scaled()) co_await measure_rows(pencil);
}

// Osborne's iteration, with the sizes of rows and columns estimated from products (Chen and Demmel,
// LAA 309, 2000). All rows move at once, so each goes half of the way.
template <Scalar T>
Task<> balance(Pencil<T> &pencil) {
    constexpr int kSweeps = 6;  // each halves the digits of imbalance, or better
    constexpr Index kSamples = 4;
    const double limit = std::pow(kEpsilon<T>, -0.25);
    const auto inverse = [](double factor) { return 1 / factor; };
    Diagonal d(pencil.rows, 1.0);
    for (int sweep = 0;; ++sweep) {
        Pencil<T> trial = pencil.unscaled();
        co_await trial.rescale(d.map(inverse), d);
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
    co_await pencil.rescale(d.map(inverse), d);
    co_await measure_rows(pencil);
}

// The values nearest to a target stand out however far from normal A is. Schur vectors must be
// orthonormal in the host's unknowns, which would undo a balance.
template <Scalar T>
bool may_balance(const Problem<T> &problem) {
    const Settings &settings = problem.settings;
    return !settings.hermitian && problem.host.offers(RITZ_ADJOINT) &&
           settings.inner_product == InnerProduct::kAuto && settings.form != Form::kSchur &&
           settings.wanted.which != Which::kNear;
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
Task<> scale_by_products(const Problem<T> &problem, Vectors<T> ax, Vectors<T> bx) {
    if (problem.pencil.has_b()) {
        Rows first{Diagonal::row_maxima(ax), Diagonal::row_maxima(bx)};
        co_await equilibrate(problem, std::move(first));
    } else if (may_balance(problem)) {
        co_await balance(problem.pencil);
    }
}

#define RITZ_INSTANTIATE(T)                                    \
    template Task<RowSizes> row_sizes(Space<T> &, Vectors<T>); \
    template Task<> measure_rows(Pencil<T> &);                 \
    template Task<> scale_by_products(const Problem<T> &, Vectors<T>, Vectors<T>);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
