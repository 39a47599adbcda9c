// Method pase through a host of its own: a string on nested grids, with no preconditioner.
#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>
#include <vector>

#include "ritzpack.hpp"
#include "support/test.hpp"

namespace {

constexpr int kLevelJobs = RITZ_PROLONG | RITZ_RESTRICT | RITZ_COARSE_A | RITZ_COARSE_B;

using Solver = ritz::Solver<double>;

enum class Fault { kNone, kScaledRestriction, kScaledCoarseA, kRepeatedColumn };

// Finite differences on a line, with B = I. Each level has half the cells of the one above.
struct String {
    int cells;
    int levels;
    double lowered_by = 0;
    Fault fault = Fault::kNone;

    using Vector = std::vector<double>;
    int rows(int level) const { return (cells >> level) - 1; }
    double exact(int i) const {
        return 4 * std::pow(std::sin(std::numbers::pi * (i + 1) / (2 * cells)), 2) - lowered_by;
    }

    Vector prolong(int level, Vector x) const {
        if (fault == Fault::kRepeatedColumn && level == levels) x[0] += std::exchange(x[1], 0);
        Vector y(rows(level - 1));
        for (int j = 0; j < rows(level); ++j)
            for (int d = 0; d < 3; ++d) y[2 * j + d] += d == 1 ? x[j] : x[j] / 2;
        return y;
    }
    Vector restrict(int level, const Vector &x) const {
        Vector y(rows(level));
        for (int j = 0; j < rows(level); ++j) y[j] = x[2 * j + 1] + (x[2 * j] + x[2 * j + 2]) / 2;
        if (fault == Fault::kRepeatedColumn && level == levels) y[1] = y[0];
        return y;
    }
    Vector times(bool a, int level, const Vector &x) const {
        if (level > 0) return restrict(level, times(a, level - 1, prolong(level, x)));
        Vector y = x;
        for (int i = 0; a && i < rows(0); ++i)
            y[i] =
                (2 - lowered_by) * x[i] - (i > 0 ? x[i - 1] : 0) - (i + 1 < rows(0) ? x[i + 1] : 0);
        return y;
    }

    Solver solver(int nev) const {
        Solver made(RITZ_HERMITIAN, rows(0), nev);
        made.offer(RITZ_APPLY_A | kLevelJobs).set("method", "pase").set("tol", 1e-9);
        for (int level = 1; level <= levels; ++level) made.add_level(rows(level));
        return made;
    }

    Vector image(int job, int level, const Vector &x) const {
        if (job == RITZ_PROLONG) return prolong(level, x);
        if (job == RITZ_RESTRICT) return restrict(level, x);
        return times(job == RITZ_APPLY_A || job == RITZ_COARSE_A, level, x);
    }

    void answer(const ritz::Request<double> &r) const {
        const bool scaled = (fault == Fault::kScaledRestriction && r.job == RITZ_RESTRICT) ||
                            (fault == Fault::kScaledCoarseA && r.job == RITZ_COARSE_A);
        for (int j = 0; j < r.y.columns; ++j) {
            const Vector x(r.x.column(j).begin(), r.x.column(j).end());
            const Vector y = image(r.job, r.level, x);
            for (int i = 0; i < r.y.rows; ++i) r.y(i, j) = y.at(i) / (scaled ? 2 : 1);
        }
    }

    void run(Solver &made) const {
        for (const auto &request : made) answer(request);
    }

    void check(const Solver &made, int nev) const {
        const test::Context context(made.message());
        if (!CHECK(made.status() == RITZ_CONVERGED && made.pairs() == nev)) return;
        CHECK(made.completeness() == RITZ_CHECKED);
        for (int i = 0; i < nev; ++i)
            check_pair(i, made.value(i), Vector(made.vector(i).begin(), made.vector(i).end()));
    }

