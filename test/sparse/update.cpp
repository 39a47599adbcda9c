// A pencil that takes new values, as in a design loop.
#include "models.hpp"

using namespace models;

namespace {

Solver solve(ritz_pencil *pencil, int nev, const ritz_solver *last = nullptr) {
    Solver solver = ritz_pencil_solver(pencil, nev);
    for (int i = 0; last && i < ritz_pairs(last); ++i)
        ritz_start(solver, 1, ritz_vector(last, i), ritz_pencil_rows(pencil));
    while (const ritz_request *request = ritz_next(solver))
        ritz_pencil_answer(pencil, solver, request);
    return solver;
}

int update(ritz_pencil *pencil, const Structure &model, int scalar = RITZ_REAL64) {
    return ritz_pencil_update(pencil, model.k.handle(scalar), model.m.handle(scalar));
}

// Stiffer towards one side, and heavier towards the other
Structure graded(Structure model, double change) {
    for (int i = 0; i < model.k.n; ++i) {
        const double along = double(i) / model.k.n;
        model.k.add(i, i, change * along);
        model.m.add(i, i, 1e-3 * change * (1 - along));
    }
    return model;
}

void check_lowest(const ritz_solver *solver, int scalar, const Structure &model, int nev) {
    std::vector<double> expected = hermitian_values(model.k, model.m);
    expected.resize(nev);
    check_pairs(solver, scalar, model.k, model.m, expected, epsilon(scalar) > 1e-10 ? 2e-3 : 1e-7);
    CHECK(ritz_completeness(solver) != RITZ_UNKNOWN);
}

}  // namespace

TEST(an_updated_pencil_solves_the_new_problem_by_factors_or_by_multigrid) {
    for (const int scalar : kScalars)
        for (const char *preconditioner : {"none", "multigrid", "ssor"}) {
            const test::Context which(std::to_string(scalar) + ' ' + preconditioner);
            const Pencil pencil = box(2, 19).pencil(scalar);
            ritz_pencil_set_text(pencil, "preconditioner", preconditioner);
            Solver last = solve(pencil, 4);
            for (const double change : {0.01, 0.02, 5.0}) {  // the last needs a new cycle
                const Structure model = graded(box(2, 19), change);
                CHECK(update(pencil, model, scalar) == RITZ_OK);
                last = solve(pencil, 4, last);
                check_lowest(last, scalar, model, 4);
            }
        }
}

TEST(an_update_may_change_the_pattern_the_signs_and_the_structure) {
    Structure model = box(2, 19);
    const Pencil pencil = model.pencil();
    solve(pencil, 3);
    for (int i = 0; i < 100; i += 3) model.k.add_mirrored(i, model.k.n - 1 - i, 0.25);
    update(pencil, model);
    check_lowest(solve(pencil, 3), RITZ_REAL64, model, 3);

    const double lowest = hermitian_values(model.k, model.m)[0];
    update(pencil, {model.k.scaled(-1), model.m.scaled(-1)});
    CHECK_AT_MOST(std::abs(ritz_value(solve(pencil, 3), 0) / lowest - 1), 1e-8);

    int64_t negative = 0;
    Structure skew = model;
    skew.k.add(0, 1, 0.5);
    update(pencil, skew);
    CHECK(ritz_pencil_factor(pencil, lowest + 1, 0, &negative) == RITZ_OK && negative == -1);
    update(pencil, model);
    CHECK(ritz_pencil_factor(pencil, lowest + 1e-3, 0, &negative) == RITZ_OK && negative == 1);
}

TEST(an_update_keeps_the_null_space) {
    const Structure free = box(2, 19, true);
    const Pencil pencil = free.pencil();
    std::vector<int32_t> rows(free.k.n), columns(rows.size());
    for (int i = 0; i < free.k.n; ++i) rows[i] = i;
    const std::vector<double> ones(rows.size(), 1);
    ritz_pencil_set_nullspace(pencil, RITZ_REAL64, 1, free.k.n, rows.data(), columns.data(),
                              ones.data(), 0);
    for (const double factor : {1.0, 3.0}) {
        update(pencil, {free.k.scaled(factor), free.m});
        CHECK_AT_MOST(std::abs(ritz_value(solve(pencil, 2), 0) / factor / free.values[1] - 1),
                      1e-8);
    }
    std::vector<double> x = ones;
    update(pencil, free);
    CHECK(ritz_pencil_solve(pencil, 1, x.data(), free.k.n, x.data(), free.k.n) == RITZ_BAD_ORDER);
}

