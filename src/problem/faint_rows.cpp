#include "problem/faint_rows.hpp"
#include "vectors/entries.hpp"

namespace ritzpack {
namespace {

// A faint row's largest entries may be those that couple it to strong unknowns. Gains on both sides
// then make up only half of its digits in each sweep.
constexpr int kMostSweeps = 4;

template <Scalar T>
bool may_be_faint(const Problem<T> &problem) {
    return problem.pencil.has_b() && problem.pencil.b.hard > 0;
}

template <Scalar T>
double row_size(Vectors<T> y, Index i) {
    double size = 0;
    for (Index j = 0; j < y.cols; ++j) size = std::max<double>(size, std::abs(entries(y)(i, j)));
    return size;
}

// What puts A into B's units: a mean of b / a that the largest ones rule, so that penalty rows
// leave it alone. Where most rows have no mass, they would pull it down and so make themselves
// faint. The mean that weighs rows by their mass may therefore raise it, and leaves out heavy
// penalty rows.
template <Scalar T>
Task<double> units_of_a(const Problem<T> &problem, Vectors<T> ax, Vectors<T> bx) {
    constexpr double kPenalty = 1e-6;  // of the sum of all the roots
    double plain[2] = {}, weighted[2] = {};
    List<double> roots(ax.rows);
    for (Index i = 0; i < ax.rows; ++i) {
        const double a = row_size(ax, i);
        plain[0] += a > 0;
        plain[1] += roots[i] = a > 0 ? std::sqrt(row_size(bx, i) / a) : 0;
    }
    co_await problem.pencil.sum(plain, 2);
    for (Index i = 0; i < ax.rows; ++i) {
        const double weight =
            roots[i] > kPenalty * plain[1] ? row_size(bx, i) / problem.pencil.b.hard : 0;
        weighted[0] += weight;
        weighted[1] += weight * roots[i];
    }
    co_await problem.pencil.sum(weighted, 2);
    const auto mean = [](const double *sums) { return sums[0] > 0 ? sums[1] / sums[0] : 0; };
    co_return std::pow(std::max(mean(plain), mean(weighted)), 2);
}

// Each row's size in A or in B, whichever is larger beside the strong rows.
template <Scalar T>
Task<List<double>> strengths(const Problem<T> &problem, Vectors<T> ax, Vectors<T> bx) {
    const double units = co_await units_of_a(problem, ax, bx);
    List<double> result(ax.rows);
    for (Index i = 0; i < ax.rows; ++i)
        result[i] = std::max(row_size(bx, i), units * row_size(ax, i)) / problem.pencil.b.hard;
    co_return result;
}

template <Scalar T>
Task<bool> any_is_faint(Pencil<T> &pencil, const List<double> &rows) {
    const auto is_faint = [](double strength) { return strength > 0 && strength < kFaint; };
    auto faint = double(std::count_if(rows.begin(), rows.end(), is_faint));
    co_await pencil.sum(&faint, 1);
    co_return faint > 0;
}

// Without symmetry, products tell nothing of the columns, so the rows take the whole gain.
template <Scalar T>
void raise_gains(const Problem<T> &problem, const List<double> &rows) {
    Gains<T> &gains = problem.pencil.gains;
    const bool symmetric = problem.settings.hermitian || problem.weighs_by_b();
    const double power = symmetric ? -0.5 : -1;
    const double most = std::pow(kEpsilon<T>, 2 * power);
    if (gains.rows.empty()) gains.rows = List<RealOf<T>>(rows.size(), 1);
    for (Index i = 0; i < rows.size(); ++i)
        if (rows[i] > 0 && rows[i] < 1)
            gains.rows[i] = RealOf<T>(std::min(gains.rows[i] * std::pow(rows[i], power), most));
    if (symmetric) gains.unknowns = gains.rows;
    problem.pencil.has_faint_rows = true;
}

}  // namespace

// Powers of 1/2 keep every sum within range.
template <Scalar T>
Task<RowSizes> row_sizes(Pencil<T> &pencil, Vectors<T> y) {
    double sums[3] = {};
    for (Index i = 0; i < y.rows; ++i) {
        const double root = std::sqrt(std::abs(widen(entries(y)(i, 0))));
        if (root == 0) continue;
        sums[0] += 1;
        sums[1] += 1 / root;
        sums[2] += root;
    }
    co_await pencil.sum(sums, 3);
    if (sums[0] == 0) co_return RowSizes();
    const double middle = std::pow(sums[2] / sums[0], 2);
    double squares = 0;
    for (Index i = 0; i < y.rows; ++i) squares += std::norm(widen(entries(y)(i, 0)) / middle);
    co_await pencil.sum(&squares, 1);
    // The factors undo the means of the random entries, so that the identity has size 1.
    constexpr double kSoft = kIsComplex<T> ? 1.5625 : 4, kHard = kIsComplex<T> ? 1.5 : 3;
    co_return RowSizes{kSoft * std::pow(sums[0] / sums[1], 2),
                       middle * std::sqrt(kHard * squares / sums[0])};
}

template <Scalar T>
Task<bool> seems_to_have_faint_rows(const Problem<T> &problem, Vectors<T> ax, Vectors<T> bx) {
    if (!may_be_faint(problem)) co_return false;
    const List<double> rows = co_await strengths(problem, ax, bx);
    co_return co_await any_is_faint(problem.pencil, rows);
}

template <Scalar T>
Task<VectorArray<T>> measure_scaled(const Problem<T> &problem) {
    Pencil<T> &pencil = problem.pencil;
    const VectorArray<T> x = pencil.vectors(kChunk);
    VectorArray<T> products = pencil.vectors(2 * kChunk);
    pencil.randomize_modes(x);
    co_await pencil.apply_a(x, products.left(kChunk));
    co_await pencil.apply_b(x, products.from(kChunk));
    pencil.amplify(products, 1);
    problem.pencil.a = co_await row_sizes(pencil, products.left(kChunk));
    if (pencil.has_b()) problem.pencil.b = co_await row_sizes(pencil, products.from(kChunk));
    co_return products;
}

template <Scalar T>
Task<> find_faint_rows(const Problem<T> &problem) {
    for (int sweep = 0;; ++sweep) {
        const VectorArray<T> products = co_await measure_scaled(problem);
        if (sweep == kMostSweeps || !may_be_faint(problem)) break;
        const List<double> rows =
            co_await strengths(problem, products.left(kChunk), products.from(kChunk));
        if (!co_await any_is_faint(problem.pencil, rows)) break;
        raise_gains(problem, rows);
    }
}

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type
#define RITZ_INSTANTIATE(T)                                                                   \
    template Task<RowSizes> row_sizes(Pencil<T> &, Vectors<T>);                               \
    template Task<bool> seems_to_have_faint_rows(const Problem<T> &, Vectors<T>, Vectors<T>); \
    template Task<VectorArray<T>> measure_scaled(const Problem<T> &);                         \
    template Task<> find_faint_rows(const Problem<T> &);
// NOLINTEND(bugprone-macro-parentheses)
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
