// Singular values of matrices that are made from them. RITZ_TRIALS sets the number of random
// trials, and RITZ_FIRST_TRIAL the first.
#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <iomanip>
#include <sstream>

#include "core/pencils.hpp"
#include "support/test.hpp"

using namespace test;

namespace {

constexpr int kBothProducts = RITZ_APPLY_A | RITZ_ADJOINT;
constexpr int kAugmentedFactors = kBothProducts | RITZ_FACTOR | RITZ_SOLVE;

Dense augmented(const Dense &a) {
    Dense h(a.rows + a.cols, a.rows + a.cols);
    for (int j = 0; j < a.cols; ++j)
        for (int i = 0; i < a.rows; ++i) h(a.rows + j, i) = std::conj(h(i, a.rows + j) = a(i, j));
    return h;
}

// Unless it is `mixed`, its rows and columns are those of the diagonal, and the others exactly
// zero.
Dense with_values(Random &random, int m, int n, const Numbers &values, bool real,
                  bool mixed = true) {
    Dense a(m, n);
    for (int i = 0; i < std::min(m, n); ++i) a(i, i) = values[i];
    return mixed ? random.unitary(m, real) * a * random.unitary(n, real) : a;
}

// It takes one vector at a time.
struct RectangleHost {
    RectangleHost(int type, const Dense &matrix)
        : scalar(type),
          a(matrix),
          transposed(adjoint(matrix)),
          factors(type, RITZ_HERMITIAN, augmented(matrix)) {}

    Solver start(int nev, int offers, const std::string &options) const {
        Solver solver(ritz_create_svd(scalar, a.rows, a.cols, nev), ritz_destroy);
        ritz_offer(solver.get(), offers);
        std::istringstream words(options);
        for (std::string word; words >> word;)
            ritz_set_text(solver.get(), word.substr(0, word.find('=')).c_str(),
                          word.substr(word.find('=') + 1).c_str());
        return solver;
    }

    void answer(ritz_solver *solver, const ritz_request &r) {
        if (r.job == RITZ_FACTOR || r.job == RITZ_SOLVE) return factors.answer(solver, r);
        if (r.job == RITZ_PROGRESS) return;
        const Dense &matrix = r.job == RITZ_PRECONDITION ? preconditioner
                              : r.adjoint                ? transposed
                                                         : a;
        CHECK(r.rows == matrix.cols && r.y_rows == matrix.rows);
        write_block(matrix * read_block(scalar, r.x, r.rows, r.columns, r.ldx), scalar, r.y, r.ldy);
    }

    Solver finish(Solver solver) {
        while (const ritz_request *request = ritz_next(solver.get()))
            answer(solver.get(), *request);
        return solver;
    }
    Solver solve(int nev, int offers, const std::string &options) {
        return finish(start(nev, offers, options));
    }

    // Both sets of vectors are orthonormal, and the residuals are as small as the solver says.
    void check_triplets(const Solver &solver, double size) const {
        const ritz_solver *s = solver.get();
        const double epsilon = is_single(scalar) ? 1.2e-7 : 2.3e-16;
        const int count = int(ritz_pairs(s));
        if (count == 0) return;
        const Dense v = read_block(scalar, ritz_vectors(s), a.cols, count, a.cols);
        const Dense u = read_block(scalar, ritz_left_vector(s, 0), a.rows, count, a.rows);
        CHECK_AT_MOST(norm(adjoint(v) * v - identity(count)), 1000 * epsilon);
        CHECK_AT_MOST(norm(adjoint(u) * u - identity(count)), 1000 * epsilon);
        for (int i = 0; i < count; ++i) {
            const double value = ritz_value(s, i), tol = std::atof(ritz_get_text(s, "tol"));
            const double residual =
                std::max(norm((1 / size) * (a * column(v, i) - value * column(u, i))),
                         norm((1 / size) * (transposed * column(u, i) - value * column(v, i))));
            CHECK_AT_MOST(residual, ritz_error(s, i) / size + 10 * epsilon);
            CHECK_AT_MOST(residual, (ritz_remarks(s, i) & RITZ_AT_ROUNDING) != 0
                                        ? 1010 * epsilon
                                        : tol * value / size + 10 * epsilon);
        }
    }

