// Method pase on the square and the cube, with levels from the grids and from aggregation.
#include <omp.h>

#include <algorithm>
#include <random>
#include <sstream>

#include "models.hpp"

using namespace models;

namespace {

struct Prolongation {
    int height = 1, width = 1;
    Entries entries{0, {0}, {0}, {1}};

    int add_to(ritz_pencil *pencil) const {
        return ritz_pencil_add_level(pencil, RITZ_COMPLEX128, width, std::ssize(entries.values),
                                     entries.rows.data(), entries.columns.data(),
                                     entries.values.data(), 0);
    }
};

// Multilinear interpolation to a grid with this many cells along each axis.
Prolongation interpolation(int dimensions, int cells, bool free = false) {
    if (dimensions == 0) return {};
    const Prolongation rest = interpolation(dimensions - 1, cells, free);
    const int ends = free ? 1 : -1;
    Prolongation p{rest.height * (cells + ends), rest.width * (cells / 2 + ends), {}};
    for (int j = 0; j < cells / 2 + ends; ++j)
        for (int d = -1; d <= 1; ++d)
            if (const int i = 2 * j + !free + d; i >= 0 && i < cells + ends)
                for (size_t k = 0; k < rest.entries.values.size(); ++k)
                    p.entries.add(i * rest.height + rest.entries.rows[k],
                                  j * rest.width + rest.entries.columns[k],
                                  rest.entries.values[k] * (d == 0 ? 1 : 0.5));
    return p;
}

struct Box : Structure {
    int dimensions, cells;
    bool free;

    Box(int d, int c, bool f = false) : Structure(box(d, c, f)), dimensions(d), cells(c), free(f) {}

    Pencil with_levels(int levels, int scalar = RITZ_REAL64) const {
        Pencil made = pencil(scalar);
        ritz_pencil_set_text(made, "preconditioner", "multigrid");
        for (int level = 0; level < levels; ++level)
            interpolation(dimensions, cells >> level, free).add_to(made);
        return made;
    }
    std::vector<double> lowest(int nev) const { return {values.begin(), values.begin() + nev}; }
};

struct Run {
    Solver solver;
    int steps = 0, first_level = 0, last_level = 0;
    std::vector<double> taken_values{};
    std::vector<Vector> taken_vectors{};

    // `options` are names and values in turn.
    Run(const Pencil &pencil, int nev, const std::string &options = "", int offers = 0)
        : solver(ritz_pencil_solver(pencil, nev)) {
        std::istringstream words("method pase " + options);
        for (std::string name, value; words >> name >> value;)
            ritz_set_text(solver, name.c_str(), value.c_str());
        ritz_offer(solver, offers);
        while (const ritz_request *request = ritz_next(solver)) {
            note(*request);
            ritz_pencil_answer(pencil, solver, request);
        }
    }

    void note(const ritz_request &r) {
        if (r.job == RITZ_COARSE_A) {
            steps = r.step;
            last_level = r.level;
            if (first_level == 0) first_level = r.level;
        }
        for (int j = 0; r.job == RITZ_TAKE_PAIRS && j < r.columns; ++j) {
            taken_values.push_back(r.values[2 * j]);
            taken_vectors.push_back(
                unpack(r.scalar, static_cast<const double *>(r.x) + j * r.ldx, r.rows));
        }
    }

    void check(const Box &model, int nev, int scalar = RITZ_REAL64) const {
        check_pairs(solver, scalar, model.k, model.m, model.lowest(nev),
                    epsilon(scalar) > 1e-10 ? 1e-4 : 1e-9);
        CHECK(ritz_completeness(solver) == RITZ_CHECKED);
    }
};

// A doubled pair would show here, and a lost one in the values.
void check_orthonormal(const Entries &b, const std::vector<Vector> &vectors) {
    double worst = 0;
    for (size_t j = 0; j < vectors.size(); ++j) {
        const Vector bx = b.times(vectors[j]);
        for (size_t i = 0; i <= j; ++i) {
            Number product = i == j ? -1 : 0;
            for (size_t k = 0; k < bx.size(); ++k) product += std::conj(vectors[i][k]) * bx[k];
            worst = std::max(worst, std::abs(product));
        }
    }
    CHECK_AT_MOST(worst, 1e-8);
}

}  // namespace

TEST(pase_matches_the_square_and_the_cube_with_every_decoupling) {
    for (const Box &model : {Box(2, 32), Box(3, 12)})
        for (const int levels : {2, 0})
            for (const std::string decoupling : {"a", "b", "b-a", "none"}) {
                const test::Context context(std::to_string(model.dimensions) + "-D, " +
                                            std::to_string(levels) + " levels, " + decoupling);
                Run(model.with_levels(levels), 10, "decoupling " + decoupling).check(model, 10);
            }
}

