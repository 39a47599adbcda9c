// Products, factors and partitions of shared matrices.
#include <algorithm>
#include <numeric>

#include "mpi/world.hpp"

using namespace world;

namespace {

Vector product(const ritz_matrix *matrix, const Parts &parts, const Vector &x, bool adjoint) {
    const int scalar = ritz_matrix_scalar(matrix), n = parts.rows();
    const auto columns = int64_t(x.size()) / parts.starts.back();
    std::vector<double> y(2 * n * columns);
    CHECK((adjoint ? ritz_matrix_multiply_adjoint : ritz_matrix_multiply)(
              matrix, columns, pack(scalar, parts.own(x)).data(), n, y.data(), n) == RITZ_OK);
    return unpack(scalar, y.data(), n * columns);
}

// The same values on unknowns in a scattered order
Entries shuffled(Entries entries) {
    for (auto *indices : {&entries.rows, &entries.columns})
        for (int32_t &i : *indices) i = i * 97 % entries.n;
    return entries;
}

}  // namespace

TEST(products_of_random_matrices_are_those_of_the_whole) {
    for (unsigned seed = 0; seed < 24; ++seed) {
        const Context context("seed " + std::to_string(seed));
        const int scalar = kScalars[seed % 4], n = 1 + seed * seed % 61, width = 1 + seed * 5 % 37;
        const bool hermitian = seed % 3 == 0;
        const Parts parts = seed % 8 < 4 ? uneven(n) : with_empty(n);
        const Entries entries = random_matrix(scalar, n, hermitian, seed);
        const Matrix matrix = shared(entries, parts, scalar);
        CHECK(ritz_matrix_structure(matrix) == ritz_matrix_structure(entries.handle(scalar)));
        CHECK(ritz_mpi_matrix_order(matrix) == n);
        CHECK(ritz_mpi_matrix_first_row(matrix) == parts.first());
        CHECK(ritz_matrix_rows(matrix) == parts.rows());
        const Vector x = random_vector(scalar, n * width, seed);
        for (const bool adjoint : {false, true}) {
            const Vector y = entries.times(x, adjoint);
            CHECK_AT_MOST(distance(product(matrix, parts, x, adjoint), parts.own(y)) / norm(y),
                          10 * epsilon(scalar));
        }
    }
}

TEST(one_triangle_in_compressed_rows_is_mirrored_across_processes) {
    const Entries entries = random_matrix(RITZ_COMPLEX128, 30, true, 1);
    const Vector dense = entries.dense(), x = random_vector(RITZ_COMPLEX128, 30, 2);
    const Parts parts = with_empty(30);
    std::vector<int64_t> starts{1}, columns;
    Vector values;
    for (int i = parts.first(); i < parts.first() + parts.rows(); ++i) {
        for (int j = 0; j <= i; ++j) columns.push_back(j + 1), values.push_back(dense[i + 30 * j]);
        starts.push_back(int64_t(values.size()) + 1);
    }
    const Matrix matrix = ritz_mpi_matrix_from_csr(comm(), RITZ_COMPLEX128, parts.rows(),
                                                   starts.data(), columns.data(), values.data(),
                                                   RITZ_TRIANGLE | RITZ_FROM_ONE | RITZ_INDEX64);
    CHECK(ritz_matrix_structure(matrix) == RITZ_HERMITIAN);
    CHECK_AT_MOST(distance(product(matrix, parts, x, false), parts.own(entries.times(x))), 1e-13);
}

