// Polynomials on the parts of shared matrices.
#include "mpi/world.hpp"

using namespace world;

TEST(a_polynomial_is_solved_on_uneven_empty_and_rearranged_parts) {
    for (const int scalar : {RITZ_REAL64, RITZ_COMPLEX128})
        for (const auto divide : {uneven, with_empty}) {
            const std::vector<Entries> p =
                damped_membrane(9, is_complex(scalar) ? Number(1, 0.5) : 1);
            const Parts parts = divide(p[0].n);
            const Matrix k = shared(p[0], parts, scalar), c = shared(p[1], parts, scalar),
                         m = shared(p[2], parts, scalar);
            ritz_matrix *const coefficients[] = {k, c, m};
            for (const std::string options :
                 {"method=arnoldi basis=20", "method=arnoldi target=0,12 agreement=always",
                  "method=dense"}) {
                const Context context(options + " in type " + std::to_string(scalar));
                const Pencil pencil = ritz_pencil_create_polynomial(2, coefficients);
                if (divide == uneven) ritz_pencil_set_text(pencil, "partition", "metis");
                const Solver solver = solver_of(pencil, 6, options);
                run(pencil, solver);
                check_end(solver, RITZ_CONVERGED, "pairs converged");
                const auto vector = [&](int i) {
                    std::vector<double> own(2 * size_t(parts.rows()) + 1);
                    ritz_pencil_scatter(pencil, 1, ritz_vector(solver, i),
                                        ritz_leading_dimension(solver), own.data(),
                                        std::max(parts.rows(), 1));
                    return parts.whole(unpack(scalar, own.data(), parts.rows()));
                };
                check_quadratic(solver, p, {0, options.ends_with("always") ? 12.0 : 0}, vector,
                                1e-9);
            }
        }
}
