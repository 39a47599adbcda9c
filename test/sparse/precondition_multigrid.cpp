// Multigrid is judged by what it is for: steps of conjugate gradients that refinement leaves flat.
#include <omp.h>

#include "precondition_support.hpp"

using namespace jobs;

namespace {

const Sparse kNoB(0, 0);
constexpr double kReduction = 1e-8;

int steps_on(const Sparse &a, int scalar = RITZ_REAL64, double reduction = kReduction) {
    Host host(scalar, a, kNoB, "preconditioner=multigrid");
    return count_cg_steps(host, reduction);
}

// A slender plane lattice of springs along the axes and both diagonals, held at its left end.
struct Truss {
    int length, height;
    int unknowns() const { return 2 * length * height; }

    Sparse stiffness() const {
        Sparse a(unknowns(), unknowns());
        for (int x = -1; x < length; ++x)
            for (int y = 0; y < height; ++y)
                for (const auto &[dx, dy] : {std::pair{1, 0}, {0, 1}, {1, 1}, {1, -1}})
                    if (x + dx < length && y + dy >= 0 && y + dy < height)
                        add_spring(a, x * height + y, (x + dx) * height + y + dy, dx, dy);
        return a;
    }

    Dense rigid_motions() const {
        Dense motions(unknowns(), 3);
        for (int x = 0, row = 0; x < length; ++x)
            for (int y = 0; y < height; ++y, row += 2) {
                motions(row, 0) = motions(row + 1, 1) = 1;
                motions(row, 2) = -y;
                motions(row + 1, 2) = x;
            }
        return motions;
    }

    static void add_spring(Sparse &a, int from, int to, int dx, int dy) {
        const int rows[] = {2 * from, 2 * from + 1, 2 * to, 2 * to + 1};
        const int stretch[] = {-dx, -dy, dx, dy};
        for (int i = 0; i < 4; ++i)
            for (int j = 0; j < 4; ++j)
                if (rows[i] >= 0 && rows[j] >= 0) a.add(rows[i], rows[j], stretch[i] * stretch[j]);
    }
};

}  // namespace

TEST(steps_stay_flat_on_the_square_and_the_cube) {
    const int square = steps_on(grid_laplacian({40, 40}, {1, 1}));
    CHECK_AT_MOST(square, 12);
    CHECK_AT_MOST(steps_on(grid_laplacian({320, 320}, {1, 1})), square + 3);
    const int cube = steps_on(grid_laplacian({12, 12, 12}, {1, 1, 1}));
    CHECK_AT_MOST(cube, 12);
    CHECK_AT_MOST(steps_on(grid_laplacian({44, 44, 44}, {1, 1, 1})), cube + 3);
}

TEST(anisotropy_and_penalty_rows_do_not_slow_it) {
    CHECK_AT_MOST(steps_on(grid_laplacian({150, 150}, {1e-3, 1})), 15);
    Sparse held = grid_laplacian({150, 150}, {1, 1});
    for (int i = 0; i < held.rows; i += 997) held.add(i, i, 1e30);
    CHECK_AT_MOST(steps_on(held), 15);
}

TEST(the_node_size_is_found_from_the_pattern) {
    const auto steps = [](const std::string &options) {
        Host host(RITZ_REAL64, Truss{100, 10}.stiffness(), kNoB,
                  "preconditioner=multigrid" + options);
        return count_cg_steps(host, kReduction);
    };
    CHECK(steps("") == steps(" node-size=2"));
    CHECK(steps("") < steps(" node-size=1"));
}

TEST(rigid_motions_keep_the_steps_flat_in_elasticity) {
    const auto steps = [](Truss truss, bool with_motions) {
        Host host(RITZ_REAL64, truss.stiffness(), kNoB, "preconditioner=multigrid node-size=2");
        if (with_motions) host.set_near_nullspace(truss.rigid_motions());
        return count_cg_steps(host, kReduction);
    };
    const int coarse = steps({100, 10}, true), fine = steps({400, 40}, true);
    CHECK_AT_MOST(coarse, 16);
    CHECK_AT_MOST(fine, coarse + 4);
    CHECK(steps({400, 40}, false) > fine);
}

// A change of gauge turns the constant into a vector of phases, and must change nothing else.
TEST(a_complex_near_null_vector_serves_as_the_constant_does) {
    const Sparse real = grid_laplacian({130, 130}, {1, 1});
    Sparse a = real;
    Dense phases(a.rows, 1);
    for (int i = 0; i < a.rows; ++i) phases(i, 0) = std::polar(1.0, 0.7 * i * i);
    for (std::size_t k = 0; k < a.values.size(); ++k)
        if (a.i[k] != a.j[k]) a.values[k] *= phases(a.i[k], 0) * std::conj(phases(a.j[k], 0));
    for (const int scalar : {RITZ_COMPLEX64, RITZ_COMPLEX128}) {
        Host host(scalar, a, kNoB, "preconditioner=multigrid");
        host.set_near_nullspace(phases);
        CHECK_AT_MOST(count_cg_steps(host, 1e-5), steps_on(real, RITZ_REAL32, 1e-5) + 2);
    }
}

TEST(the_cycle_is_hermitian_and_treats_all_columns_alike_on_any_number_of_threads) {
    const Sparse a = grid_laplacian({160, 160}, {1, 1});
    const Dense x = random_block(a.rows, 11, true, 1);
    Dense last(a.rows, 1);
    for (int i = 0; i < a.rows; ++i) last(i, 0) = x(i, 7);
    const int threads = omp_get_max_threads();
    for (const int count : {1, 3}) {
        omp_set_num_threads(count);
        Host host(RITZ_COMPLEX128, a, kNoB, "preconditioner=multigrid");
        const Dense y = host.apply(RITZ_PRECONDITION, x), form = adjoint(x) * y;
        CHECK_AT_MOST(distance(adjoint(form), form),
                      epsilon(RITZ_REAL32));  // the cycle's precision
        CHECK(eigenvalues(form, identity(x.columns)).front() > 0);
        CHECK(host.apply(RITZ_PRECONDITION, x).entries == y.entries);
        Dense alone = host.apply(RITZ_PRECONDITION, last);
        for (int i = 0; i < a.rows; ++i) alone(i, 0) -= y(i, 7);
        CHECK_AT_MOST(largest(alone), 1e-12 * largest(y));
        CHECK_AT_MOST(count_cg_steps(host, kReduction), 15);
    }
    omp_set_num_threads(threads);
}

TEST(dependent_near_null_vectors_and_a_matrix_without_couplings_are_handled) {
    const Sparse a = grid_laplacian({60, 60}, {1, 1});
    Dense repeated(a.rows, 3);
    for (int i = 0; i < a.rows; ++i) repeated(i, 0) = 1, repeated(i, 2) = -2;
    Host host(RITZ_REAL64, a, kNoB, "preconditioner=multigrid");
    host.set_near_nullspace(repeated);
    CHECK_AT_MOST(count_cg_steps(host, kReduction), 15);
    CHECK_AT_MOST(steps_on(Sparse(3 * identity(20)), RITZ_REAL64, 4 * epsilon(RITZ_REAL32)), 1);
}
