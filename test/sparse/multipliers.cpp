// Unknowns without mass: redundant constraints, buckling with multipliers, and token masses.
#include <algorithm>
#include <array>
#include <cfloat>
#include <cmath>
#include <random>

#include "mesh.hpp"

using namespace models;

namespace {

using Constraint = std::vector<std::pair<int, Number>>;
using Constraints = std::vector<Constraint>;

// `left` scales the constraints' equations, which makes the pencil general unless it is 1.
Structure constrained(Structure model, const Constraints &constraints, Number left = 1) {
    for (const Constraint &constraint : constraints) {
        const int multiplier = model.k.n++;
        for (const auto &[i, weight] : constraint) {
            model.k.add(multiplier, i, left * weight);
            model.k.add(i, multiplier, std::conj(weight));
        }
    }
    model.m.n = model.k.n;
    return model;
}

// Independent, since constraint k is the only one whose largest weight is on unknown 2k. Each also
// names its neighbours' unknowns, so that none has one to itself.
Constraints chain(int count, int scalar, unsigned seed) {
    const Vector weights = random_vector(scalar, 3 * size_t(count), seed);
    Constraints constraints;
    for (int k = 0; k < count; ++k)
        constraints.push_back({{2 * k, 4.0 + weights[3 * k]},
                               {2 * ((k + 1) % count), weights[3 * k + 1]},
                               {2 * ((k + 2) % count), weights[3 * k + 2]}});
    return constraints;
}

// Adds combinations of two constraints, off by `noise`. Then gives each its own unit, and shuffles.
Constraints with_redundant(Constraints constraints, int count, double noise, double decades,
                           unsigned seed) {
    std::mt19937 random(seed);
    std::uniform_real_distribution<double> any(-1, 1);
    const size_t given = constraints.size();
    for (int k = 0; k < count; ++k) {
        Constraint sum;
        const size_t first = random() % given;
        for (const size_t part : {first, (first + 1) % given}) {
            const double factor = 2 + any(random);
            for (const auto &[i, weight] : constraints[part])
                sum.emplace_back(i, factor * weight * (1 + noise * any(random)));
            if (k % 3 == 0) break;
        }
        constraints.push_back(sum);
    }
    for (Constraint &constraint : constraints) {
        const double unit = std::pow(10, decades * any(random));
        for (auto &term : constraint) term.second *= unit;
    }
    std::ranges::shuffle(constraints, random);
    return constraints;
}

// By dense LAPACK, in the order of their moduli
std::vector<double> smallest_values(const Structure &model, size_t count) {
    Vector all = general_values(model.k, model.m);
    std::ranges::sort(all, {}, [](Number value) { return std::abs(value); });
    std::vector<double> values(count);
    for (size_t i = 0; i < count; ++i) values[i] = all[i].real();
    return values;
}

Solver solved(const Pencil &pencil, int nev, const char *which = "auto") {
    Solver solver = ritz_pencil_solver(pencil, nev);
    ritz_set_text(solver, "which", which);
    while (const ritz_request *request = ritz_next(solver))
        ritz_pencil_answer(pencil, solver, request);
    return solver;
}

void check_values(const Solver &solver, const std::vector<double> &expected, double tolerance) {
    const test::Context message(ritz_message(solver));
    if (!CHECK(ritz_status(solver) == RITZ_CONVERGED)) return;
    for (size_t i = 0; i < expected.size(); ++i)
        CHECK_AT_MOST(std::abs(ritz_value(solver, int64_t(i)) / expected[i] - 1), tolerance);
}

void check_count(const Pencil &pencil, int redundant) {
    const std::string message = ritz_pencil_message(pencil);
    const test::Context context(message);
    CHECK(message.starts_with(redundant > 0 ? std::to_string(redundant) + " constraint"
                                            : "no error"));
}

Matrix as_elements(const Entries &entries, int scalar) {
    Mesh mesh{entries.n};
    for (size_t k = 0; k < entries.values.size(); ++k) {
        const int i = entries.rows[k], j = entries.columns[k];
        mesh.elements.push_back(i == j ? Mesh::Element{{i}, {entries.values[k]}}
                                       : Mesh::Element{{i, j}, {0, 0, entries.values[k], 0}});
    }
    return mesh.from_arrays(scalar);
}

}  // namespace

