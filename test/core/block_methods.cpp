// The preconditioned methods on vectors that are long enough for the sampled pass.
#include "core/pencils.hpp"
#include "support/test.hpp"

using namespace test;

namespace {

constexpr int kOrder = 4096;

// A = D H L H D^H and B = D D^H, where L holds the eigenvalues and D is diagonal. H is the
// Walsh-Hadamard transform, which spreads each mode over all rows, or else the identity.
struct Pencil {
    int scalar;
    bool spread;
    Numbers values = Numbers(kOrder), d = Numbers(kOrder), flaws = Numbers(kOrder);

    Pencil(int type, bool spreads, double grading) : scalar(type), spread(spreads) {
        Random random(5);
        for (int i = 0; i < kOrder; ++i) {
            values[i] = std::pow(i + 1, 2.0 / 3);
            d[i] = std::polar(std::pow(grading, random.uniform(-1, 0)),
                              is_real(type) ? 0 : random.uniform(0, 6));
            flaws[i] = random.uniform(0.7, 1.3);
        }
    }

    void mix(Number *x) const {
        for (int half = 1; spread && half < kOrder; half *= 2)
            for (int i = 0; i < kOrder; ++i) {
                if ((i & half) != 0) continue;
                const Number sum = x[i] + x[i + half], difference = x[i] - x[i + half];
                x[i] = sum * M_SQRT1_2;
                x[i + half] = difference * M_SQRT1_2;
            }
    }

    Dense apply(int job, Dense block) const {
        const bool inverse = job == RITZ_PRECONDITION;
        for (int j = 0; j < block.cols; ++j) {
            Number *x = &block(0, j);
            for (int i = 0; i < kOrder; ++i) x[i] *= inverse ? 1.0 / d[i] : std::conj(d[i]);
            if (job != RITZ_APPLY_B) {
                mix(x);
                for (int i = 0; i < kOrder; ++i) x[i] *= inverse ? flaws[i] / values[i] : values[i];
                mix(x);
            }
            for (int i = 0; i < kOrder; ++i) x[i] *= inverse ? 1.0 / std::conj(d[i]) : d[i];
        }
        return block;
    }

    struct Run {
        Solver solver;
        int passes = 0, steps = 0;  // products with B between a preconditioner and a product with A
    };

    Run solve(int nev, const std::string &options, const Dense &start = {}) const {
        Run run{make_solver(scalar, RITZ_HERMITIAN, kOrder, nev,
                            RITZ_APPLY_A | RITZ_APPLY_B | RITZ_PRECONDITION, options)};
        if (start.cols > 0) ritz_start(run.solver.get(), start.cols, start.entries.data(), kOrder);
        bool expanding = false;
        while (const ritz_request *request = ritz_next(run.solver.get())) {
            const Dense x = read_block(scalar, request->x, kOrder, request->columns, request->ldx);
            write_block(apply(request->job, x), scalar, request->y, request->ldy);
            if (request->job != RITZ_APPLY_B) expanding = request->job == RITZ_PRECONDITION;
            if (request->converged == nev) continue;  // the check has no such passes
            run.steps += request->job == RITZ_PRECONDITION;
            run.passes += expanding && request->job == RITZ_APPLY_B;
        }
        return run;
    }

    void check(const Solver &solver, int nev, double tol) const {
        check_result(solver, RITZ_CHECKED, values, nev, {"smallest"}, tol);
        const Dense x = vectors_of(solver), bx = apply(RITZ_APPLY_B, x);
        const Dense r = apply(RITZ_APPLY_A, x) - bx * diagonal(values_of(solver));
        for (int j = 0; j < x.cols; ++j)
            CHECK_AT_MOST(norm(column(r, j)),
                          1.1 * tol * values_of(solver)[j].real() * norm(column(bx, j)));
        CHECK_AT_MOST(norm(adjoint(x) * bx - identity(x.cols)), is_single(scalar) ? 2e-5 : 4e-14);
    }
};

}  // namespace

TEST(a_step_on_long_vectors_takes_one_full_pass) {
    for (const int scalar : kScalars) {
        const Context context("scalar " + std::to_string(scalar));
        const Pencil pencil(scalar, true, 1.2);
        const bool single = is_single(scalar);  // its residuals end at about 5e-4, by rounding
        const auto run =
            pencil.solve(3, single ? "method=lobpcg tol=1e-3" : "method=lobpcg tol=1e-10");
        pencil.check(run.solver, 3, single ? 1e-3 : 1e-10);
        CHECK_AT_MOST(run.passes, 1.2 * run.steps);
    }
}

TEST(costly_products_with_b_are_kept_and_not_repeated) {
    for (const int scalar : {RITZ_REAL64, RITZ_COMPLEX128})
        for (const std::string method : {"lobpcg", "brqmin"}) {
            const Context context(method + " in type " + std::to_string(scalar));
            const Pencil pencil(scalar, true, 30);
            const std::string options = "tol=1e-9 products=costly method=" + method;
            pencil.check(pencil.solve(5, options).solver, 5, 1e-9);
            const Solver solver = pencil.solve(5, options + " completeness=off").solver;
            CHECK_AT_MOST(ritz_work(solver.get(), RITZ_APPLY_B),
                          2 * ritz_work(solver.get(), RITZ_APPLY_A));
        }
}

TEST(a_sample_that_misses_the_modes_or_their_weights_does_no_harm) {
    for (const std::string method : {"lobpcg", "brqmin", "gcg", "jd block=4"})
        for (const bool spread : {false, true}) {
            const Context context(method + (spread ? " graded" : " local"));
            const Pencil pencil(RITZ_REAL64, spread, spread ? 300 : 1);
            pencil.check(pencil.solve(3, "tol=1e-9 method=" + method).solver, 3, 1e-9);
        }
}

// The start is zero on the row of one mode, and so is all that the first search makes of it.
TEST(the_check_finds_what_the_search_could_not_see) {
    constexpr int kPairs = 5, kHidden = 100;
    Pencil pencil(RITZ_COMPLEX128, false, 1);
    Dense start = Random(6).matrix(kOrder, kPairs + 2, false);
    for (int j = 0; j < start.cols; ++j) start(kHidden, j) = 0;
    const Number last = pencil.values[kPairs - 1];
    for (const std::string method : {"lobpcg", "brqmin", "gcg"})
        for (const double below : {0.9, 1e-2, 1e-7, 0.0}) {
            const Context context(method + " " + std::to_string(below));
            pencil.values[kHidden] = last * (1 - below);
            const Solver solver = pencil.solve(kPairs, "tol=1e-10 method=" + method, start).solver;
            pencil.check(solver, kPairs, 1e-10);
            CHECK(((ritz_remarks(solver.get(), kPairs - 1) & RITZ_CUT_CLUSTER) != 0) ==
                  (below == 0));
        }
}
