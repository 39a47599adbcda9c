// Assembled matrices: what goes in, their products, and what is refused.
#include <omp.h>

#include <cmath>
#include <locale>

#include "models.hpp"

using namespace models;

namespace {

Vector multiply(const ritz_matrix *matrix, const Vector &x, bool adjoint = false) {
    const int scalar = ritz_matrix_scalar(matrix);
    const int64_t n = ritz_matrix_rows(matrix);
    std::vector<double> y(2 * x.size());
    CHECK((adjoint ? ritz_matrix_multiply_adjoint : ritz_matrix_multiply)(
              matrix, int64_t(x.size()) / n, pack(scalar, x).data(), n, y.data(), n) == RITZ_OK);
    return unpack(scalar, y.data(), x.size());
}

void check_refused(const Matrix &matrix, int status, const std::string &words) {
    CHECK(ritz_matrix_status(matrix) == status);
    CHECK_CONTAINS(ritz_matrix_message(matrix), words);
    CHECK(ritz_matrix_rows(matrix) == 0);
}

}  // namespace

TEST(block_products_match_the_triplets_at_every_width) {
    for (const int scalar : kScalars)
        for (const bool long_rows : {false, true}) {
            Entries entries = random_matrix(scalar, 900, false, 1);
            if (long_rows) entries = entries.plus(1, random_matrix(scalar, 900, true, 2));
            const Matrix matrix = entries.handle(scalar);
            for (int width = 1; width <= 19; width += width < 9 ? 1 : 5) {
                const Vector x = random_vector(scalar, size_t(900) * width, width);
                const bool adjoint = width % 2 == 0;
                CHECK_AT_MOST(distance(multiply(matrix, x, adjoint), entries.times(x, adjoint)),
                              10 * epsilon(scalar) * norm(x));
            }
        }
}

// A banded matrix takes x through a moving window, which a few of these rows reach beyond.
TEST(banded_products_match_the_triplets_on_any_number_of_threads) {
    constexpr int kOrder = 5000;
    const int threads = omp_get_max_threads();
    for (const int scalar : kScalars) {
        const Vector values = random_vector(scalar, 101, 1);
        Entries entries{kOrder, {}, {}, {}};
        for (int i = 0; i < kOrder; ++i) {
            for (int j = std::max(i - 45, 0); j < std::min(i + 70, kOrder) && i % 500 != 7; j += 9)
                entries.add(i, j, values[(i + 3 * j) % 101]);
            if (i % 1700 == 1) entries.add(i, (i + kOrder / 2) % kOrder, 1);
        }
        const Matrix matrix = entries.handle(scalar);
        for (const int width : {3, 12, 29}) {
            const Vector x = random_vector(scalar, size_t(kOrder) * width, width);
            omp_set_num_threads(1);
            const Vector y = multiply(matrix, x);
            CHECK_AT_MOST(distance(y, entries.times(x)), 10 * epsilon(scalar) * norm(x));
            omp_set_num_threads(3);
            CHECK(multiply(matrix, x) == y);
        }
    }
    omp_set_num_threads(threads);
}

TEST(a_triangle_from_one_in_any_order_is_the_whole_hermitian_matrix) {
    const int64_t starts[] = {1, 2, 5, 6}, columns[] = {1, 2, 1, 1, 3};
    const Number values[] = {4, 5, {1, 1}, {0, 1}, 6};
    const Matrix matrix = ritz_matrix_from_csr(RITZ_COMPLEX128, 3, starts, columns, values,
                                               RITZ_FROM_ONE | RITZ_INDEX64 | RITZ_TRIANGLE);
    CHECK(ritz_matrix_structure(matrix) == RITZ_HERMITIAN);
    CHECK(ritz_matrix_entries(matrix) == 5);
    CHECK(multiply(matrix, identity(3).dense()) == (Vector{4, {1, 2}, 0, {1, -2}, 5, 0, 0, 0, 6}));
}

TEST(structure_forgives_rounding_but_a_penalty_excuses_nothing) {
    const auto structure = [](double corner, double mirrored) {
        Entries entries = diagonal({corner, 2});
        entries.add(0, 1, 1);
        entries.add(1, 0, mirrored);
        return ritz_matrix_structure(entries.handle());
    };
    CHECK(structure(2, 1 + 4e-16) == RITZ_HERMITIAN);
    CHECK(structure(2, 1 + 1e-8) == RITZ_GENERAL);
    CHECK(structure(1e30, 0) == RITZ_GENERAL);
}

