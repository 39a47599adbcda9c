// The sparse host is refused its allocations, from the arrays to the result.
#include "models.hpp"
#include "support/allocator/allocator.hpp"

using namespace models;

TEST(a_refused_allocation_is_named_or_survived_and_leaks_nothing) {
    const Structure model = box(2, 9);
    const auto make = [](const Entries &matrix, const std::vector<double> &values) {
        return ritz_matrix_from_triplets(RITZ_REAL64, matrix.n, int64_t(matrix.rows.size()),
                                         matrix.rows.data(), matrix.columns.data(), values.data(),
                                         0);
    };
    const std::vector<double> k = pack(RITZ_REAL64, model.k.values),
                              m = pack(RITZ_REAL64, model.m.values);
    for (const char *options :
         {"method=lanczos", "method=lanczos pivoting=always",
          "method=lobpcg preconditioner=multigrid tol=1e-4",
          "method=lobpcg preconditioner=two-level-ssor first-level=9 tol=1e-4"}) {
        const test::Context context(options);
        test::refuse_allocations([&] {
            const Solver solver = [&] {
                const test::Exposed exposed;
                const Matrix a = make(model.k, k), b = make(model.m, m);
                return ritz_sparse_solve(a, b, 1, options);
            }();
            const test::Context message(ritz_message(solver));
            if (ritz_status(solver) == RITZ_CONVERGED)
                CHECK_AT_MOST(std::abs(ritz_value(solver, 0) / model.values[0] - 1), 1e-7);
            else
                CHECK(test::was_refused() && ritz_status(solver) == RITZ_OUT_OF_MEMORY);
        });
    }
}
