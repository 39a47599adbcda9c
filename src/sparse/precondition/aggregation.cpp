#include "sparse/precondition/aggregation.hpp"

#include "sparse/matrix/base/random.hpp"
#include "sparse/precondition/aggregates.hpp"
#include "sparse/precondition/preconditioner.hpp"

namespace ritzpack::sparse {
namespace {

// Factors of this order cost next to nothing, and every level saved helps convergence.
constexpr Index kCoarsestRows = 2000;

// Power steps bring the estimate of the spectral radius within about a tenth, which is enough for
// omega.
constexpr int kPowerSteps = 10;

template <Scalar T>
T dot(const std::vector<T> &x, const std::vector<T> &y) {
    T sum = 0;
    for (std::size_t i = 0; i < x.size(); ++i) sum += conjugate(x[i]) * y[i];
    return sum;
}

// Gram-Schmidt that leaves out dependent columns: `columns` becomes Q, and R is returned by rows.
template <Scalar T>
std::vector<std::vector<T>> orthonormalize(std::vector<std::vector<T>> &columns) {
    const Real<T> dependent = std::sqrt(std::numeric_limits<Real<T>>::epsilon());
    std::vector<std::vector<T>> q, r;
    for (std::size_t j = 0; j < columns.size(); ++j) {
        std::vector<T> &column = columns[j];
        const auto before = Real<T>(std::sqrt(real_dot(column, column)));
        for (std::size_t k = 0; k < q.size(); ++k) {
            r[k][j] = dot(q[k], column);
            for (std::size_t i = 0; i < column.size(); ++i) column[i] -= r[k][j] * q[k][i];
        }
        const auto norm = Real<T>(std::sqrt(real_dot(column, column)));
        if (norm <= dependent * before) continue;
        for (T &value : column) value /= norm;
        q.push_back(std::move(column));
        r.emplace_back(columns.size())[j] = norm;
    }
    columns = std::move(q);
    return r;
}

// The near-null vectors cut up by the aggregates: vectors = Q R. It returns Q, and leaves R in
// their place. An aggregate is a node of the next level.
template <Scalar T>
Csr<T> tentative_prolongation(const std::vector<std::vector<Row>> &aggregates,
                              NearNullspace<T> &near_null) {
    const Csr<T> &vectors = near_null.vectors;
    NearNullspace<T> coarse{unfilled<T>(0, vectors.columns, 0), {}};
    Csr<T> transposed = unfilled<T>(0, vectors.rows, vectors.entries());
    Row node = 0;
    for (const std::vector<Row> &rows : aggregates) {
        std::vector q(std::size_t(vectors.columns), std::vector<T>(rows.size()));
        for (std::size_t i = 0; i < rows.size(); ++i)
            for_row(vectors, rows[i], [&](Row j, T value) { at(q, j)[i] = value; });
        const auto r = orthonormalize(q);
        for (std::size_t k = 0; k < q.size(); ++k) {
            for (std::size_t i = 0; i < rows.size(); ++i)
                append(transposed, rows[i], conjugate(q[k][i]));
            for (Row j = 0; j < vectors.columns; ++j) append(coarse.vectors, j, at(r[k], j));
            end_row(transposed);
            end_row(coarse.vectors);
            coarse.node_of.push_back(node);
        }
        node += !q.empty();
    }
    transposed.rows = coarse.vectors.rows = Index(coarse.node_of.size());
    near_null = std::move(coarse);
    return adjoint(transposed);
}

// Of D^-1 M, by the power method.
template <Scalar T>
Real<T> spectral_radius(const Csr<T> &matrix, const Reals<T> &diagonal) {
    std::vector<T> x = random_vector<T>(matrix.rows, 1);
    double growth = 1;
    for (int step = 0; step <= kPowerSteps; ++step) {
        if (step > 0) x = times_vector(matrix, x);
        double square = 0;
        for (std::size_t i = 0; i < x.size(); ++i) {
            x[i] /= step > 0 ? diagonal[i] : std::sqrt(diagonal[i]);
            square += double(diagonal[i]) * double(std::norm(x[i]));
        }
        growth = std::sqrt(square);
        if (growth == 0) break;
        for (T &value : x) value /= Real<T>(growth);
    }
    return std::max(Real<T>(growth), Real<T>(1));
}

// (I - omega D^-1 M) Q, with omega = 4 / (3 rho)
template <Scalar T>
Csr<T> smoothed(const Csr<T> &tentative, const Csr<T> &matrix, const Reals<T> &diagonal) {
    const Real<T> omega = 4 / (3 * spectral_radius(matrix, diagonal));
    const auto divide = [&](Row i, Row, T value) { return value / at(diagonal, i); };
    return shifted(tentative, omega, changed(product(matrix, tentative), divide));
}

template <Scalar T>
Level<T> next_level(const Csr<T> &matrix, NearNullspace<T> &near_null) {
    const Reals<T> diagonal = real_diagonal(matrix);
    if (!std::ranges::all_of(diagonal, [](Real<T> value) { return value > 0; }))
        throw NotDefinite("a coarse level has a diagonal entry that is not positive");
    const Aggregates<T> aggregates = aggregate(matrix, near_null);
    const Csr<T> tentative = tentative_prolongation(aggregates.rows, near_null);
    const Csr<T> &smoother = aggregates.filtered ? *aggregates.filtered : matrix;
    Csr<T> prolongation = smoothed(tentative, smoother, diagonal);
    Csr<T> coarse = galerkin(matrix, prolongation);
    return {std::move(prolongation), std::move(coarse)};
}

}  // namespace

template <Scalar T>
Levels<T> coarse_levels(const Csr<T> &matrix, NearNullspace<T> near_null) {
    Levels<T> levels;
    do {  // an aggregate has at least two nodes, so this ends
        Level<T> level = next_level(levels.empty() ? matrix : levels.back().matrix, near_null);
        levels.push_back(std::move(level));
    } while (levels.back().matrix.rows > kCoarsestRows);
    return levels;
}

template <Scalar T>
Levels<T> given_levels(const Csr<T> &matrix, const Prolongations<T> &prolongations) {
    Levels<T> levels;
    for (const Csr<T> &prolongation : prolongations) {
        Csr<T> coarse = galerkin(levels.empty() ? matrix : levels.back().matrix, prolongation);
        if (!std::ranges::all_of(real_diagonal(coarse), [](Real<T> value) { return value > 0; }))
            throw NotDefinite("a coarse level has a diagonal entry that is not positive");
        levels.push_back({prolongation, std::move(coarse)});
    }
    return levels;
}

template <Scalar T>
Csr<T> galerkin(const Csr<T> &matrix, const Csr<T> &prolongation) {
    const Csr<T> half = changed(product(adjoint(prolongation), product(matrix, prolongation)),
                                [](Row, Row, T value) { return value / Real<T>(2); });
    return shifted(half, Real<T>(-1), adjoint(half));
}

#define INSTANTIATE(T)                                                         \
    template Levels<T> coarse_levels(const Csr<T> &, NearNullspace<T>);        \
    template Levels<T> given_levels(const Csr<T> &, const Prolongations<T> &); \
    template Csr<T> galerkin(const Csr<T> &, const Csr<T> &);
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