TEST(bad_arrays_are_refused_with_their_cause) {
    const int32_t rows[] = {0, 1}, columns[] = {1, 0}, falling[] = {0, 2, 1};
    const double values[] = {1, 2}, not_finite[] = {1, NAN};
    const auto triplets = [&](int scalar, int64_t n, const double *entries, int layout) {
        return Matrix(ritz_matrix_from_triplets(scalar, n, 2, rows, columns, entries, layout));
    };
    check_refused(triplets(9, 2, values, 0), RITZ_BAD_ARGUMENT, "scalar type is 9");
    check_refused(triplets(RITZ_REAL64, 0, values, 0), RITZ_BAD_ARGUMENT, "n is 0");
    check_refused(triplets(RITZ_REAL64, 2, nullptr, 0), RITZ_BAD_ARGUMENT, "NULL");
    check_refused(triplets(RITZ_REAL64, 2, not_finite, 0), RITZ_NOT_FINITE, "row 1, column 0");
    check_refused(triplets(RITZ_REAL64, 2, values, RITZ_FROM_ONE), RITZ_BAD_ARGUMENT, "outside 1");
    check_refused(triplets(RITZ_REAL64, 2, values, RITZ_TRIANGLE), RITZ_BAD_ARGUMENT, "both sides");
    check_refused(triplets(RITZ_REAL64, 2, values, RITZ_STREAMED), RITZ_BAD_ARGUMENT, "no flag");
    check_refused(ritz_matrix_from_csr(RITZ_REAL64, 2, falling, columns, values, 0),
                  RITZ_BAD_ARGUMENT, "falls from 2 to 1");
    double y[2];
    CHECK(ritz_matrix_multiply(identity(2).handle(), 1, values, 1, y, 2) == RITZ_BAD_ARGUMENT);
}

TEST(a_matrix_that_is_null_is_a_wrong_argument) {
    check_refused(nullptr, RITZ_BAD_ARGUMENT, "is NULL");
    const Solver solver = ritz_sparse_solve(nullptr, nullptr, 1, "");
    CHECK(ritz_status(solver) == RITZ_BAD_ARGUMENT);
    CHECK_CONTAINS(ritz_message(solver), "A: the matrix is NULL");
}

TEST(a_complex_symmetric_triangle_is_not_taken_for_hermitian) {
    const int32_t rows[] = {0, 1, 1}, columns[] = {0, 0, 1}, starts[] = {0, 2};
    const Number damped[] = {2, {-1, 0.1}, {2, 0.2}}, noisy[] = {2, {-1, 0.1}, {2, 1e-16}};
    const auto triangle = [&](const Number *values) -> Matrix {
        return ritz_matrix_from_triplets(RITZ_COMPLEX128, 2, 3, rows, columns, values,
                                         RITZ_TRIANGLE);
    };
    const auto packed = [&](const Number *values) -> Matrix {
        return ritz_matrix_from_elements(RITZ_COMPLEX128, 2, 1, starts, rows, values,
                                         RITZ_PACKED_LOWER);
    };
    check_refused(triangle(damped), RITZ_BAD_ARGUMENT, "diagonal entry of row 1 is (2,0.2)");
    check_refused(packed(damped), RITZ_BAD_ARGUMENT, "element 0 has (2,0.2) on its diagonal");
    CHECK(ritz_matrix_structure(triangle(noisy)) == RITZ_HERMITIAN);
    CHECK(ritz_matrix_structure(packed(noisy)) == RITZ_HERMITIAN);
}

TEST(a_product_may_overwrite_its_input) {
    constexpr int kOrder = 50;
    const Entries entries = random_matrix(RITZ_COMPLEX128, kOrder, false, 1);
    const Matrix matrix = entries.handle(RITZ_COMPLEX128);
    for (const int width : {1, 11})
        for (const int offset : {0, 7}) {
            const Vector x = random_vector(RITZ_COMPLEX128, size_t(kOrder) * width, 2);
            Vector both = x;
            both.resize(x.size() + offset);
            CHECK(ritz_matrix_multiply(matrix, width, both.data(), kOrder, both.data() + offset,
                                       kOrder) == RITZ_OK);
            CHECK_AT_MOST(distance(Vector(both.begin() + offset, both.end()), entries.times(x)),
                          10 * epsilon(RITZ_COMPLEX128) * norm(x));
        }
}

TEST(messages_ignore_the_hosts_locale) {
    struct Thousands : std::numpunct<char> {
        std::string do_grouping() const override { return "\3"; }
    };
    const std::locale before = std::locale::global({std::locale::classic(), new Thousands});
    Entries outside = identity(2);
    outside.add(12345, 0, 1);
    const Matrix matrix = outside.handle();
    std::locale::global(before);
    check_refused(matrix, RITZ_BAD_ARGUMENT, "row 12345, column 0");
}