TEST(an_update_names_what_does_not_fit_and_ends_earlier_solvers) {
    const Structure model = box(2, 19);
    const auto says = [](const ritz_pencil *pencil, const char *words) {
        return std::string(ritz_pencil_message(pencil)).find(words) != std::string::npos;
    };
    const Pencil small = model.pencil(), single = model.pencil(), busy = model.pencil();
    CHECK(update(small, box(2, 5)) == RITZ_BAD_ARGUMENT && says(small, "16 rows"));
    CHECK(update(single, model, RITZ_REAL32) == RITZ_BAD_ARGUMENT && says(single, "scalar type"));

    const Solver earlier = ritz_pencil_solver(busy, 2);
    update(busy, graded(model, 1));
    const Solver later = ritz_pencil_solver(busy, 2);
    ritz_pencil_answer(busy, earlier, ritz_next(earlier));
    CHECK(!ritz_next(earlier) && ritz_status(earlier) == RITZ_BAD_ORDER);
    check_lowest(solve(busy, 2), RITZ_REAL64, graded(model, 1), 2);
}

// The couplings of the mass grow in small steps, until it has a negative eigenvalue.
TEST(small_updates_do_not_carry_a_definite_b_past_zero) {
    const Structure first = box(2, 10);
    const Entries couplings = first.m.plus(-first.m.dense()[0], identity(first.m.n));
    for (const int scalar : kScalars) {
        const Pencil pencil = first.pencil(scalar);
        int definite = 0, indefinite = 0;
        for (int step = 0; step < 120; ++step) {
            const Structure model{first.k, first.m.plus(0.004 * step, couplings)};
            const double lowest = hermitian_values(model.m, identity(model.m.n))[0];
            CHECK(update(pencil, model, scalar) == RITZ_OK);
            const Solver solver = ritz_pencil_solver(pencil, 1);
            const test::Context which(std::to_string(scalar) + " step " + std::to_string(step));
            CHECK((std::string(ritz_get_text(solver, "problem")) == "buckling") == (lowest < 0));
            ++(lowest > 0 ? definite : indefinite);
        }
        CHECK(definite > 50 && indefinite > 5);
    }
}

// A slender plane truss, held at one end, whose springs stiffen towards the other.
TEST(a_long_loop_teaches_multigrid_the_rotations) {
    constexpr int kLength = 120, kHeight = 12;
    const auto truss = [](double change) {
        Structure model{{2 * kLength * kHeight}, identity(2 * kLength * kHeight).scaled(7.8e-9)};
        for (int node = -kHeight; node < kLength * kHeight; ++node)
            for (const auto &[dx, dy] : {std::pair{1, 0}, {0, 1}, {1, 1}, {1, -1}}) {
                const int y = (node + kHeight) % kHeight, other = node + dx * kHeight + dy;
                if (y + dy < 0 || y + dy >= kHeight || other >= kLength * kHeight) continue;
                const int rows[] = {2 * node, 2 * node + 1, 2 * other, 2 * other + 1};
                const int stretch[] = {-dx, -dy, dx, dy};
                const double spring = 2.1e5 * (1 + change * node / (kLength * kHeight));
                for (int i = 0; i < 4; ++i)
                    for (int j = 0; j < 4; ++j)
                        if (rows[i] >= 0 && rows[j] >= 0)
                            model.k.add(rows[i], rows[j], spring * stretch[i] * stretch[j]);
            }
        return model;
    };
    for (const int scalar : {RITZ_REAL64, RITZ_COMPLEX128}) {
        const Pencil pencil = truss(0).pencil(scalar);
        ritz_pencil_set_text(pencil, "preconditioner", "multigrid");
        Solver last = solve(pencil, 3);
        std::vector<int64_t> cycles;
        for (int step = 1; step <= 4; ++step) {
            const Structure model = truss(0.01 * step);
            CHECK(update(pencil, model, scalar) == RITZ_OK);
            last = solve(pencil, 3, last);
            const Solver factored = solve(model.pencil(scalar), 3);
            check_pairs(last, scalar, model.k, model.m,
                        {ritz_value(factored, 0), ritz_value(factored, 1), ritz_value(factored, 2)},
                        1e-7);
            cycles.push_back(ritz_work(last, RITZ_PRECONDITION));
        }
        CHECK_AT_MOST(cycles[3], 0.7 * cycles[1]);
    }
}
