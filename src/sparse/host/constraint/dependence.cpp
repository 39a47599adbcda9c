// Three steps, of which the first is usually the only one:
//
// 1. A row with a single entry shows that its column is independent. Removing such columns, again
//    and again, disposes of all constraints that have an unknown of their own.
// 2. Inverse iteration with C^H C finds the null vectors of what is left, such as a constant
//    pressure. It costs one Cholesky factorisation of the order of the multipliers. C^H C squares
//    the condition, so only products with C decide what is null.
// 3. If there are more null vectors than the block holds, Gaussian elimination finds them at once.
//    It does not come earlier because its fill is slow on a divergence in two or three dimensions.
#include "sparse/host/constraint/dependence.hpp"

#include <utility>

#include "sparse/direct/factors.hpp"
#include "sparse/host/constraint/elimination.hpp"
#include "sparse/matrix/base/random.hpp"
#include "sparse/matrix/csr/product.hpp"

namespace ritzpack::sparse {
namespace {

constexpr Index kBlock = 16;  // two sweeps of the multifrontal solver

// C^H C is shifted by this share of its norm, which is safely above the error of its factors.
constexpr double kShift = 1e-13;

// Each step leaves null vectors as they are, and shrinks a direction with singular value s by
// shift / (shift + s^2). One that has shrunk to kVanished is not null.
constexpr int kSteps = 6;
constexpr double kVanished = 1e-8;

// C^H C is not formed if long rows would give it this many times the entries of C.
constexpr double kMostFill = 200;

template <Scalar W>
using Vectors = std::vector<std::vector<W>>;

template <Scalar W>
double length(const std::vector<W> &x) {
    return std::sqrt(real_dot(x, x));
}

template <Scalar W>
void subtract(std::vector<W> &y, W factor, const std::vector<W> &x) {
    for (std::size_t i = 0; i < y.size(); ++i) y[i] -= factor * x[i];
}

// Gives each column a largest entry of 1.
template <Scalar W>
Csr<W> normalised(Csr<W> matrix) {
    std::vector<double> largest(std::size_t(matrix.columns));
    matrix.for_each(
        [&](Row, Row j, W value) { at(largest, j) = std::max(at(largest, j), std::abs(value)); });
    return changed(std::move(matrix), [&](Row, Row j, W value) { return value / at(largest, j); });
}

// The columns whose dependence is still in doubt, and their numbers in the given matrix.
template <Scalar W>
struct Remainder {
    Csr<W> matrix;
    std::vector<Row> names;

    // Empty rows go too.
    void keep(const Selection &columns) {
        matrix = submatrix(matrix, Selection(matrix.rows), columns);
        const Selection used(
            matrix.rows, [&](Index i) { return at(matrix.starts, i) < at(matrix.starts, i + 1); });
        matrix = submatrix(matrix, used, Selection(matrix.columns));
        for (Index j = 0; j < std::ssize(columns.place); ++j)
            if (columns.has(j)) at(names, at(columns.place, j)) = at(names, j);
        names.resize(std::size_t(columns.count));
    }