TEST(pase_works_in_every_scalar_type_and_in_extreme_units) {
    for (const int scalar : kScalars) {
        Box model(2, 24);
        if (is_complex(scalar)) {
            for (int i = 0; i + 1 < model.k.n; ++i) model.k.add_mirrored(i, i + 1, {0, 0.0625});
            model.values = hermitian_values(model.k, model.m);
        }
        for (const double unit : {1.0, epsilon(scalar) > 1e-10 ? 0x1p30 : 0x1p300}) {
            const test::Context context(std::to_string(scalar) + (unit > 1 ? " scaled" : ""));
            model.k = model.k.scaled(unit);
            model.m = model.m.scaled(unit);
            for (const char *options : {"", "batch 4"})
                Run(model.with_levels(1, scalar), 12, options).check(model, 12, scalar);
        }
    }
}

// On one thread, so that all grids have the same smoother: only large ones are cut into ranges.
TEST(pase_takes_no_more_steps_on_finer_grids) {
    const int usual = omp_get_max_threads();
    omp_set_num_threads(1);
    for (const bool geometric : {true, false}) {
        int most = 9;
        for (const int levels : {2, 3, 4}) {
            const Box model(2, 16 << levels);
            const test::Context context(std::to_string(model.cells) + (geometric ? " nested" : ""));
            const Run run(model.with_levels(geometric ? levels : 0), 6, "tol 1e-9");
            run.check(model, 6);
            CHECK(run.last_level == run.first_level);
            CHECK(run.steps >= 2);
            CHECK_AT_MOST(run.steps, most);
            if (levels == 2) most = run.steps;
        }
    }
    omp_set_num_threads(usual);
}

// Its levels are singular but for the shift, and so beyond the cycle's single precision.
TEST(pase_solves_a_free_square_on_deep_algebraic_levels) {
    const Box model(2, 160, true);
    Run(model.with_levels(0), 4).check(model, 4);
}

TEST(pase_finds_the_zero_of_a_free_square_and_negative_values) {
    Box model(2, 32, true);
    for (const double lowered_by : {0, 45}) {
        model.k = model.k.plus(-lowered_by, model.m);
        for (double &value : model.values) value -= lowered_by;
        for (const char *options : {"", "decoupling b", "batch 5"}) {
            const test::Context context(options + std::to_string(lowered_by));
            Run(model.with_levels(2), 13, options).check(model, 13);
        }
    }
}

// Of the two zeros, only the first square's constant lies in the coarse space.
TEST(pase_resolves_a_cluster_that_lies_partly_in_the_coarse_space) {
    const Box one(2, 16, true);
    Box model = one;
    Prolongation p = interpolation(2, 16, true);
    const Entries half = p.entries;
    model.k.n = model.m.n = 2 * one.k.n;
    for (const auto &[from, to] : {std::pair{&one.k, &model.k}, {&one.m, &model.m}})
        for (size_t e = 0; e < from->values.size(); ++e)
            to->add(one.k.n + from->rows[e], one.k.n + from->columns[e], from->values[e]);
    for (size_t e = 0; e < half.values.size(); ++e)
        p.entries.add(p.height + half.rows[e], p.width + half.columns[e],
                      half.values[e] * (half.rows[e] % 2 ? 0.99 : 1));
    p.width *= 2;
    model.values.insert(model.values.end(), one.values.begin(), one.values.end());
    std::ranges::sort(model.values);
    const Pencil pencil = model.pencil();
    p.add_to(pencil);
    for (const char *options : {"", "decoupling b"}) Run(pencil, 8, options).check(model, 8);
}

TEST(pase_says_so_when_no_level_will_do) {
    const Box model(1, 2048);
    const Pencil pencil = model.pencil();
    Prolongation end{2047, 40, {}};
    for (int j = 0; j < end.width; ++j) end.entries.add(j, j, 1);
    end.add_to(pencil);
    const Run run(pencil, 2, "inner-steps 1");
    CHECK(ritz_status(run.solver) == RITZ_NOT_CONVERGED);
    CHECK_CONTAINS(ritz_message(run.solver), "the coarse space of 40 rows is too poor");
}

TEST(pase_takes_a_finer_level_when_the_first_is_too_poor) {
    const Box model(2, 64);
    const Pencil pencil = model.with_levels(1);
    Prolongation corner{31 * 31, 400, {}};  // it sees less than half of the square
    for (int j = 0; j < corner.width; ++j) corner.entries.add(j, j, 1);
    corner.add_to(pencil);
    const Run run(pencil, 20);
    run.check(model, 20);
    CHECK(run.first_level == 2 && run.last_level == 1);
}

