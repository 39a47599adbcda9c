// Element matrices behave as their sum does, however they are given.
#include <algorithm>
#include <cmath>

#include "mesh.hpp"

using namespace models;

namespace {

void check_products(const Matrix &matrix, const Mesh &mesh, int scalar, bool hermitian) {
    const Entries sum = mesh.assembled(mesh);
    const test::Context message(ritz_matrix_message(matrix));
    if (!CHECK(ritz_matrix_rows(matrix) == sum.n)) return;
    CHECK(ritz_matrix_structure(matrix) == (hermitian ? RITZ_HERMITIAN : RITZ_GENERAL));
    for (const int width : {1, 11})
        for (const bool adjoint : {false, true}) {
            const Vector x = random_vector(scalar, size_t(sum.n) * width, 7);
            std::vector<double> y(2 * x.size(), NAN);
            (adjoint ? ritz_matrix_multiply_adjoint : ritz_matrix_multiply)(
                matrix, width, pack(scalar, x).data(), sum.n, y.data(), sum.n);
            CHECK_AT_MOST(distance(unpack(scalar, y.data(), x.size()), sum.times(x, adjoint)),
                          20 * epsilon(scalar) * norm(x));
        }
}

// Gives the inertia, having checked a solve.
int64_t check_factors(const Pencil &pencil, const Entries &shifted, Number shift) {
    int64_t negative = 0;
    ritz_pencil_factor(pencil, shift.real(), shift.imag(), &negative);
    const test::Context message(ritz_pencil_message(pencil));
    int scalar = ritz_pencil_scalar(pencil);
    if (shift.imag() != 0 && !is_complex(scalar)) scalar += RITZ_COMPLEX64 - RITZ_REAL32;
    const Vector x = random_vector(scalar, shifted.n, 3);
    std::vector<double> y = pack(scalar, x);
    CHECK(ritz_pencil_solve(pencil, 1, y.data(), shifted.n, y.data(), shifted.n) == RITZ_OK);
    const Vector solution = unpack(scalar, y.data(), x.size());
    CHECK_AT_MOST(distance(shifted.times(solution), x) / norm(solution), 1e4 * epsilon(scalar));
    return negative;
}

Pencil pencil_of(const ritz_matrix *a, const ritz_matrix *b, const char *elements) {
    Pencil pencil = ritz_pencil_create(a, b);
    ritz_pencil_set_text(pencil, "elements", elements);
    return pencil;
}

void check_refused(const Matrix &matrix, int status, const std::string &words) {
    CHECK(ritz_matrix_status(matrix) == status);
    CHECK_CONTAINS(ritz_matrix_message(matrix), words);
}

}  // namespace

TEST(element_products_match_the_sum_in_every_layout) {
    for (const int scalar : kScalars)
        for (const int layout : {0, RITZ_FROM_ONE | RITZ_PACKED_LOWER, RITZ_FROM_ONE | RITZ_INDEX64,
                                 RITZ_INDEX64 | RITZ_PACKED_UPPER}) {
            const bool hermitian = layout & (RITZ_PACKED_LOWER | RITZ_PACKED_UPPER);
            const Mesh mesh = random_mesh(scalar, 7, hermitian, 0, 1);
            check_products(mesh.from_arrays(scalar, layout), mesh, scalar, hermitian);
            Routine stored{mesh, scalar, layout}, streamed{mesh, scalar, layout | RITZ_STREAMED};
            check_products(stored.matrix(), mesh, scalar, hermitian);
            check_products(streamed.matrix(), mesh, scalar, hermitian);
            CHECK(stored.passes == 1);
            CHECK(streamed.passes == 5);
        }
}

TEST(a_mesh_of_many_batches_and_threads_has_the_same_product) {
    Routine streamed{random_mesh(RITZ_REAL64, 90, false, 0, 1), RITZ_REAL64, RITZ_STREAMED};
    check_products(streamed.matrix(), streamed.mesh, RITZ_REAL64, false);
    check_products(streamed.mesh.from_arrays(RITZ_REAL64), streamed.mesh, RITZ_REAL64, false);
}

TEST(elemental_and_assembled_factors_solve_the_sum_and_count_alike) {
    for (const int scalar : kScalars)
        for (const bool hermitian : {true, false})
            for (const char *elements : {"assembled", "elemental"}) {
                const test::Context which(elements + std::to_string(scalar));
                Routine k{random_mesh(scalar, 8, hermitian, 0, 1), scalar, RITZ_STREAMED};
                const Mesh m = random_mesh(scalar, 8, true, 8, 2);
                const Entries a = k.mesh.assembled(k.mesh), b = m.assembled(m);
                const Pencil pencil = pencil_of(k.matrix(), m.from_arrays(scalar), elements);
                const Pencil standard = pencil_of(k.matrix(), nullptr, elements);
                const std::vector<double> values = hermitian_values(a, b);
                const double shift = (values[29] + values[30]) / 2;
                CHECK(check_factors(pencil, a.plus(-shift, b), shift) == (hermitian ? 30 : -1));
                check_factors(pencil, a.plus({0, -1}, b), {0, 1});
                check_factors(standard, a.plus(-0.3, identity(a.n)), 0.3);
            }
}