TEST(redundant_constraints_leave_the_values_and_the_inertia_of_the_others) {
    for (unsigned seed = 0; seed < 36; ++seed) {
        const test::Context which("seed " + std::to_string(seed));
        const int scalar = kScalars[seed % 4], given = seed % 3 == 0 ? 5 : 30;
        const int redundant = std::array{0, 1, 2, 7, 40}[seed % 5];
        const bool single = epsilon(scalar) > 1e-10;
        const Structure plate = box(2, seed % 3 == 0 ? 6 : 13);
        const Constraints sound = chain(given, scalar, seed);
        const std::vector<double> expected = smallest_values(constrained(plate, sound), 4);
        const double noise = single ? 0 : std::array{0.0, 1e-13, 1e-10}[seed / 4 % 3];
        const Structure model =
            constrained(plate, with_redundant(sound, redundant, noise, single ? 3 : 9, seed));
        const Pencil pencil = model.pencil(scalar);
        const Solver solver = solved(pencil, 3);
        check_count(pencil, redundant);
        check_values(solver, {expected.begin(), expected.begin() + 3}, single ? 1e-4 : 1e-8);
        CHECK(ritz_completeness(solver) == RITZ_PROVED);
        int64_t negative = -1;
        ritz_pencil_factor(pencil, (expected[2] + expected[3]) / 2, 0, &negative);
        CHECK(negative == given + 3);
    }
}

TEST(redundant_constraints_are_found_in_elements_and_in_general_pencils) {
    const Structure plate = box(2, 13);
    const Constraints sound = chain(12, RITZ_REAL64, 1);
    const std::vector<double> expected = smallest_values(constrained(plate, sound), 3);
    for (const double left : {1.0, -1e6})
        for (const std::string way : {"entries", "assembled", "elemental"}) {
            const test::Context which(way + ", " + std::to_string(left));
            const Structure model = constrained(plate, with_redundant(sound, 3, 0, 2, 5), left);
            const Pencil pencil =
                way == "entries" ? model.pencil()
                                 : Pencil(ritz_pencil_create(as_elements(model.k, RITZ_REAL64),
                                                             as_elements(model.m, RITZ_REAL64)));
            if (way != "entries") ritz_pencil_set_text(pencil, "elements", way.c_str());
            const Solver solver = solved(pencil, 3, "smallest-magnitude");
            check_count(pencil, 3);
            check_values(solver, expected, 1e-8);
            if (left == 1) check_pairs(solver, RITZ_REAL64, model.k, model.m, expected, 1e-7);
        }
}

// The differences round a ring add up to zero, as the divergences in a closed box do. The same
// holds if the multipliers are stabilised by a Laplacian.
TEST(a_constant_multiplier_is_redundant_with_and_without_stabilisation) {
    constexpr int kRing = 40;
    const Structure plate = box(2, 13);
    Constraints ring;
    for (int k = 0; k < kRing; ++k) ring.push_back({{3 * k, 1}, {3 * ((k + 1) % kRing), -1}});
    for (const double stabilisation : {0.0, 0.01}) {
        Structure whole = constrained(plate, ring);
        Structure pinned = constrained(plate, {ring.begin(), ring.end() - 1});
        for (Structure *model : {&whole, &pinned})
            for (int i = plate.k.n; i < model->k.n; ++i) {
                const bool on_end = i == plate.k.n || i == whole.k.n - 1;
                model->k.add(i, i, -stabilisation * (on_end ? 1 : 2));
                if (i > plate.k.n) model->k.add_mirrored(i, i - 1, stabilisation);
            }
        const Pencil pencil = whole.pencil();
        check_values(solved(pencil, 3), smallest_values(pinned, 3), 1e-8);
        check_count(pencil, 1);
    }
}