TEST(batches_neither_lose_nor_double_a_value_in_a_cluster) {
    for (const auto &[model, batch] :
         {std::pair{Box(3, 16), 14}, {Box(2, 40), 2}, {Box(2, 40), 9}}) {
        const test::Context context("batches of " + std::to_string(batch));
        const int nev = 28;
        CHECK(model.values[batch] - model.values[batch - 1] < 1e-9 * model.values[batch]);
        const Pencil pencil = model.with_levels(1);
        const std::string options = "batch " + std::to_string(batch);
        Run(pencil, nev, options).check(model, nev);

        const Run run(pencil, nev, options, RITZ_TAKE_PAIRS);
        CHECK(ritz_status(run.solver) == RITZ_CONVERGED && ritz_vector(run.solver, 0) == nullptr);
        CHECK(ritz_completeness(run.solver) == RITZ_CHECKED);
        const bool cut = model.values[nev] - model.values[nev - 1] < 1e-9 * model.values[nev];
        CHECK(cut == ((ritz_remarks(run.solver, nev - 1) & RITZ_CUT_CLUSTER) != 0));
        if (!CHECK(run.taken_values.size() == size_t(nev))) continue;
        for (int i = 0; i < nev; ++i) {
            const double value = run.taken_values[i];
            const Vector &x = run.taken_vectors[i];
            CHECK(value == ritz_value(run.solver, i));
            CHECK_AT_MOST(std::abs(value / model.values[i] - 1), 1e-10);
            CHECK_AT_MOST(norm(model.k.plus(-value, model.m).times(x)) / norm(model.m.times(x)),
                          2e-10 * value);
        }
        check_orthonormal(model.m, run.taken_vectors);
    }
}

// The extra unknowns touch nothing else, and no level holds them.
TEST(pase_fetches_values_that_the_coarse_space_hides) {
    Box model(2, 40);
    const int nev = 30, n = model.k.n;
    const std::vector<double> hidden{model.values[17] + 0.5, model.values[nev - 2]};
    for (const double value : hidden) {
        const int i = model.k.n++;
        model.m.n = model.k.n;
        model.k.add(i, i, value / n);
        model.m.add(i, i, 1.0 / n);
        model.values.push_back(value);
    }
    std::ranges::sort(model.values);
    const Pencil pencil = model.with_levels(1);
    for (const char *options : {"", "batch 5"}) {
        const test::Context context(options);
        const Run run(pencil, nev, options);
        run.check(model, nev);
        CHECK((ritz_remarks(run.solver, nev - 1) & RITZ_CUT_CLUSTER) != 0);
    }
}

TEST(pase_matches_lapack_under_random_potentials) {
    const char *decouplings[] = {"a", "b", "b-a"};
    std::mt19937 random(5);
    for (int trial = 0; trial < 12; ++trial) {
        const test::Context context("trial " + std::to_string(trial));
        Box model(2, 18, trial % 2 == 1);
        const double depth = std::pow(4.0, trial % 4) / 64;
        for (int i = 0; i < model.k.n; ++i)
            model.k.add(i, i, depth * (int(random() % 200) - 100) / 100);
        model.values = hermitian_values(model.k, model.m);
        const int nev = 1 + random() % 18, batch = 1 + random() % 6;
        const std::string options = std::string("decoupling ") + decouplings[trial % 3];
        const Pencil pencil = model.with_levels(1);
        Run(pencil, nev, options).check(model, nev);
        const Run run(pencil, nev, options + " batch " + std::to_string(batch), RITZ_TAKE_PAIRS);
        const test::Context message(ritz_message(run.solver));
        if (!CHECK(run.taken_values.size() == size_t(nev))) continue;
        for (int i = 0; i < nev; ++i)
            CHECK_AT_MOST(std::abs(run.taken_values[i] - model.values[i]), 1e-8);
    }
}

TEST(bad_prolongations_are_refused) {
    const Box model(2, 16);
    const auto refuses = [&](const std::vector<Prolongation> &levels, int status,
                             const char *words) {
        const Pencil pencil = model.pencil();
        for (const Prolongation &p : levels) p.add_to(pencil);
        const Run run(pencil, 2);
        CHECK(ritz_status(run.solver) == status);
        CHECK_CONTAINS(ritz_message(run.solver), words);
    };
    const Prolongation good = interpolation(2, 16);
    Prolongation unused = good, dependent = good;
    ++unused.width;
    ++dependent.width;
    for (size_t k = 0; k < good.entries.values.size(); ++k)
        if (good.entries.columns[k] < 2)
            dependent.entries.add(good.entries.rows[k], good.width, good.entries.values[k]);
    refuses({unused}, RITZ_BAD_PROBLEM, "50 columns, but rank 49");
    refuses({dependent}, RITZ_BAD_PROBLEM, "50 columns, but rank 49");
    refuses({good, good}, RITZ_BAD_ARGUMENT, "fewer than the 49 unknowns");
    refuses({interpolation(2, 18)}, RITZ_BAD_ARGUMENT,
            "the prolongation from level 1 is 225 by 64");
    refuses({}, RITZ_BAD_ARGUMENT, "\"preconditioner\" is multigrid");
}