    int scalar;
    Dense a, transposed, preconditioner;
    DenseHost factors;
};

Numbers steadily_falling(int count) {
    Numbers values;
    for (int i = 0; i < count; ++i) values.emplace_back(1 - 0.9 * i / count);
    return values;
}

enum Spectrum { kSpread, kMultiple, kDeficient, kGraded, kTinyOnes, kClustered, kSpectra };

Numbers draw_spectrum(Random &random, Spectrum kind, int count, bool single) {
    Numbers values{1};
    while (int(values.size()) < count) {
        const double any = random.uniform(0.05, 1), digits = single ? 5 : 14;
        const bool rare = random.below(count) < 5;
        values.emplace_back(kind == kMultiple && random.below(3) > 0 ? values.back()
                            : kind == kDeficient && (rare || (count % 3 == 0 && values.size() > 4))
                                ? 0
                            : kind == kGraded ? std::pow(10, -random.uniform(0, digits / 2))
                            : kind == kTinyOnes && rare ? std::pow(10, -random.uniform(2, digits))
                            : kind == kClustered && random.below(2) > 0
                                ? values.back() * (1 - std::pow(10, -random.uniform(3, digits)))
                                : any);
    }
    return values;
}

// Gives whether it claims a result.
bool run_trial(int seed, bool tells) {
    Random random(seed);
    const int scalar = kScalars[random.below(5) == 0 ? 2 + random.below(2) : random.below(3) / 2];
    const auto kind = Spectrum(random.below(kSpectra));
    const int least = 12 + random.below(70),
              most = least + (random.below(3) == 0 ? 0 : random.below(50));
    const bool is_wide = random.below(2) == 0, single = is_single(scalar);
    const double unit =
        std::pow(10, random.below(3) > 0 ? 0 : (single ? 15 : 100) * random.uniform(-1, 1));
    const Numbers values = draw_spectrum(random, kind, least, single);
    RectangleHost host(
        scalar, unit * with_values(random, is_wide ? least : most, is_wide ? most : least, values,
                                   is_real(scalar), random.below(5) > 0));

    const int end = random.below(3), help = random.below(4), nev = 1 + random.below(8);
    const Order order{end == 0   ? "largest"
                      : end == 1 ? "smallest"
                                 : "nearest",
                      end < 2                ? 0
                      : random.below(3) == 0 ? values[random.below(least)]
                                             : random.uniform(0, 1)};
    std::ostringstream options;
    options << std::setprecision(17) << "which=" << order.which;
    if (end == 2) options << " target=" << unit * order.target.real();
    options << (random.below(8) == 0  ? " method=dense"
                : help < 2 && end > 0 ? " method=gkd"
                                      : " method=golub-kahan");
    if (random.below(4) == 0) options << (single ? " tol=1e-3" : " tol=1e-6");
    if (random.below(4) == 0) options << " basis=" << nev + 20;
    host.factors.reports_inertia = help == 0;
    const std::string description = "trial " + std::to_string(seed) + ": scalar " +
                                    std::to_string(scalar) + ", kind " + std::to_string(kind) +
                                    ", " + std::to_string(host.a.rows) + " by " +
                                    std::to_string(host.a.cols) + ", help " + std::to_string(help) +
                                    ", nev " + std::to_string(nev) + " " + options.str();
    const Context context(description);

    const Solver solver =
        host.solve(nev, help < 2 ? kAugmentedFactors : kBothProducts, options.str());
    const ritz_solver *s = solver.get();
    CHECK(ritz_status(s) > 0);
    host.check_triplets(solver, unit);
    if (tells && ritz_completeness(s) == RITZ_UNKNOWN)
        std::printf("%s: %s\n", description.c_str(), ritz_message(s));
    if (ritz_completeness(s) == RITZ_UNKNOWN) return false;

    std::vector<double> keys;
    for (const Number value : values) keys.push_back(order.key(value));
    std::ranges::sort(keys);
    const double rounding = single ? 2e-6 : 1e-14, tol = std::atof(ritz_get_text(s, "tol"));
    const double last = ritz_value(s, nev - 1) / unit,
                 slack = tol * last + 3 * ritz_error(s, nev - 1) / unit + 10 * rounding;
    for (int i = 0; i < nev && CHECK(ritz_pairs(s) == nev); ++i) {
        const double error = ritz_error(s, i) / unit + rounding;
        CHECK_AT_MOST(std::abs(order.key(ritz_value(s, i) / unit) - keys[i]),
                      error + (keys[nev - 1] - keys[i] < slack ? slack : 0));
    }
    return true;
}

}  // namespace

