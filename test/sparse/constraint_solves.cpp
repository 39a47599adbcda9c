// Whole solves with preconditioners and null spaces, against closed forms.
#include "constraint_problems.hpp"

using namespace jobs;

namespace {

const Sparse kNoB(0, 0);
const std::string kFormulations[] = {"constraint=nullspace", "constraint=reduction"};

// The values from number `first` on, and their vectors in the problem as it was given
void check_pairs(Host &host, const Host::Result &result, const Maxwell &problem, int first, int nev,
                 double allowed) {
    if (!CHECK(result.vectors.columns == nev)) return;
    std::vector<double> ascending = result.values;
    std::sort(ascending.begin(), ascending.end());
    Dense values(nev, nev);
    for (int k = 0; k < nev; ++k) {
        CHECK_AT_MOST(std::abs(ascending[k] / problem.values[first + k] - 1), allowed);
        values(k, k) = result.values[k];
    }
    const Dense x = host.scatter(result.vectors, problem.a.rows), bx = problem.b * x;
    CHECK_AT_MOST(distance(problem.a * x, bx * values), allowed);
    CHECK_AT_MOST(distance(adjoint(x) * bx, identity(nev)), allowed);
    CHECK_AT_MOST(largest(adjoint(problem.y) * bx), allowed);
}

}  // namespace

TEST(every_method_finds_the_lowest_positive_values_in_both_formulations) {
    const Maxwell problem = Maxwell(9, true).in_another_basis(false, 1);
    for (const std::string &formulation : kFormulations)
        for (const std::string method : {"lanczos", "dense", "lobpcg", "brqmin", "jd", "gcg"}) {
            const test::Context context(std::string(formulation).append(" ").append(method));
            Host host(RITZ_REAL64, Sparse(problem.a), Sparse(problem.b), formulation);
            host.set_nullspace(Sparse(problem.y));
            const Host::Result result = host.solve(7, "method=" + method);
            check_pairs(host, result, problem, 0, 7, 1e-8);
            CHECK((result.factors > 0) == (method == "lanczos"));
            CHECK(result.completeness != RITZ_UNKNOWN);
        }
}

TEST(every_preconditioner_serves_every_type_and_nothing_is_factored) {
    for (const int scalar : kScalars) {
        const Maxwell problem = Maxwell(8, false).in_another_basis(is_complex(scalar), scalar);
        const bool single = epsilon(scalar) > 1e-10;
        for (const std::string &formulation : kFormulations)
            for (const char *kind :
                 {"diagonal", "ssor", "two-level-jacobi", "two-level-ssor", "multigrid"}) {
                const std::string options = formulation + " first-level=50 preconditioner=" + kind;
                const test::Context context(options + ", scalar " + std::to_string(scalar));
                Host host(scalar, Sparse(problem.a), Sparse(problem.b), options);
                host.set_nullspace(Sparse(problem.y));
                const Host::Result result = host.solve(4, "method=lobpcg");
                check_pairs(host, result, problem, 0, 4, single ? 2e-3 : 1e-8);
                CHECK(result.factors == 0 && result.preconditioned > 0);
            }
    }
}

TEST(multigrid_can_do_the_solves_with_h) {
    for (const int scalar : kScalars) {
        Maxwell problem(12, false);
        if (is_complex(scalar)) problem.in_another_basis(true, scalar);
        for (const std::string &formulation : kFormulations) {
            const test::Context context(formulation + ", scalar " + std::to_string(scalar));
            Host host(scalar, Sparse(problem.a), Sparse(problem.b),
                      formulation + " preconditioner=ssor nullspace-solver=multigrid");
            host.set_nullspace(Sparse(problem.y));
            check_pairs(host, host.solve(4, "method=lobpcg"), problem, 0, 4,
                        epsilon(scalar) > 1e-10 ? 2e-3 : 1e-8);
        }
    }
}

TEST(lanczos_proves_the_values_near_zero_and_finds_the_largest) {
    const Maxwell problem(14, true);
    for (const std::string &formulation : kFormulations) {
        const test::Context context(formulation);
        Host host(RITZ_REAL64, Sparse(problem.a), kNoB, formulation);
        host.set_nullspace(Sparse(problem.y));
        const Host::Result result = host.solve(5, "method=lanczos target=0.01");
        check_pairs(host, result, problem, 0, 5, 1e-8);
        CHECK(result.completeness == RITZ_PROVED);
        check_pairs(host, host.solve(3, "method=lanczos which=largest"), problem,
                    int(problem.values.size()) - 3, 3, 1e-8);
    }
}

TEST(with_a_preconditioner_auto_does_not_factor) {
    const int side = 30;
    Sparse a = grid_laplacian({side, side}, {1, 1});
    for (int i = 0; i < a.rows; ++i) a.add(i, i, -0.1);  // which makes the lowest values negative
    const auto axis = [&](int k) { return 2 - 2 * std::cos(M_PI * k / (side + 1)); };
    const double expected[] = {2 * axis(1), axis(1) + axis(2), axis(1) + axis(2), 2 * axis(2)};
    Host host(RITZ_REAL64, a, kNoB, "preconditioner=multigrid");
    const Host::Result result = host.solve(4, "");
    CHECK(result.method == "lobpcg" && result.factors == 0);
    if (!CHECK(result.values.size() == 4)) return;
    for (int k = 0; k < 4; ++k)
        CHECK_AT_MOST(std::abs(result.values[k] + 0.1 - expected[k]), 1e-10);
}

TEST(the_single_call_refuses_the_reduction_and_tells_the_way) {
    const int index = 0;
    const double one = 1;
    ritz_matrix *a = ritz_matrix_from_triplets(RITZ_REAL64, 1, 1, &index, &index, &one, 0);
    ritz_solver *solver = ritz_sparse_solve(a, nullptr, 1, "constraint=reduction");
    CHECK(ritz_status(solver) == RITZ_BAD_ARGUMENT);
    CHECK_CONTAINS(ritz_message(solver), "ritz_pencil_scatter");
    ritz_destroy(solver);
    ritz_matrix_destroy(a);
}
