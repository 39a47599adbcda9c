// Pencils that are not Hermitian, against dense QZ.
#include <algorithm>
#include <cmath>

#include "mesh.hpp"

using namespace models;

namespace {

// The solver's values are those of the pencil that `rank` puts first.
template <class Rank>
void check_values(const Solver &solver, int nev, const Entries &a, const Entries &b, Rank rank) {
    const test::Context message(ritz_message(solver));
    CHECK(ritz_status(solver) == RITZ_CONVERGED);
    if (!CHECK(ritz_pairs(solver) >= nev)) return;
    Vector exact = general_values(a, b);
    std::sort(exact.begin(), exact.end(), [&](Number x, Number y) { return rank(x) < rank(y); });
    for (int i = 0; i < nev; ++i) {
        double nearest = INFINITY;
        for (int j = 0; j < ritz_pairs(solver); ++j) {
            const Number value(ritz_value(solver, j), ritz_value_imag(solver, j));
            nearest = std::min(nearest, std::abs(value - exact[i]));
        }
        CHECK_AT_MOST(nearest / std::abs(exact[i]), 1e-8);
    }
}

Solver arnoldi(const ritz_matrix *a, const ritz_matrix *b, int nev, const std::string &options) {
    return ritz_sparse_solve(a, b, nev, ("method=arnoldi " + options).c_str());
}

double by_modulus(Number value) { return std::abs(value); }
double by_largest_modulus(Number value) { return -std::abs(value); }

}  // namespace

TEST(a_complex_target_is_reached_in_real_and_complex_pencils) {
    for (const int scalar : {RITZ_REAL64, RITZ_COMPLEX128}) {
        const Entries a = random_matrix(scalar, 120, false, 1);
        const Entries b = random_matrix(scalar, 120, false, 2);
        check_values(arnoldi(a.handle(scalar), b.handle(scalar), 4, "target=0.5,1"), 1, a, b,
                     [](Number value) { return std::abs(value - Number(0.5, 1)); });
    }
}

TEST(the_largest_values_come_from_solves_with_b) {
    const Entries a = random_matrix(RITZ_REAL64, 120, false, 1);
    std::vector<double> masses(120, 1);
    masses[7] = -0.25;
    for (const Entries &b : {random_matrix(RITZ_REAL64, 120, false, 2), diagonal(masses)}) {
        const Solver solver = arnoldi(a.handle(), b.handle(), 4, "which=largest-magnitude");
        check_values(solver, 4, a, b, by_largest_modulus);
        CHECK(ritz_work(solver, RITZ_SOLVE_B) > 0);
    }
}

TEST(two_indefinite_hermitian_matrices_make_a_general_pencil) {
    const Entries a = random_matrix(RITZ_REAL64, 120, true, 1);
    const Entries b = random_matrix(RITZ_REAL64, 120, true, 2);
    check_values(arnoldi(a.handle(), b.handle(), 6, "target=0"), 6, a, b, by_modulus);
}

TEST(left_vectors_come_from_adjoint_solves) {
    const int scalar = RITZ_COMPLEX128;
    const Entries a = random_matrix(scalar, 120, false, 1),
                  b = random_matrix(scalar, 120, false, 2);
    const Solver solver = arnoldi(a.handle(scalar), b.handle(scalar), 3, "target=1 form=both");
    check_values(solver, 3, a, b, [](Number value) { return std::abs(value - 1.0); });
    for (int i = 0; i < ritz_pairs(solver); ++i) {
        const Number value(ritz_value(solver, i), ritz_value_imag(solver, i));
        const Vector y = unpack(scalar, ritz_left_vector(solver, i), a.n);
        CHECK_AT_MOST(norm(a.plus(-value, b).times(y, true)) / norm(y), 1e-8);
    }
}

TEST(general_elements_with_a_singular_mass_match_their_sum) {
    Routine k{random_mesh(RITZ_REAL64, 10, false, 0, 1), RITZ_REAL64, RITZ_STREAMED};
    Mesh m = random_mesh(RITZ_REAL64, 10, true, 8, 2);
    m.elements.resize(70);
    const Entries a = k.mesh.assembled(k.mesh), b = m.assembled(k.mesh);
    check_values(arnoldi(a.handle(), b.handle(), 5, "target=0"), 5, a, b, by_modulus);
    for (const std::string options : {"", "elements=elemental", "elements=elemental out-of-core=."})
        check_values(arnoldi(k.matrix(), m.from_arrays(RITZ_REAL64), 5, "target=0 " + options), 5,
                     a, b, by_modulus);
}