TEST(random_singular_values_get_no_false_claim) {
    const int first = from_environment("RITZ_FIRST_TRIAL", 0),
              trials = from_environment("RITZ_TRIALS", 120);
    const bool tells = std::getenv("RITZ_TRIALS") != nullptr;
    int claims = 0;
    for (int seed = first; seed < first + trials; ++seed) claims += run_trial(seed, tells);
    if (tells) std::printf("%d of %d claimed\n", claims, trials);
    CHECK_AT_MOST(trials - claims, 0.03 * trials);
}

TEST(small_singular_values_are_accurate_to_the_rounding_of_the_matrix_itself) {
    Numbers values = steadily_falling(90);
    values[0] = 1e-12, values[1] = values[2] = 1e-9, values[3] = 0;
    Random random(1);
    for (const auto &[m, n] : {std::pair(90, 90), {130, 90}, {90, 130}})
        for (const int offers : {kBothProducts, kAugmentedFactors}) {
            const Context context(std::to_string(m) + " rows, offers " + std::to_string(offers));
            RectangleHost host(RITZ_REAL64, 3e7 * with_values(random, m, n, values, true));
            const Solver solver = host.solve(4, offers, "which=smallest basis=40");
            CHECK(ritz_completeness(solver.get()) ==
                  (offers == kBothProducts ? RITZ_CHECKED : RITZ_PROVED));
            host.check_triplets(solver, 3e7);
            const double expected[] = {0, 1e-12, 1e-9, 1e-9};
            for (int i = 0; i < 4; ++i)
                CHECK_AT_MOST(std::abs(ritz_value(solver.get(), i) / 3e7 - expected[i]), 1e-14);
        }
}

TEST(a_preconditioner_or_a_hosts_own_factors_save_products) {
    Random random(2);
    Numbers scales;
    for (int j = 0; j < 150; ++j) scales.emplace_back(std::pow(10, -j / 50.0));
    RectangleHost host(
        RITZ_COMPLEX128,
        with_values(random, 150, 150, steadily_falling(150), false) * diagonal(scales));
    for (Number &scale : scales) scale = 1.0 / (scale * scale);
    host.preconditioner = diagonal(scales);
    const Solver dense = host.solve(3, kBothProducts, "which=smallest method=dense");
    const Solver plain = host.solve(3, kBothProducts, "which=smallest basis=40 max-steps=3000");
    CHECK(ritz_status(plain.get()) == RITZ_NOT_CONVERGED);
    host.factors.factor(0);
    for (const int job : {RITZ_PRECONDITION, RITZ_SOLVE}) {
        const Solver solver = host.solve(
            3, kBothProducts | job,
            job == RITZ_SOLVE ? "which=smallest basis=40 shift=0" : "which=smallest basis=40");
        CHECK(ritz_method(solver.get()) == std::string("gkd"));
        check_result(solver, RITZ_CHECKED, values_of(dense), 3, {"smallest"}, 1e-9);
        CHECK_AT_MOST(ritz_work(solver.get(), RITZ_APPLY_A), job == RITZ_SOLVE ? 150 : 2000);
        host.check_triplets(solver, 1);
    }
}