TEST(the_mass_may_use_fewer_unknowns_or_be_assembled_in_the_callers_numbering) {
    const Mesh k = random_mesh(RITZ_REAL64, 6, true, 0, 1);
    Mesh m = random_mesh(RITZ_REAL64, 6, true, 8, 2), whole{m.n};
    m.elements.resize(15);
    for (int i = 0; i < m.n; ++i) whole.elements.push_back({{i}, {0}});
    const Entries shifted = k.assembled(k).plus(-0.5, m.assembled(k));
    const Matrix a = k.from_arrays(RITZ_REAL64);
    for (const char *elements : {"assembled", "elemental"}) {
        check_factors(pencil_of(a, m.from_arrays(RITZ_REAL64), elements), shifted, 0.5);
        check_factors(pencil_of(a, m.assembled(whole).handle(), elements), shifted, 0.5);
        check_factors(pencil_of(a, m.from_arrays(RITZ_COMPLEX128), elements), shifted, 0.5);
    }
    CHECK_CONTAINS(ritz_pencil_message(pencil_of(m.from_arrays(RITZ_REAL64), a, "assembled")),
                   "which no element of A names");
}

TEST(skew_terms_that_cancel_between_elements_leave_a_hermitian_sum) {
    const Mesh mesh{2, {{{0, 1}, {2, 1, 0, 2}}, {{1, 0}, {2, 1, 0, 2}}}};
    const Matrix matrix = mesh.from_arrays(RITZ_REAL64);
    CHECK(ritz_matrix_structure(matrix) == RITZ_HERMITIAN);
    CHECK(check_factors(pencil_of(matrix, nullptr, "elemental"),
                        mesh.assembled(mesh).plus(-4, identity(2)), 4) == 1);
}

TEST(scatter_and_gather_cross_the_gaps) {
    const Matrix matrix = Mesh{5, {{{3, -1, 1}, Vector(9, 1)}}}.from_arrays(RITZ_REAL64);
    const std::vector<double> x{7, 8};
    std::vector<double> spread(5, NAN), back(2);
    CHECK(ritz_matrix_scatter(matrix, 1, x.data(), 2, spread.data(), 5) == RITZ_OK);
    CHECK(spread == (std::vector<double>{0, 7, 0, 8, 0}));
    CHECK(ritz_matrix_gather(matrix, 1, spread.data(), 5, back.data(), 2) == RITZ_OK);
    CHECK(back == x);
}

TEST(products_scatters_and_gathers_work_in_place) {
    using Numbers = std::vector<double>;
    const Matrix matrix = Mesh{5, {{{3, -1, 1}, Vector(9, 1)}}}.from_arrays(RITZ_REAL64);
    const Pencil pencil = ritz_pencil_create(matrix, nullptr);
    const Numbers packed{1, 2, 3, 4}, spread{0, 1, 0, 2, 0, 0, 3, 0, 4, 0};
    Numbers x = packed;
    x.resize(spread.size());
    ritz_matrix_scatter(matrix, 2, x.data(), 2, x.data(), 5);
    CHECK(x == spread);
    ritz_pencil_gather(pencil, 2, x.data(), 5, x.data(), 2);
    ritz_pencil_scatter(pencil, 2, x.data(), 2, x.data(), 5);
    CHECK(x == spread);
    ritz_matrix_gather(matrix, 2, x.data(), 5, x.data() + 6, 2);
    ritz_matrix_multiply(matrix, 2, x.data() + 6, 2, x.data() + 6, 2);
    CHECK(Numbers(x.begin() + 6, x.end()) == (Numbers{3, 3, 7, 7}));
}

TEST(an_exception_from_the_routine_is_the_hosts_failure) {
    const ritz_element_routine throwing = [](void *, int64_t, int64_t *, void *, void *) -> int {
        throw std::runtime_error("no such material");
    };
    check_refused(ritz_matrix_from_routine(RITZ_REAL64, 2, 1, 2, throwing, nullptr, RITZ_FROM_ONE),
                  RITZ_HOST_FAILED, "threw for element 1: no such material");
}

TEST(bad_elements_are_refused_by_number) {
    const Mesh good = random_mesh(RITZ_REAL64, 3, true, 0, 1);
    Mesh outside = good, not_finite = good, large = good;
    outside.elements[4].unknowns[1] = good.n;
    not_finite.elements[5].values[1] = INFINITY;
    large.elements[6].unknowns.push_back(0);
    check_refused(outside.from_arrays(RITZ_REAL64, RITZ_FROM_ONE), RITZ_BAD_ARGUMENT,
                  "element 5 names unknown " + std::to_string(good.n + 1));
    check_refused(not_finite.from_arrays(RITZ_REAL64), RITZ_NOT_FINITE, "element 5 holds inf");
    check_refused(Routine{large, RITZ_REAL64, 0}.matrix(), RITZ_BAD_ARGUMENT,
                  "element 6 has size 5");
    check_refused(Routine{good, RITZ_REAL64, 0, 0, 1}.matrix(), RITZ_HOST_FAILED, "returned 42");
    check_refused(good.from_arrays(RITZ_REAL64, RITZ_PACKED_LOWER | RITZ_PACKED_UPPER),
                  RITZ_BAD_ARGUMENT, "give one");
    check_refused(Mesh{3, {{{-1}, {1}}}}.from_arrays(RITZ_REAL64), RITZ_BAD_ARGUMENT, "no rows");
}

TEST(a_stream_that_fails_or_changes_later_fails_the_pencil) {
    Routine failing{random_mesh(RITZ_REAL64, 3, true, 0, 1), RITZ_REAL64, RITZ_STREAMED, 0, 2};
    const Pencil first = ritz_pencil_create(failing.matrix(), nullptr);
    CHECK(ritz_pencil_factor(first, 0, 0, nullptr) == RITZ_HOST_FAILED);
    CHECK_CONTAINS(ritz_pencil_message(first), "returned 42 for element 3");

    const Pencil second = ritz_pencil_create(failing.matrix(), nullptr);
    failing.mesh.elements[8].unknowns[0] = 0;
    CHECK(ritz_pencil_factor(second, 0, 0, nullptr) == RITZ_HOST_FAILED);
    CHECK_CONTAINS(ritz_pencil_message(second), "other unknowns than in its first pass");
}
