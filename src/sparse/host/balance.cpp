#include "sparse/host/balance.hpp"

#include "dense/symmetrizer.hpp"

namespace ritzpack::sparse {
namespace {

// Each entry off the diagonal, with its mirror image.
template <Scalar T>
std::vector<Link> links_of(const Csr<T> &matrix) {
    std::vector<Link> links;
    links.reserve(std::size_t(matrix.entries() / 2));
    matrix.for_each([&](Row i, Row j, T value) {
        const Row *first = matrix.indices.data() + at(matrix.starts, j);
        const Row *last = matrix.indices.data() + at(matrix.starts, j + 1);
        const Row *mirror = std::lower_bound(first, last, i);
        if (mirror == last || *mirror != i)
            links.push_back({std::size_t(i), std::size_t(j), modulus(value), 0});
        else if (i < j)
            links.push_back({std::size_t(i), std::size_t(j), modulus(value),
                             modulus(at(matrix.values, mirror - matrix.indices.data()))});
    });
    return links;
}

}  // namespace

template <Scalar T>
std::vector<double> find_balance(const Matrix<T> &a, const Matrix<T> *b) {
    if (!a.group().is_alone() || a.is_hermitian()) return {};
    double diagonal_squares = 0;
    if (b) {
        const std::vector<T> masses = b->summary().diagonal, stiffnesses = a.summary().diagonal;
        for (std::size_t i = 0; i < masses.size(); ++i) {
            // The pressures of a flow tie all velocities together symmetrically. The fit then takes
            // longer than the solve, and leaves the values no better conditioned.
            if (masses[i] == T(0) && stiffnesses[i] == T(0)) return {};
            diagonal_squares += std::pow(modulus(masses[i]), 2);
        }
    }
    return Symmetrizer::find(std::size_t(a.rows()), links_of(*a.assembled()),
                             b ? links_of(*b->assembled()) : std::vector<Link>(), diagonal_squares,
                             kMostBalanceExponent<Real<T>>);
}

#define INSTANTIATE(T) \
    template std::vector<double> find_balance(const Matrix<T> &, const Matrix<T> *);
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
