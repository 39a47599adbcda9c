// Factors of A - shift B: solves, inertia, and what counts as singular.
#include <algorithm>
#include <cmath>
#include <csignal>
#include <cstdlib>

#include "models.hpp"

using namespace models;

namespace {

constexpr int64_t kSingular = -2;

int64_t count_below(ritz_pencil *pencil, Number shift) {
    int64_t negative = 0;
    const int status = ritz_pencil_factor(pencil, shift.real(), shift.imag(), &negative);
    const test::Context message(ritz_pencil_message(pencil));
    CHECK(status == RITZ_OK || status == RITZ_BAD_PROBLEM);
    return status == RITZ_OK ? negative : kSingular;
}

// Of a block of solves, which are asked for as a solver would ask.
double backward_error(ritz_pencil *pencil, const Structure &problem, Number shift, bool adjoint) {
    int scalar = ritz_pencil_scalar(pencil);
    if (shift.imag() != 0 && !is_complex(scalar)) scalar += RITZ_COMPLEX64 - RITZ_REAL32;
    constexpr int kColumns = 17;  // more than one panel
    const int n = problem.k.n;
    const Vector x = random_vector(scalar, kColumns * size_t(n), 5);
    std::vector<double> input = pack(scalar, x), output(input.size());
    const ritz_request request{RITZ_SOLVE,
                               scalar,
                               n,
                               kColumns,
                               input.data(),
                               n,
                               output.data(),
                               n,
                               {shift.real(), shift.imag()},
                               adjoint,
                               0,
                               0,
                               0,
                               nullptr,
                               nullptr,
                               0,
                               problem.k.n,
                               0};
    CHECK(ritz_pencil_answer(pencil, nullptr, &request) == RITZ_OK);
    const Vector y = unpack(scalar, output.data(), x.size());
    const Entries shifted = problem.k.plus(-shift, problem.m);
    const double size = norm(shifted.values) / std::sqrt(n);
    return distance(shifted.times(y, adjoint), x) / (size * norm(y));
}

// Holds the first `count` unknowns at zero, with Lagrange multipliers of this weight.
Structure with_multipliers(Structure problem, int count, double weight) {
    for (int i = 0; i < count; ++i) problem.k.add_mirrored(problem.k.n++, i, weight);
    problem.m.n = problem.k.n;
    return problem;
}

}  // namespace

TEST(solves_are_backward_stable_for_every_type_structure_and_shift) {
    for (const int scalar : kScalars)
        for (const bool hermitian : {true, false}) {
            const Structure problem{random_matrix(scalar, 150, hermitian, 1),
                                    random_matrix(scalar, 150, hermitian, 2)};
            const Pencil pencil = problem.pencil(scalar);
            for (const Number shift : {Number(0), {0.5, 0}, {0.25, -2}, {-3, 0}})
                for (const bool adjoint : {false, true})
                    CHECK_AT_MOST(backward_error(pencil, problem, shift, adjoint),
                                  2000 * epsilon(scalar));
        }
}

TEST(inertia_matches_dense_lapack_for_real_and_complex_hermitian_pencils) {
    for (const int scalar : kScalars) {
        const Structure problem{random_matrix(scalar, 81, true, 3), box(2, 10).m};
        const std::vector<double> values = hermitian_values(problem.k, problem.m);
        const Pencil pencil = problem.pencil(scalar);
        for (int below = 1; below < 81; below += 7)
            CHECK(count_below(pencil, (values[below - 1] + values[below]) / 2) == below);
        CHECK(count_below(pencil, {0, 1}) == -1);
    }
    CHECK(count_below(Structure{random_matrix(RITZ_REAL64, 9, false, 1), identity(9)}.pencil(),
                      1) == -1);
}

TEST(a_shift_on_an_eigenvalue_is_singular_and_one_beside_it_is_counted) {
    for (const Structure &model : {box(1, 2000), box(2, 90), box(3, 10)})
        for (const double scale : {1.0, 1e-30, 1e30}) {
            const Pencil pencil = Structure{model.k.scaled(scale), model.m}.pencil();
            const auto &values = model.values;
            for (const double value :
                 {values[0], values[1], values[16], values[values.size() / 3]}) {
                const test::Context which(std::to_string(model.k.n) + ": " + std::to_string(value));
                CHECK(count_below(pencil, scale * value) == kSingular);
                for (const double shift : {value * (1 - 1e-8), value * (1 + 1e-8)})
                    CHECK(count_below(pencil, scale * shift) ==
                          std::lower_bound(values.begin(), values.end(), shift) - values.begin());
            }
        }
}

TEST(an_eigenvalue_of_a_general_pencil_is_singular) {
    for (const int scalar : kScalars) {
        Entries cycle{60};
        for (int i = 0; i < 60; ++i) cycle.add(i, (i + 1) % 60, 1);
        const Pencil pencil = ritz_pencil_create(cycle.handle(scalar), nullptr);
        CHECK(count_below(pencil, 0) == -1);
        CHECK(count_below(pencil, -1) == kSingular);
        CHECK(count_below(pencil, std::polar(1.0, 2 * M_PI / 60)) == kSingular);
        CHECK(count_below(pencil, 1.001) == -1);
    }
}