TEST(the_inertia_is_true_and_solves_are_right) {
    const Structure cube = box(3, 8);
    const int n = cube.k.n;
    for (const int scalar : {RITZ_REAL64, RITZ_COMPLEX128}) {
        const Parts parts = scalar == RITZ_REAL64 ? uneven(n) : with_empty(n);
        const Pencil pencil =
            pencil_of(shared(cube.k, parts, scalar), shared(cube.m, parts, scalar));
        for (const double shift : {-5.0, 100.0, 777.0, 1500.0, 1e5}) {
            const Context context("shift " + std::to_string(shift));
            int64_t negative = -1;
            CHECK(ritz_pencil_factor(pencil, shift, 0, &negative) == RITZ_OK);
            CHECK(negative == std::ranges::lower_bound(cube.values, shift) - cube.values.begin());
            const Vector x = random_vector(scalar, 19 * n, 3);
            std::vector<double> y = pack(scalar, parts.own(cube.k.plus(-shift, cube.m).times(x)));
            ritz_pencil_solve(pencil, 19, y.data(), parts.rows(), y.data(), parts.rows());
            CHECK_AT_MOST(distance(unpack(scalar, y.data(), 19 * parts.rows()), parts.own(x)),
                          1e-8);
        }
        CHECK(ritz_pencil_factor(pencil, cube.values[1], 0, nullptr) == RITZ_BAD_PROBLEM);
        CHECK(ritz_pencil_factor(pencil, 0, 0, nullptr) == RITZ_OK);
    }
}

TEST(metis_balances_the_rows_and_vectors_come_back_to_the_given_ones) {
    const Structure plate = box(2, 17);
    const Entries k = shuffled(plate.k), m = shuffled(plate.m);
    const Parts parts = with_empty(k.n);
    for (const std::string options :
         {"partition=metis", "partition=metis preconditioner=multigrid", "partition=auto"}) {
        const Context context(options);
        const Pencil pencil = pencil_of(shared(k, parts), shared(m, parts), options);
        const Solver solver = solver_of(pencil, 4);
        run(pencil, solver);
        check_solution(solver, k, m, parts, lowest(plate.values, 4), 1e-9, pencil);
        CHECK_AT_MOST(ritz_pencil_rows(pencil), 1.05 * k.n / size());
    }
}

// A vector that is 1 on one process's rows has the energy of the cut around them.
TEST(metis_cuts_a_shuffled_grid_along_short_lines) {
    const Entries k = shuffled(box(2, 31, true).k);  // of 32 x 32 nodes
    const Parts parts = uneven(k.n);
    const Pencil pencil = pencil_of(shared(k, parts), nullptr, "partition=metis");
    const int64_t rows = ritz_pencil_rows(pencil);
    const std::vector<double> x(rows, is_last());
    std::vector<double> y(parts.rows());
    ritz_pencil_scatter(pencil, 1, x.data(), rows, y.data(), parts.rows());
    const Vector whole = parts.whole(unpack(RITZ_REAL64, y.data(), y.size())), ky = k.times(whole);
    CHECK(norm(whole) > 0);
    CHECK_AT_MOST(std::inner_product(ky.begin(), ky.end(), whole.begin(), Number()).real(), 2 * 32);
}

TEST(a_part_of_the_world_solves_alone_and_the_hosts_messages_are_left_alone) {
    MPI_Comm half = MPI_COMM_NULL;
    MPI_Comm_split(MPI_Comm_f2c(comm()), rank() % 2, rank(), &half);
    int own = 0, count = 0, heard = -1;
    MPI_Comm_rank(half, &own);
    MPI_Comm_size(half, &count);
    MPI_Request waiting = MPI_REQUEST_NULL;
    MPI_Irecv(&heard, 1, MPI_INT, MPI_ANY_SOURCE, MPI_ANY_TAG, half, &waiting);

    const Structure bar = box(1, 30 + 10 * (rank() % 2));
    const auto copy = [&](const Entries &entries) -> Matrix {
        return ritz_mpi_matrix_from_triplets(
            MPI_Comm_c2f(half), RITZ_REAL64, bar.k.n * (own + 1) / count - bar.k.n * own / count,
            own == 0 ? int64_t(entries.values.size()) : 0, entries.rows.data(),
            entries.columns.data(), pack(RITZ_REAL64, entries.values).data(), 0);
    };
    const Matrix k = copy(bar.k), m = copy(bar.m);
    const Solver solver = ritz_sparse_solve(k, m, 1, "method=lanczos");
    CHECK_AT_MOST(std::abs(ritz_value(solver, 0) / bar.values[0] - 1), 1e-10);

    MPI_Send(&own, 1, MPI_INT, own, 0, half);
    MPI_Wait(&waiting, MPI_STATUS_IGNORE);
    CHECK(heard == own);
    MPI_Comm_free(&half);
}
