// Matrices that are Hermitian but for rounding or printing, and option "structure".
#include <cmath>
#include <cstdio>
#include <random>

#include "mesh.hpp"

using namespace models;

namespace {

template <class Change>
Entries changed(const Entries &entries, Change change) {
    const Vector dense = entries.dense();
    Entries result{entries.n};
    for (int j = 0; j < entries.n; ++j)
        for (int i = 0; i < entries.n; ++i)
            if (const Number value = dense[i + size_t(j) * entries.n]; value != 0.0)
                result.add(i, j, change(i, j, value));
    return result;
}

Entries with_noise(const Entries &entries, double size, unsigned seed) {
    std::mt19937 random(seed);
    std::uniform_real_distribution<double> any(-size, size);
    return changed(entries, [&](int, int, Number value) { return value * (1 + any(random)); });
}

Entries in_mixed_units(const Entries &entries) {
    const auto unit = [](int i) { return i % 2 == 0 ? 1e3 : 1e-3; };
    return changed(entries,
                   [&](int i, int j, Number value) { return value * (unit(i) * unit(j)); });
}

Entries hermitian_part(const Entries &entries) {
    Entries part{entries.n};
    for (size_t k = 0; k < entries.values.size(); ++k) {
        part.add(entries.rows[k], entries.columns[k], entries.values[k] / 2.0);
        part.add(entries.columns[k], entries.rows[k], std::conj(entries.values[k]) / 2.0);
    }
    return part;
}

struct Solved {
    Solver solver;
    std::string remarks;
};

Solved solve(const Pencil &pencil, const char *structure, const char *tol = "auto") {
    ritz_pencil_set_text(pencil, "structure", structure);
    Solver solver = ritz_pencil_solver(pencil, 3);
    ritz_set_text(solver, "tol", tol);
    while (const ritz_request *request = ritz_next(solver))
        ritz_pencil_answer(pencil, solver, request);
    return {std::move(solver), ritz_pencil_message(pencil)};
}

std::vector<double> lowest(std::vector<double> values) {
    return {values.begin(), values.begin() + 3};
}

}  // namespace

TEST(noise_in_the_last_digits_leaves_a_problem_hermitian) {
    const Structure plate = box(2, 13);
    for (const int scalar : {RITZ_REAL64, RITZ_COMPLEX128})
        for (const double noise : {1e-14, 1e-12, 1e-10}) {
            const Structure model{with_noise(plate.k, noise, 1), with_noise(plate.m, noise, 2)};
            const auto [solver, remarks] = solve(model.pencil(scalar), "auto", "1e-12");
            check_pairs(solver, scalar, model.k, model.m, lowest(plate.values), 1e-7);
            CHECK(ritz_completeness(solver) == RITZ_PROVED);
            CHECK_AT_MOST(ritz_residual(solver, 0), 1e-12);
            CHECK_CONTAINS(remarks, "Hermitian part");
        }
}

TEST(a_cancelled_entry_is_judged_against_both_diagonal_entries) {
    Entries mixed = in_mixed_units(box(1, 30).k);
    mixed.add(0, 5, 1e-14);  // a rounding of sqrt(k_00 k_55), but 1e-10 of k_55
    mixed.add(2, 7, 1e-12);
    CHECK(ritz_matrix_structure(mixed.handle()) == RITZ_HERMITIAN);
    mixed.add(3, 7, 1e-12);  // between two small diagonal entries
    CHECK(ritz_matrix_structure(mixed.handle()) == RITZ_GENERAL);

    Entries saddle = box(1, 30).k;
    const int multiplier = saddle.n++;
    saddle.add_mirrored(multiplier, 4, 1);
    saddle.add(multiplier, 5, 1e-16);
    CHECK(ritz_matrix_structure(saddle.handle()) == RITZ_HERMITIAN);
}

TEST(a_few_last_printed_digits_may_differ_but_weak_convection_stays_general) {
    const auto printed = [](int, int, Number value) {
        char text[32];
        std::snprintf(text, sizeof text, "%.6e", value.real());
        return std::strtod(text, nullptr);
    };
    const Entries exact = hermitian_part(with_noise(box(2, 20).k, 0.1, 1));
    const Entries from_text = changed(with_noise(exact, 2e-9, 2), printed);
    CHECK(distance(from_text.dense(), hermitian_part(from_text).dense()) > 1e-8);
    CHECK(ritz_matrix_structure(from_text.handle()) == RITZ_HERMITIAN);

    const Entries flow = changed(box(1, 200).k, [](int i, int j, Number) {
        return i == j ? 2 : i < j ? -1.000001 : -1;
    });
    CHECK(ritz_matrix_structure(flow.handle()) == RITZ_GENERAL);
}