    void check_pair(int i, double value, const Vector &x) const {
        CHECK_AT_MOST(std::abs(value / exact(i) - 1), 1e-9);
        const Vector ax = times(true, 0, x);
        double square = 0, length = 0;
        for (int k = 0; k < rows(0); ++k) {
            square += std::pow(ax[k] - value * x[k], 2);
            length += x[k] * x[k];
        }
        CHECK_AT_MOST(std::abs(length - 1), 1e-9);
        CHECK_AT_MOST(std::sqrt(square), 1e-9 * std::abs(exact(i)));
    }
};

// Four handles in step stand for four processes. The first has no rows at all, and the second has
// fine ones only.
struct Team {
    static constexpr int kSize = 4;
    const String &string;
    std::vector<Solver> parts{};

    int start(int part, int level) const {
        const int starts[] = {0, 0, level == 0 ? 5 : 0, string.rows(level) / 3, string.rows(level)};
        return starts[part];
    }
    int rows(int part, int level) const { return start(part + 1, level) - start(part, level); }

    Team(const String &whole, int nev, const char *name, const char *value) : string(whole) {
        for (int p = 0; p < kSize; ++p) {
            Solver &part = parts.emplace_back(RITZ_HERMITIAN, rows(p, 0), nev);
            part.offer(RITZ_APPLY_A | RITZ_SUM | kLevelJobs).set("method", "pase").set("tol", 1e-9);
            part.set("first-row", start(p, 0)).set(name, value);
            for (int level = 1; level <= string.levels; ++level) part.add_level(rows(p, level));
        }
        for (const ritz_request *r[kSize];;) {
            for (int p = 0; p < kSize; ++p) r[p] = ritz_next(parts[p].handle());
            const bool in_step = std::all_of(r, r + kSize, [&](const ritz_request *own) {
                return own && r[0] && own->job == r[0]->job && own->columns == r[0]->columns &&
                       (own->job != RITZ_SUM || own->rows == r[0]->rows);
            });
            if (!in_step) return;
            for (int j = 0; j < r[0]->columns; ++j) answer(r, j);
        }
    }

    void answer(const ritz_request **r, int j) const {
        const bool sum = r[0]->job == RITZ_SUM;
        const auto y = [&](int p) { return static_cast<double *>(r[p]->y) + j * r[p]->ldy; };
        String::Vector whole(sum ? r[0]->rows : 0);
        for (int p = 0; p < kSize; ++p) {
            const double *x = static_cast<const double *>(r[p]->x) + j * r[p]->ldx;
            if (sum) std::transform(whole.begin(), whole.end(), y(p), whole.begin(), std::plus());
            if (!sum) whole.insert(whole.end(), x, x + r[p]->rows);
        }
        if (!sum) whole = string.image(r[0]->job, r[0]->level, whole);
        for (int p = 0, first = 0; p < kSize; first += sum ? 0 : r[p]->y_rows, ++p)
            std::copy_n(whole.data() + first, r[p]->y_rows, y(p));
    }

    void check(int nev) const {
        for (const Solver &part : parts) {
            const test::Context context(part.message());
            if (!CHECK(part.status() == RITZ_CONVERGED && part.pairs() == nev)) return;
            CHECK(part.completeness() == RITZ_CHECKED);
        }
        for (int i = 0; i < nev; ++i) {
            String::Vector x;
            for (const Solver &part : parts) {
                CHECK(part.value(i) == parts[0].value(i));
                x.insert(x.end(), part.vector(i).begin(), part.vector(i).end());
            }
            string.check_pair(i, parts[0].value(i), x);
        }
    }
};

void check_refusal(const String &string, Solver solver, int status, const char *words) {
    string.run(solver);
    CHECK(solver.status() == status);
    CHECK_CONTAINS(solver.message(), words);
}

}  // namespace

TEST(pase_needs_only_products_and_transfers) {
    const String string{1024, 3};
    for (const char *decoupling : {"a", "b", "b-a", "none"}) {
        const test::Context context(decoupling);
        Solver solver = string.solver(5);
        string.run(solver.set("decoupling", decoupling));
        string.check(solver, 5);
    }
}

