// Regions on the parts of shared matrices.
#include "mpi/world.hpp"

using namespace world;

TEST(a_region_is_solved_and_counted_alike_on_uneven_and_empty_parts) {
    const std::vector<Entries> p = damped_membrane(9, 1);
    for (const auto divide : {uneven, with_empty}) {
        const Parts parts = divide(p[0].n);
        const Matrix k = shared(p[0], parts), c = shared(p[1], parts), m = shared(p[2], parts);
        ritz_matrix *const coefficients[] = {k, c, m};
        std::vector<double> counts;
        for (const std::string options :
             {"method=dense", "method=arnoldi", "method=arnoldi count-only=on"}) {
            const Context context(options);
            const Pencil pencil = ritz_pencil_create_polynomial(2, coefficients);
            const Solver solver = solver_of(pencil, 0, "disc=0,12,2.5 " + options);
            run(pencil, solver);
            const bool only_counts = options.ends_with("on");
            check_end(solver, RITZ_CONVERGED, only_counts ? "in the region" : "pairs converged");
            CHECK(!only_counts || ritz_work(solver, RITZ_SOLVE) == 0);
            counts.push_back(ritz_count(solver));
        }
        CHECK(counts[0] >= 3 && counts[1] == counts[0] && counts[2] == counts[0]);
    }
}