    void take_out(const Selection &kept, std::vector<Row> &dependent) {
        for (Index j = 0; j < matrix.columns; ++j)
            if (!kept.has(j)) dependent.push_back(at(names, j));
        keep(kept);
    }
};

// The columns that step 1 leaves. An entry below `least` is too small to decide.
template <Scalar W>
Selection without_singletons(const Csr<W> &matrix, double least) {
    const Csr<W> columns = adjoint(matrix);
    std::vector<Index> left, waiting;
    for (Index i = 0; i < matrix.rows; ++i) {
        left.push_back(at(matrix.starts, i + 1) - at(matrix.starts, i));
        if (left.back() == 1) waiting.push_back(i);
    }
    std::vector<char> removed(std::size_t(matrix.columns));
    while (!waiting.empty()) {
        const Index row = waiting.back();
        waiting.pop_back();
        for_row(matrix, row, [&](Row j, W value) {
            if (std::abs(value) < least || std::exchange(at(removed, j), 1) != 0) return;
            for_row(columns, j, [&](Row i, W) {
                if (--at(left, i) == 1) waiting.push_back(i);
            });
        });
    }
    return {matrix.columns, [&](Index j) {
                return at(removed, j) == 0 && at(columns.starts, j) < at(columns.starts, j + 1);
            }};
}

template <Scalar W>
bool has_sparse_gram(const Csr<W> &matrix) {
    double products = 0;
    for (Index i = 0; i < matrix.rows; ++i)
        products += std::pow(double(at(matrix.starts, i + 1) - at(matrix.starts, i)), 2);
    return products <= kMostFill * double(matrix.entries());
}

// Gram-Schmidt with pivoting takes orthonormal vectors out of `open` until none that is left is
// longer than `least`, and returns them. `companions`, if any, undergo the same column operations.
template <Scalar W>
Vectors<W> take_longest(Vectors<W> &open, double least, Vectors<W> *companions = nullptr) {
    Vectors<W> taken;
    while (!open.empty()) {
        const auto longest = std::ranges::max_element(open, {}, length<W>);
        const double size = length(*longest);
        if (size <= least) break;
        if (companions) std::swap(at(*companions, longest - open.begin()), companions->back());
        std::swap(*longest, open.back());
        std::vector<W> &unit = taken.emplace_back(std::move(open.back()));
        open.pop_back();
        for (W &entry : unit) entry /= size;
        for (std::size_t k = 0; k < open.size(); ++k) {
            W part = 0;
            for (std::size_t i = 0; i < unit.size(); ++i) part += conjugate(unit[i]) * open[k][i];
            subtract(open[k], part, unit);
            if (companions) subtract((*companions)[k], part / size, companions->back());
        }
        if (companions) companions->pop_back();
    }
    return taken;
}

// An orthonormal basis, of at most kBlock vectors, of the directions that C nearly annihilates.
// The iteration x -= (C^H C + shift)^-1 C^H (C x) corrects the errors of its own solves.
template <Scalar W>
Vectors<W> smallest_directions(const Csr<W> &c, double tolerance) {
    const Index m = c.columns, width = std::min(kBlock, m);
    const Csr<W> c_adjoint = adjoint(c);
    const MatrixPointer<W> gram =
        assembled_matrix(hermitian_part(product(c_adjoint, c)), Numbering(m));
    const RowSummary<W> rows = gram->summary();
    double norm = 0;
    for (Index j = 0; j < m; ++j)
        norm = std::max(norm, std::abs(at(rows.diagonal, j)) + at(rows.rest, j));
    Factors<W> factors(gram);
    factors.factor(-std::max(kShift * norm, tolerance * tolerance));

    std::vector<W> x = random_vector<W>(m * width, 1), images, step, scratch;
    for (int k = 0; k < kSteps && length(x) > kVanished; ++k) {
        const Block<W> image = block_in(images, c.rows, width), change = block_in(step, m, width);
        multiply<W>(c, block_in(x, m, width), image, scratch);
        multiply<W>(c_adjoint, image, change, scratch);
        factors.solve(change, change);
        subtract(x, W(1), step);
    }
    Vectors<W> block;
    for (Index j = 0; j < width; ++j)
        block.emplace_back(x.begin() + j * m, x.begin() + (j + 1) * m);
    return take_longest(block, kVanished);
}

// The combinations of these directions that C annihilates to the tolerance.
template <Scalar W>
Vectors<W> null_vectors(const Csr<W> &c, Vectors<W> directions, double tolerance) {
    Vectors<W> images;
    for (const std::vector<W> &x : directions) images.push_back(times_vector(c, x));
    take_longest(images, tolerance, &directions);
    return directions;
}

// All columns but one for each null vector. Elimination with partial pivoting picks those with the
// largest weights, so that the others are far from dependent.
template <Scalar W>
Selection without_pivots(Vectors<W> null, Index columns) {
    std::vector<char> is_pivot(static_cast<std::size_t>(columns));
    for (auto z = null.begin(); z != null.end(); ++z) {
        const Index pivot = std::ranges::max_element(*z, {}, modulus<W>) - z->begin();
        at(is_pivot, pivot) = 1;
        for (auto later = z + 1; later != null.end(); ++later)
            subtract(*later, at(*later, pivot) / at(*z, pivot), *z);
    }
    return {columns, [&](Index j) { return at(is_pivot, j) == 0; }};
}

}  // namespace

template <Scalar W>
std::vector<Row> dependent_columns(Csr<W> matrix, double tolerance) {
    Remainder<W> rest{normalised(std::move(matrix)), {}};
    rest.names = Selection(rest.matrix.columns).place;
    std::vector<Row> dependent;
    bool may_eliminate = tolerance >= elimination_tolerance<W>();
    for (bool more = true; more;) {
        rest.keep(without_singletons(rest.matrix, std::sqrt(tolerance)));
        if (rest.names.empty()) break;
        const bool sparse = has_sparse_gram(rest.matrix);
        Vectors<W> small = sparse ? smallest_directions(rest.matrix, tolerance) : Vectors<W>();
        more = !sparse || std::ssize(small) == kBlock;
        if (more && std::exchange(may_eliminate, false)) {
            rest.take_out(eliminate(rest.matrix, 0).columns, dependent);
            continue;
        }
        Vectors<W> null = null_vectors(rest.matrix, std::move(small), tolerance);
        more &= !null.empty();
        rest.take_out(without_pivots(std::move(null), rest.matrix.columns), dependent);
    }
    std::ranges::sort(dependent);
    return dependent;
}

template std::vector<Row> dependent_columns(Csr<double>, double);
template std::vector<Row> dependent_columns(Csr<std::complex<double>>, double);

}  // namespace ritzpack::sparse
