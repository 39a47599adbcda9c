#include "sparse/host/soft_motions.hpp"

#include "sparse/matrix/csr/by_rows.hpp"

namespace ritzpack::sparse {

template <Scalar T>
std::optional<Csr<T>> soft_motions(const Matrix<T> &a, const Matrix<T> &b, Index node_size,
                                   Preconditioner<T> &cycle) {
    constexpr Index kSteps = 10;  // sharper modes make no better cycle
    // One more than there are rotations, since a twist is seldom among the very lowest.
    const Index n = a.rows(), modes = node_size * (node_size - 1) / 2 + 1;
    const std::unique_ptr<ritz_solver, void (*)(ritz_solver *)> solver(
        ritz_create(kScalarOf<T>, RITZ_HERMITIAN, n, modes), ritz_destroy);
    ritz_offer(solver.get(), RITZ_APPLY_A | RITZ_APPLY_B | RITZ_PRECONDITION);
    for (const auto &[name, value] : {std::pair{"method", "lobpcg"},
                                      {"products", "cheap"},
                                      {"completeness", "off"},
                                      {"estimates", "on"}})
        ritz_set_text(solver.get(), name, value);
    ritz_set_integer(solver.get(), "max-steps", kSteps);
    while (const ritz_request *request = ritz_next(solver.get())) {
        const Block<const T> x{static_cast<const T *>(request->x), n, request->columns,
                               request->ldx};
        const Block<T> y{static_cast<T *>(request->y), n, request->columns, request->ldy};
        if (request->job == RITZ_PRECONDITION)
            cycle.apply(x, y);
        else
            (request->job == RITZ_APPLY_A ? a : b).multiply(x, y, false);
    }
    std::vector<const T *> found;
    for (Index k = 0; k < modes; ++k)
        if (const void *vector = ritz_vector(solver.get(), k))
            found.push_back(static_cast<const T *>(vector));
    if (std::ssize(found) < modes) return {};
    return counted_rows<T>(n, node_size + modes, n * modes, [&](Index i, auto add) {
        add(Row(i % node_size), T(1));
        for (Index k = 0; k < modes; ++k) add(Row(node_size + k), at(found, k)[i]);
    });
}

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type
#define INSTANTIATE(T)                                                                       \
    template std::optional<Csr<T>> soft_motions(const Matrix<T> &, const Matrix<T> &, Index, \
                                                Preconditioner<T> &);
// NOLINTEND(bugprone-macro-parentheses)
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