TEST(option_structure_overrules_the_entries) {
    const Structure plate = box(2, 13);
    const Structure rough{with_noise(plate.k, 1e-6, 1), plate.m};
    const Solved by_default = solve(rough.pencil(), "auto");
    CHECK_CONTAINS(by_default.remarks, "taken as general");
    CHECK_AT_MOST(std::abs(ritz_value(by_default.solver, 0) / plate.values.back() - 1), 1e-5);

    const Entries part = hermitian_part(rough.k);
    check_pairs(solve(rough.pencil(), "hermitian").solver, RITZ_REAL64, part, plate.m,
                lowest(hermitian_values(part, plate.m)), 1e-9);
    const Solved general = solve(plate.pencil(), "general");
    CHECK_AT_MOST(std::abs(ritz_value(general.solver, 0) / plate.values.back() - 1), 1e-9);

    const Structure skew{with_noise(plate.k, 0.1, 1), plate.m};
    CHECK_CONTAINS(ritz_message(solve(skew.pencil(), "hermitian").solver), "mirrored entries of A");
    CHECK(solve(skew.pencil(), "auto").remarks == "no error");
    const Structure indefinite{diagonal({1, -1, 2}), diagonal({1, 1, -1})};
    CHECK_CONTAINS(ritz_message(solve(indefinite.pencil(), "hermitian").solver), "neither");
}

TEST(nearly_hermitian_elements_are_the_same_matrix_in_products_and_factors) {
    for (const int scalar : {RITZ_REAL64, RITZ_COMPLEX128})
        for (const auto &[noise, structure] : {std::pair{1e-10, "auto"}, {1e-6, "hermitian"}})
            for (const char *elements : {"assembled", "elemental"}) {
                const test::Context which(std::string(structure) + ", " + elements);
                Mesh mesh = random_mesh(scalar, 12, true, 5, 1);
                unsigned seed = 0;
                for (Mesh::Element &element : mesh.elements) {
                    const Vector errors = random_vector(scalar, element.values.size(), ++seed);
                    for (size_t k = 0; k < errors.size(); ++k)
                        element.values[k] += noise * errors[k];
                }
                const Entries part = hermitian_part(mesh.assembled(mesh)), unit = identity(part.n);
                const Pencil pencil = ritz_pencil_create(mesh.from_arrays(scalar), nullptr);
                ritz_pencil_set_text(pencil, "elements", elements);
                check_pairs(solve(pencil, structure, "1e-12").solver, scalar, part, unit,
                            lowest(hermitian_values(part, unit)), 2e-12);
            }
}

TEST(a_pencil_with_a_negative_definite_b_is_hermitian_too) {
    const Structure plate = box(2, 13);
    const Structure model{plate.k.plus(-60, plate.m).scaled(-1), plate.m.scaled(-1)};
    std::vector<double> expected = lowest(plate.values);
    for (double &value : expected) value -= 60;
    const Pencil pencil = model.pencil();
    const auto [solver, remarks] = solve(pencil, "auto");
    check_pairs(solver, RITZ_REAL64, model.k, model.m, expected, 1e-9);
    CHECK(ritz_completeness(solver) == RITZ_PROVED);
    CHECK_CONTAINS(remarks, "negated");

    // Factors and solves are still those of the matrices that were given.
    const int n = model.k.n;
    int64_t negative = 0;
    ritz_pencil_factor(pencil, 0, 0, &negative);
    CHECK(negative == n - 3);
    const Vector x = random_vector(RITZ_REAL64, n, 1);
    std::vector<double> y = pack(RITZ_REAL64, model.k.times(x));
    ritz_pencil_solve(pencil, 1, y.data(), n, y.data(), n);
    CHECK_AT_MOST(distance(unpack(RITZ_REAL64, y.data(), n), x), 1e-9);
}

TEST(elements_of_a_negative_definite_b_are_negated_too) {
    const Mesh k = random_mesh(RITZ_REAL64, 12, true, 0, 1),
               m = random_mesh(RITZ_REAL64, 12, true, -9, 2);
    const Entries a = k.assembled(k), b = m.assembled(k);
    const Pencil pencil =
        ritz_pencil_create(k.from_arrays(RITZ_REAL64), m.from_arrays(RITZ_REAL64));
    check_pairs(solve(pencil, "auto").solver, RITZ_REAL64, a, b,
                lowest(hermitian_values(a.scaled(-1), b.scaled(-1))), 1e-9);
}