TEST(pase_as_published_iterates_on_its_small_problems_and_needs_no_more_steps) {
    const String string{256, 2};
    const auto solve = [&](const char *variant, const char *name, const char *value) {
        Solver solver = string.solver(8);
        solver.set("variant", variant).set(name, value);
        string.run(solver);
        string.check(solver, 8);
        return std::pair(ritz_work(solver.handle(), RITZ_APPLY_A),
                         ritz_work(solver.handle(), RITZ_COARSE_B));
    };
    for (const auto &[name, value] : {std::pair{"decoupling", "a"},
                                      {"decoupling", "b"},
                                      {"decoupling", "b-a"},
                                      {"batch", "4"}}) {
        const test::Context context(std::string(name) + "=" + value);
        const auto tuned = solve("tuned", name, value), published = solve("published", name, value);
        CHECK_AT_MOST(published.first, 1.3 * double(tuned.first));
        CHECK(published.second > tuned.second);
    }
}

TEST(pase_runs_on_processes_that_share_only_sums) {
    const String string{256, 1};
    for (const auto &[name, value] : {std::pair{"decoupling", "a"},
                                      {"decoupling", "b"},
                                      {"decoupling", "b-a"},
                                      {"decoupling", "none"},
                                      {"batch", "4"}}) {
        const test::Context context(value);
        Team(string, 10, name, value).check(10);
    }
    const Team unplaced(string, 3, "first-row", "0");
    for (const Solver &part : unplaced.parts) CHECK_CONTAINS(part.message(), "\"first-row\"");
}

TEST(pase_shifts_an_indefinite_a) {
    const String string{512, 2, 1e-3};
    CHECK(string.exact(4) < 0 && string.exact(5) > 0);
    Solver solver = string.solver(8);
    string.run(solver);
    string.check(solver, 8);
}

TEST(pase_keeps_its_pairs_when_stopped_and_resumes_from_them) {
    const String string{512, 2};
    Solver first = string.solver(12);
    for (const auto &request : first) {
        string.answer(request);
        if (request.converged > 0) first.stop();
    }
    if (!CHECK(first.status() == RITZ_STOPPED && first.pairs() > 0)) return;
    Solver second = string.solver(14);
    string.run(second.start(first.pairs(), first.vector(0).data, first.rows()));
    string.check(second, 14);
}

TEST(pase_refuses_levels_that_do_not_match) {
    const String sound{256, 2};
    const auto with = [](Fault fault) { return String{256, 1, 0, fault}; };
    for (const auto &[fault, words] :
         {std::pair{Fault::kScaledRestriction, "is not the conjugate transpose"},
          {Fault::kScaledCoarseA, "the A of level 1 does not match"},
          {Fault::kRepeatedColumn, "level 1 is rank-deficient"}})
        check_refusal(with(fault), with(fault).solver(3), RITZ_BAD_PROBLEM, words);
    for (const int rows : {0, 63}) {
        Solver solver = sound.solver(3);
        solver.add_level(rows);
        check_refusal(sound, std::move(solver), RITZ_BAD_ARGUMENT,
                      "fewer than the 63 of the level above");
    }
    check_refusal(sound, sound.solver(60), RITZ_BAD_ARGUMENT, "the coarse space is too poor");
    check_refusal(sound, String{256, 0}.solver(3), RITZ_BAD_ARGUMENT, "call ritz_add_level");
}

TEST(pase_refuses_what_it_cannot_honour) {
    const String string{256, 2};
    const auto refuses = [&](const char *name, const char *value, const char *words) {
        Solver solver = string.solver(3);
        solver.set("batch", 2).set(name, value);
        check_refusal(string, std::move(solver), RITZ_BAD_ARGUMENT, words);
    };
    refuses("which", "largest", "finds the smallest values");
    refuses("basis", "40", "\"batch\" bounds its memory");
    refuses("method", "gcg", "belongs to method pase");
    Solver bare(RITZ_HERMITIAN, 255, 3);
    bare.offer(RITZ_APPLY_A).set("method", "pase");
    check_refusal(string, std::move(bare), RITZ_BAD_ARGUMENT, "method pase needs levels");
}