TEST(a_free_structure_is_singular_at_zero_but_not_just_below) {
    const Structure model = box(3, 8, true);
    const Pencil pencil = model.pencil();
    CHECK(count_below(pencil, 0) == kSingular);
    CHECK_CONTAINS(ritz_pencil_message(pencil), "singular");
    CHECK(ritz_pencil_status(pencil) == RITZ_OK);
    CHECK(count_below(pencil, -1e-12 * model.values.back()) == 0);
    CHECK(count_below(pencil, 1e-12 * model.values.back()) == 1);
}

TEST(penalties_multipliers_and_slender_beams_are_not_singular) {
    for (const int scalar : {RITZ_REAL32, RITZ_REAL64}) {
        Structure penalised = box(1, 50, true);
        for (const int end : {0, 50}) penalised.k.add(end, end, 1e30);
        const Pencil pencil = penalised.pencil(scalar);
        CHECK(count_below(pencil, 0) == 0);
        CHECK(count_below(pencil, 1.01 * box(1, 50).values[2]) == 3);
    }
    for (const double weight : {1e-30, 1.0, 1e30}) {
        const Pencil pencil = with_multipliers(box(2, 20, true), 21, weight).pencil();
        CHECK(count_below(pencil, 0) == 21);
        CHECK(count_below(pencil, 3) == 22);  // the lowest value is (pi / 2)^2
    }
    const Structure beam = cantilever(1500);
    const Pencil pencil = beam.pencil();
    CHECK(count_below(pencil, 0) == 0);
    CHECK(count_below(pencil, 2 * beam.values[0]) == 1);
}

TEST(a_shift_that_delays_most_pivots_gets_its_workspace) {
    for (const int side : {30, 170}) {  // the larger one works in memory that we lend to MUMPS
        const int n = side * (side + 1);
        Structure grid{{n}, identity(n)};
        for (int i = 0; i < n; ++i) {
            if (i % side > 0) grid.k.add_mirrored(i, i - 1, 1);
            if (i >= side) grid.k.add_mirrored(i, i - side, 1);
        }
        const Pencil pencil = grid.pencil();
        CHECK(count_below(pencil, 1e-9) == n / 2);  // the spectrum is symmetric about 0
        CHECK_AT_MOST(backward_error(pencil, grid, 1e-9, false), 1e-12);
        CHECK(count_below(pencil, -4) == 0);
        CHECK_AT_MOST(backward_error(pencil, grid, -4, false), 1e-14);
    }
}

TEST(ordering_leaves_the_hosts_random_numbers_and_signal_handlers_alone) {
    struct sigaction own {
    }, before{}, after{};
    own.sa_handler = SIG_DFL;
    own.sa_flags = SA_RESTART;
    sigaction(SIGTERM, &own, &before);
    srandom(7);
    const long expected = random();
    srandom(7);
    CHECK(count_below(box(2, 30).pencil(), 0) == 0);
    CHECK(random() == expected);
    sigaction(SIGTERM, &before, &after);
    CHECK((after.sa_flags & (SA_RESTART | SA_RESETHAND)) == SA_RESTART);
}

TEST(a_solve_respects_leading_dimensions_and_needs_factors) {
    const Pencil pencil = ritz_pencil_create(diagonal({3, 5}).handle(), nullptr);
    const double x[] = {2, 4, -1, 6, 8};
    std::vector<double> y(6, 7);
    CHECK(count_below(pencil, 1) == 0);
    CHECK(ritz_pencil_solve(pencil, 2, x, 3, y.data(), 4) == RITZ_OK);
    CHECK(y == (std::vector<double>{1, 1, 7, 7, 3, 2}));
    CHECK(ritz_pencil_solve(pencil, 2, y.data(), 4, y.data(), 4) == RITZ_OK);
    CHECK(y == (std::vector<double>{0.5, 0.25, 7, 7, 1.5, 0.5}));
    CHECK(count_below(pencil, 3) == kSingular);
    CHECK(ritz_pencil_solve(pencil, 2, x, 3, y.data(), 4) == RITZ_BAD_ORDER);
    CHECK_CONTAINS(ritz_pencil_message(pencil), "ritz_pencil_factor");
}

TEST(a_pencil_names_what_is_wrong_with_its_making) {
    const auto refused = [](const Pencil &pencil, const std::string &words) {
        CHECK(ritz_pencil_status(pencil) < 0);
        CHECK_CONTAINS(ritz_pencil_message(pencil), words);
    };
    const Matrix two = identity(2).handle();
    refused(ritz_pencil_create(two, identity(3).handle()), "A has order 2 and B has order 3");
    refused(ritz_pencil_create(two, identity(2).handle(RITZ_REAL32)), "precision");
    refused(ritz_pencil_create(two, diagonal({1, NAN}).handle()), "B: the entry");
    const auto after = [&](const char *name, const char *value, double shift) {
        Pencil pencil = ritz_pencil_create(two, nullptr);
        ritz_pencil_set_text(pencil, name, value);
        ritz_pencil_factor(pencil, shift, 0, nullptr);
        ritz_pencil_set_text(pencil, name, value);
        return pencil;
    };
    refused(after("matrixfree", "on", 0), "matrix-free");
    refused(after("tol", "1e-3", 0), "an option of the solver");
    refused(after("matrix-free", "yes", 0), "off|on");
    refused(after("matrix-free", "on", 0), "cannot factor");
    refused(after("matrix-free", "off", 0), "too late");
    refused(after("matrix-free", "off", NAN), "finite");
}