TEST(a_start_without_the_wanted_singular_vectors_cannot_hide_them) {
    Random random(3);
    Numbers values = steadily_falling(120);
    values[1] = values[2] = values[3] = values[4] = 0.999;
    for (const auto &[m, n] : {std::pair(200, 120), {120, 200}}) {
        RectangleHost host(RITZ_REAL64, with_values(random, m, n, values, true, false));
        Solver solver = host.start(3, kBothProducts, "completeness=off");
        std::vector<double> x(n, 1.0);
        std::fill_n(x.begin(), 5, 0.0);
        ritz_start(solver.get(), 1, x.data(), n);
        solver = host.finish(std::move(solver));
        check_result(solver, RITZ_CHECKED, values, 3, {"largest"}, 1e-10);
        CHECK((ritz_remarks(solver.get(), 2) & RITZ_CUT_CLUSTER) != 0);
    }
}

TEST(a_stop_keeps_the_singular_triplets_that_have_converged) {
    Random random(4);
    RectangleHost host(RITZ_REAL64, with_values(random, 70, 100, steadily_falling(70), true));
    for (const char *options : {"which=largest", "which=smallest method=gkd"}) {
        int64_t most = 0;
        for (int last = 1, status = RITZ_STOPPED; status == RITZ_STOPPED; last += 7) {
            const Solver solver = host.start(3, kAugmentedFactors | RITZ_PROGRESS, options);
            int64_t promised = 3;
            for (int k = 0; const ritz_request *request = ritz_next(solver.get());) {
                if (++k == last) promised = request->converged, ritz_stop(solver.get());
                if (k < last) host.answer(solver.get(), *request);
            }
            status = ritz_status(solver.get());
            CHECK(ritz_pairs(solver.get()) == promised);
            host.check_triplets(solver, 1);
            if (status == RITZ_STOPPED) most = promised;
        }
        CHECK(most > 0);
    }
}

TEST(what_has_no_meaning_for_singular_values_is_refused_by_name) {
    Random random(5);
    RectangleHost host(RITZ_COMPLEX128, random.matrix(90, 70, false));
    const auto refuses = [&](int nev, int offers, const char *options, const char *part) {
        expect_error(host.solve(nev, offers, options), RITZ_BAD_ARGUMENT, part);
    };
    refuses(71, kBothProducts, "", "90 by 70 has only 70");
    refuses(0, kBothProducts, "", "nev is 0");
    refuses(2, RITZ_APPLY_A, "", "RITZ_ADJOINT");
    refuses(2, kBothProducts | RITZ_APPLY_B, "", "no job");
    refuses(2, kBothProducts, "interval=0,1", "\"interval\" has no meaning");
    refuses(2, kBothProducts, "which=rightmost", "largest, smallest or nearest");
    refuses(2, kBothProducts, "method=lanczos", "is for eigenvalues");
    refuses(2, kBothProducts, "target=-1", "negative");
    refuses(2, kBothProducts, "completeness=proof", "factors and their inertia");
    CHECK(ritz_completeness(host.solve(2, kAugmentedFactors, "completeness=proof").get()) ==
          RITZ_PROVED);
    expect_error(
        DenseHost(RITZ_REAL64, RITZ_HERMITIAN, identity(9)).solve(2, kProducts, "method=gkd"),
        RITZ_BAD_ARGUMENT, "is for singular values");
    for (Number &entry : host.transposed.entries) entry = std::conj(entry);
    expect_error(host.solve(2, kBothProducts, ""), RITZ_BAD_PROBLEM, "must conjugate");
}