TEST(constraints_that_are_only_nearly_parallel_are_all_kept) {
    const Structure plate = box(2, 13);
    const std::vector<double> expected =
        smallest_values(constrained(plate, {{{60, 1}}, {{70, 1}}}), 3);
    const Pencil pencil = constrained(plate, {{{60, 1}, {70, 1}}, {{60, 1}, {70, 1.001}}}).pencil();
    check_values(solved(pencil, 3), expected, 1e-8);
    check_count(pencil, 0);
}

TEST(buckling_is_hermitian_if_the_stiffness_is_definite_on_the_constraints) {
    Structure free = box(2, 9, true);
    std::vector<double> loads(free.k.n);
    for (size_t i = 0; i < loads.size(); ++i) loads[i] = i % 3 == 0 ? -1 : 1;
    free.m = diagonal(loads);
    const auto problem = [](const Structure &model) {
        return std::string(ritz_get_text(Solver(ritz_pencil_solver(model.pencil(), 2)), "problem"));
    };
    const Constraints supports = chain(6, RITZ_REAL64, 2);
    CHECK(problem(constrained(free, supports)) == "buckling");
    CHECK(problem(constrained(free, with_redundant(supports, 2, 0, 1, 3))) == "buckling");
    CHECK(problem(constrained(free, {{{0, 1}, {1, -1}}})) != "buckling");  // it can still slide
    CHECK(problem(constrained({free.k.plus(-1, identity(free.k.n)), free.m}, supports)) !=
          "buckling");

    // Each value between 0 and the shift adds a negative eigenvalue to those of the multipliers.
    const Structure model = constrained(free, supports);
    const Vector values = general_values(model.k, model.m);
    const Pencil pencil = model.pencil();
    for (const double shift : {0.0, 0.7, -0.7, 2.1}) {
        int64_t negative = -1;
        ritz_pencil_factor(pencil, shift, 0, &negative);
        CHECK(negative == 6 + std::ranges::count_if(values, [&](Number value) {
                              return value.real() * shift > 0 && std::abs(value) < std::abs(shift);
                          }));
    }
}

TEST(the_smallest_number_as_a_mass_is_no_mass) {
    const Structure plate = box(2, 13);
    for (const int scalar : kScalars)
        for (const bool elements : {false, true}) {
            const test::Context which(std::to_string(scalar) + (elements ? ", elements" : ""));
            const bool single = epsilon(scalar) > 1e-10;
            Structure model = plate;
            model.k.n = model.m.n = plate.k.n + 200;  // more than the others
            for (int i = plate.k.n; i < model.k.n; ++i) {
                model.k.add(i, i, 1);
                model.m.add(i, i, single ? FLT_MIN : DBL_MIN);
            }
            const Pencil pencil = elements
                                      ? Pencil(ritz_pencil_create(as_elements(model.k, scalar),
                                                                  as_elements(model.m, scalar)))
                                      : model.pencil(scalar);
            const Solver solver = solved(pencil, 4);
            check_values(solver, {plate.values.begin(), plate.values.begin() + 4},
                         single ? 1e-4 : 1e-9);
            CHECK(ritz_completeness(solver) == RITZ_PROVED);
            CHECK_CONTAINS(ritz_pencil_message(pencil), "200 masses");
        }
}

TEST(a_row_in_tiny_units_keeps_its_mass) {
    const Pencil pencil = Structure{diagonal({2, 3, 1e-200}), diagonal({1, 1, 1e-200})}.pencil();
    int64_t negative = -1;
    ritz_pencil_factor(pencil, 1.5, 0, &negative);
    CHECK(negative == 1);
}
