// Every method and kind of problem, on the parts of a shared pencil.
#include <algorithm>
#include <numeric>

#include "../../tools/bench/mpi/borders.hpp"
#include "mpi/world.hpp"

using namespace world;

namespace {

void expect(const Entries &a, const Entries &b, const Parts &parts, const std::string &options,
            const std::vector<double> &values, int scalar = RITZ_REAL64) {
    const Context context(options + " in type " + std::to_string(scalar));
    const Pencil pencil = pencil_of(shared(a, parts, scalar), shared(b, parts, scalar), options);
    const bool interval = options.find("interval") != std::string::npos;
    const Solver solver = solver_of(pencil, interval ? 0 : int(values.size()), options);
    run(pencil, solver);
    check_solution(solver, a, b, parts, values, epsilon(scalar) > 1e-10 ? 1e-4 : 1e-9);
    if (options.starts_with("method="))
        CHECK(options.substr(7, options.find(' ') - 7) == ritz_method(solver));
    CHECK(ritz_completeness(solver) != RITZ_UNKNOWN);
}

std::string interval_of(const std::vector<double> &values, int first, int end) {
    return " interval=" + std::to_string((values[first - 1] + values[first]) / 2) + ',' +
           std::to_string((values[end - 1] + values[end]) / 2);
}

}  // namespace

TEST(every_method_gives_the_exact_values_on_uneven_and_empty_parts) {
    const Structure plate = box(2, 12), fine = box(2, 24);  // many values are double
    const std::vector<double> inner(&plate.values[1], &plate.values[6]);
    for (const auto divide : {uneven, with_empty}) {
        const Parts parts = divide(plate.k.n);
        for (const char *options :
             {"method=lanczos", "method=lanczos transform=none", "method=lobpcg matrix-free=on",
              "method=arnoldi which=smallest-magnitude", "method=cayley which=leftmost",
              "method=lobpcg preconditioner=multigrid", "method=brqmin preconditioner=multigrid",
              "method=jd preconditioner=multigrid", "method=gcg preconditioner=multigrid",
              "method=dense", "method=lanczos agreement=always"})
            expect(plate.k, plate.m, parts, options, lowest(plate.values, 4));
        expect(plate.k, plate.m, parts, "method=lanczos" + interval_of(plate.values, 1, 6), inner);
        const Entries unit = identity(plate.k.n);
        const std::vector<double> values = hermitian_values(plate.k, unit);
        expect(plate.k, unit, parts, "method=lanczos matrix-free=on", lowest(values, 4));
        expect(plate.k, unit, parts, "method=wave" + interval_of(values, 1, 4),
               {&values[1], &values[4]});
        expect(fine.k, fine.m, divide(fine.k.n), "method=pase preconditioner=multigrid",
               lowest(fine.values, 4));
    }
}

TEST(every_scalar_type_agrees_with_dense_lapack) {
    for (const int scalar : kScalars) {
        const int n = 60;
        const Entries a = random_matrix(scalar, n, true, scalar).plus(12, identity(n));
        const Entries b = identity(n).plus(1.0 / 16, random_matrix(scalar, n, true, 9));
        for (const char *options : {"method=lanczos", "method=lobpcg preconditioner=multigrid"})
            expect(a, b, with_empty(n), options, lowest(hermitian_values(a, b), 3), scalar);
    }
}

TEST(every_preconditioner_serves_and_multigrid_saves_most_of_the_steps) {
    const Structure plate = box(2, 24);
    const Parts parts = with_empty(plate.k.n);
    std::vector<int64_t> work;
    for (const std::string kind : {"diagonal", "ssor", "two-level-jacobi first-level=300",
                                   "two-level-ssor first-level=300", "multigrid"}) {
        const Context context(kind);
        const Solver solver =
            ritz_sparse_solve(shared(plate.k, parts), shared(plate.m, parts), 1,
                              ("method=lobpcg completeness=off preconditioner=" + kind).c_str());
        check_solution(solver, plate.k, plate.m, parts, lowest(plate.values, 1), 1e-9);
        work.push_back(ritz_work(solver, RITZ_PRECONDITION));
    }
    CHECK(work[1] < work[0]);
    CHECK_AT_MOST(3 * work[4], work[0]);
}

TEST(a_free_body_an_indefinite_matrix_and_buckling_are_solved) {
    const Structure free = box(2, 9, true), plate = box(2, 11);
    const Parts parts = with_empty(100);
    std::vector<double> lowered = lowest(plate.values, 4);
    for (double &value : lowered) value -= 60;
    for (const char *options : {"method=lanczos", "method=lobpcg preconditioner=multigrid"}) {
        expect(free.k, free.m, parts, options, lowest(free.values, 4));
        expect(plate.k.plus(-60, plate.m), plate.m, parts, options, lowered);
    }
    std::vector<double> stiffness, load;
    for (int i = 0; i < 100; ++i) stiffness.push_back(100 - i), load.push_back(i % 2 ? 1 : -1);
    expect(diagonal(stiffness), diagonal(load), parts, "method=lanczos", {1, -2, 3});
}

TEST(a_general_pencil_has_the_values_of_dense_lapack_and_its_left_vectors) {
    for (const int scalar : {RITZ_REAL64, RITZ_COMPLEX128}) {
        const int n = 50;
        const Number target(0.5, 0.7);
        const Parts parts = with_empty(n);
        const Entries a = random_matrix(scalar, n, false, 5);
        const Entries b = identity(n).plus(0.1, random_matrix(scalar, n, false, 6));
        Vector values = general_values(a, b);
        std::ranges::sort(values, {}, [&](Number value) { return std::abs(value - target); });
        const Solver solver = ritz_sparse_solve(shared(a, parts, scalar), shared(b, parts, scalar),
                                                1, "method=arnoldi target=0.5,0.7 form=both");
        check_end(solver, RITZ_CONVERGED, "converged");
        if (ritz_pairs(solver) == 0) continue;
        const Number value(ritz_value(solver, 0), ritz_value_imag(solver, 0));
        CHECK_AT_MOST(std::abs(value - values[0]), 1e-9);
        Vector y = parts.whole(unpack(scalar, ritz_left_vector(solver, 0), parts.rows()));
        if (ritz_pairs(solver) == 2) {
            const Vector imag =
                parts.whole(unpack(scalar, ritz_left_vector(solver, 1), parts.rows()));
            for (int i = 0; i < n; ++i) y[i] += Number(0, 1) * imag[i];
        }
        CHECK_AT_MOST(norm(a.plus(-value, b).times(y, true)) / norm(y), 1e-8);
    }
}

TEST(a_null_space_of_any_scale_is_kept_out) {
    const Structure free = box(2, 9, true);
    const Parts parts = with_empty(free.k.n);
    for (const auto &[options, scale] : {std::pair{"method=lanczos", 1.0},
                                         {"method=lanczos", 1e-200},
                                         {"method=lanczos", 1e200},
                                         {"method=lanczos partition=metis", 1},
                                         {"method=lobpcg preconditioner=multigrid", 1}}) {
        const Context context(options);
        const Pencil pencil = pencil_of(shared(free.k, parts), shared(free.m, parts), options);
        set_constant_nullspace(pencil, parts, scale);
        const Solver solver = solver_of(pencil, 3, options);
        run(pencil, solver);
        check_solution(solver, free.k, free.m, parts, {&free.values[1], &free.values[4]}, 1e-9,
                       pencil);
    }
}

TEST(start_vectors_do_not_depend_on_the_partition) {
    const Structure plate = box(2, 9);
    const auto first_vector = [&](const Parts &parts) {
        const Pencil pencil = pencil_of(shared(plate.k, parts), nullptr, "matrix-free=on");
        const Solver solver = solver_of(pencil, 1, "method=lanczos max-steps=1");
        Vector own;
        int products = 0;
        run(pencil, solver, [&](const ritz_request &request) {
            if (request.job == RITZ_APPLY_A && products++ == 0)
                own = unpack(RITZ_REAL64, request.x, request.rows);
        });
        return parts.whole(own);
    };
    const Vector x = first_vector(uneven(64));
    CHECK_AT_MOST(distance(x, first_vector(with_empty(64))) / norm(x), 1e-14);
}

TEST(groups_share_an_interval_and_each_value_comes_once) {
    const Structure cube = box(3, 7);  // with values that are six-fold
    const Parts parts = uneven(cube.k.n);
    const Matrix k = shared(cube.k, parts), m = shared(cube.m, parts);
    const std::pair<double, double> intervals[] = {{50, 420}, {-1e9, 200}, {55, 70}, {1, 2}};
    for (int groups = std::max(1, size() - 2); groups <= size(); ++groups)
        for (const auto &[low, high] : intervals) {
            const Context context(std::to_string(groups) + " groups to " + std::to_string(high));
            const Pencil pencil = pencil_of(ritz_mpi_matrix_for_groups(k, groups),
                                            Matrix(ritz_mpi_matrix_for_groups(m, groups)));
            const Solver solver = solver_of(pencil, 0, "method=lanczos");
            ritz_set_interval(solver, low, high);
            CHECK(ritz_mpi_take_slice(pencil, solver) == RITZ_OK);
            run(pencil, solver);
            CHECK(ritz_status(solver) == RITZ_CONVERGED);
            CHECK(ritz_completeness(solver) == RITZ_PROVED);

            const bool leads =
                rank() == 0 || (rank() - 1) * groups / size() < rank() * groups / size();
            const int own = int(ritz_pairs(solver)), given = leads ? own : 0;
            int end = 0, total = 0;
            MPI_Scan(&given, &end, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
            MPI_Allreduce(&given, &total, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
            const auto first = std::ranges::lower_bound(cube.values, low);
            if (!CHECK(total == std::ranges::lower_bound(cube.values, high) - first)) continue;
            for (int i = 0; i < own; ++i)
                CHECK_AT_MOST(std::abs(ritz_value(solver, i) / first[end - own + i] - 1), 1e-10);
            CHECK_AT_MOST(own, 1.2 * total / groups + 6);
        }
}

// In the paper's (11), each product with the augmented A has the sum a_h^T u_H. PRECOND-A makes
// a_h zero.
TEST(precond_a_removes_the_sum_from_products_with_the_augmented_a) {
    const Structure plate = box(2, 32);
    const Parts parts = uneven(plate.k.n);
    const Pencil pencil =
        pencil_of(shared(plate.k, parts), shared(plate.m, parts), "preconditioner=multigrid");
    const auto borders = [&](const std::string &decoupling) {
        const Solver solver = solver_of(pencil, 4, "method=pase decoupling=" + decoupling);
        bench::BorderSums seen;
        run(pencil, solver, [&](const ritz_request &request) { seen.note(request); });
        check_solution(solver, plate.k, plate.m, parts, lowest(plate.values, 4), 1e-9);
        return seen;
    };
    const bench::BorderSums plain = borders("none"), decoupled = borders("a");
    CHECK(plain.products > 0 && plain.sums == plain.products);
    CHECK(decoupled.products > 0 && decoupled.sums == 0);
}
