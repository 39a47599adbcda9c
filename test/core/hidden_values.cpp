// The check of the methods that never factor, on values that their searches cannot see.
#include <algorithm>

#include "core/pencils.hpp"
#include "support/test.hpp"

using namespace test;

namespace {

constexpr int kLevelJobs = RITZ_PROLONG | RITZ_RESTRICT | RITZ_COARSE_A | RITZ_COARSE_B;
constexpr int kUsualOffers = RITZ_APPLY_A | RITZ_APPLY_B | RITZ_PRECONDITION;
constexpr const char *kMethods[] = {"lobpcg", "brqmin", "gcg", "jd", "pase"};

enum class Preconditioner { kDiagonal, kBlind, kLopsided, kVarying, kInverse };

// Pairs of masses. Pair i has the value low[i] when they move together, and high[i] when they move
// against each other. The coarse level lets the first pairs move nearly together. The last pair is
// not among those, and so is where a value can hide.
class Dumbbells {
public:
    static constexpr int kCoarse = 100;

    Dumbbells(int type, unsigned seed, int count = 300)
        : scalar(type), low(count), high(count), random_(seed), d_(2 * size_t(count)) {
        for (int i = 0; i < count; ++i) {
            low[i] = std::pow(i + random_.uniform(1, 1.5), 2.0 / 3);
            high[i] = 50 + (i + random_.uniform(0, 0.5)) / 4;
        }
        for (Number &d : d_)
            d = std::polar(random_.uniform(0.7, 1.4), is_real(type) ? 0 : random_.uniform(0, 6));
    }

    int scalar;
    std::vector<double> low, high;
    Preconditioner preconditioner = Preconditioner::kDiagonal;

    int rows() const { return int(d_.size()); }
    void make_masses_equal() { std::fill(d_.begin(), d_.end(), 1); }

    Numbers values() const {
        Numbers all;
        for (size_t i = 0; i < low.size(); ++i) all.insert(all.end(), {low[i], high[i]});
        return all;
    }

    Solver start(int nev, const std::string &options, int offers = kUsualOffers) const {
        const bool levels = options.find("pase") != std::string::npos;
        Solver solver = make_solver(scalar, RITZ_HERMITIAN, rows(), nev,
                                    offers | (levels ? kLevelJobs : 0), options);
        if (levels) ritz_add_level(solver.get(), kCoarse);
        return solver;
    }

    // Starts from the eigenvectors of the nev + 1 most wanted values, less one of the first nev.
    void mislead(const Solver &solver, int nev, const Order &order) {
        const Numbers all = values();
        std::vector<int> modes(all.size());
        for (int k = 0; k < rows(); ++k) modes[k] = k;
        std::ranges::sort(modes, {}, [&](int k) { return order.key(all[k]); });
        modes.erase(modes.begin() + random_.below(nev));
        Dense x(rows(), nev);
        for (int j = 0; j < nev; ++j) {
            const int row = modes[j] / 2 * 2;
            x(row, j) = 1.0 / std::conj(d_[row]);
            x(row + 1, j) = (modes[j] == row ? 1.0 : -1.0) / std::conj(d_[row + 1]);
        }
        Numbers stored(x.entries.size());
        write_block(x, scalar, stored.data(), rows());
        ritz_start(solver.get(), nev, stored.data(), rows());
    }

    void answer(const ritz_request &r) {
        if (r.y == nullptr) return;
        Dense x = read_block(scalar, r.x, r.rows, r.columns, r.ldx);
        const bool coarse = r.job == RITZ_COARSE_A || r.job == RITZ_COARSE_B;
        if (coarse || r.job == RITZ_PROLONG) x = transfer(x, true);
        if (coarse) apply(r.job == RITZ_COARSE_A ? RITZ_APPLY_A : RITZ_APPLY_B, x);
        if ((r.job & kLevelJobs) == 0) apply(r.job, x);
        if (coarse || r.job == RITZ_RESTRICT) x = transfer(x, false);
        write_block(x, scalar, r.y, r.ldy);
    }

    void check(const Solver &solver, int nev, const Order &order, double tolerance) {
        while (const ritz_request *request = ritz_next(solver.get())) answer(*request);
        check_result(solver, RITZ_CHECKED, values(), nev, order, tolerance);
    }

private:
    // A = D K D^H and B = D D^H, where K has a block of order 2 for each pair.
    void apply(int job, Dense &x) {
        if (job == RITZ_PROJECT) {  // it holds the first pair still
            for (int j = 0; j < x.cols; ++j) x(0, j) = x(1, j) = 0;
            return;
        }
        const bool inverse = job == RITZ_PRECONDITION || job == RITZ_SOLVE_B;
        for (int j = 0; j < x.cols; ++j) {
            for (int i = 0; i < rows(); ++i) x(i, j) *= inverse ? 1.0 / d_[i] : std::conj(d_[i]);
            for (int i = 0; i < rows(); i += 2) {
                if (job == RITZ_APPLY_A) mix(low[i / 2], high[i / 2], x(i, j), x(i + 1, j));
                if (job == RITZ_PRECONDITION) precondition(i / 2, x(i, j), x(i + 1, j));
            }
            for (int i = 0; i < rows(); ++i) x(i, j) *= inverse ? 1.0 / std::conj(d_[i]) : d_[i];
        }
    }

    static void mix(double together, double against, Number &u, Number &v) {
        const Number sum = together * (u + v) / 2.0, difference = against * (u - v) / 2.0;
        u = sum + difference;
        v = sum - difference;
    }

    void precondition(int pair, Number &u, Number &v) {
        if (preconditioner == Preconditioner::kInverse)
            return mix(1 / low[pair], 1 / high[pair], u, v);
        double diagonal = std::abs(low[pair] + high[pair]) / 2;
        if (preconditioner == Preconditioner::kBlind && 2 * pair + 2 == rows()) diagonal *= 1e8;
        if (preconditioner == Preconditioner::kVarying) diagonal *= random_.uniform(0.5, 2);
        u /= diagonal;
        if (preconditioner == Preconditioner::kLopsided) v -= (low[pair] - high[pair]) / 2 * u;
        v /= diagonal;
    }

    Dense transfer(const Dense &x, bool prolongs) const {
        Dense y(prolongs ? rows() : kCoarse, x.cols);
        for (int j = 0; j < x.cols; ++j)
            for (int i = 0; i < 2 * kCoarse; ++i) {
                const Number entry = (i % 2 == 0 ? 1 : 0.95) / std::conj(d_[i]);
                if (prolongs) y(i, j) = entry * x(i / 2, j);
                if (!prolongs) y(i / 2, j) += std::conj(entry) * x(i, j);
            }
        return y;
    }

    Random random_;
    Numbers d_;
};

// Stops a new solve at each request in turn. A long solve repeats itself, so it is sampled, but for
// the requests at which the number of pairs has just changed.
template <class Start, class Answer>
void stop_at_every_request(int nev, const Numbers &values, Start start, Answer answer) {
    std::vector<int64_t> promised;
    size_t first_taken = 0;  // from then on, the result is what the host has taken
    const Solver whole = start();
    while (const ritz_request *request = ritz_next(whole.get())) {
        if (request->job == RITZ_TAKE_PAIRS && first_taken == 0) first_taken = promised.size();
        promised.push_back(request->converged);
        answer(whole.get(), *request);
    }
    if (!CHECK(ritz_status(whole.get()) == RITZ_CONVERGED)) return;
    CHECK(std::is_sorted(promised.begin(), promised.begin() + first_taken));
    CHECK(std::is_sorted(promised.begin() + first_taken, promised.end()) && promised.back() == nev);

    const size_t stride = 1 + promised.size() / 30;
    for (size_t last = 1; last < promised.size(); ++last) {
        if (last % stride != 0 && promised[last] == promised[last - 1]) continue;
        const Context context("request " + std::to_string(last));
        const Solver solver = start();
        for (size_t k = 0; k < last; ++k) answer(solver.get(), *ritz_next(solver.get()));
        ritz_next(solver.get());
        CHECK(ritz_stop(solver.get()) == RITZ_STOPPED);
        if (CHECK(ritz_pairs(solver.get()) == promised[last]) && promised[last] > 0)
            CHECK_AT_MOST(set_error(values_of(solver), values, int(promised[last]), {"smallest"}),
                          1e-4);
    }
}

}  // namespace

TEST(a_mode_on_a_stiff_part_is_not_missed) {
    for (unsigned seed = 0; seed < 4; ++seed)
        for (const std::string method : {"lobpcg", "brqmin", "gcg", "jd", "pase", "pase batch=2"}) {
            const Context context(method + " seed " + std::to_string(seed));
            Dumbbells host(kScalars[seed], seed);
            const bool single = is_single(host.scalar);
            host.low.back() = seed % 2 == 0 ? 0.3 : 1.05 * host.low[1];
            host.high.back() = single ? 1e3 : 1e8;
            const std::string tol = single ? "tol=1e-3" : "tol=1e-6";
            host.check(host.start(4, (tol + " method=").append(method)), 4, {"smallest"},
                       single ? 1e-3 : 1e-6);
        }
}

TEST(penalty_rows_constraints_and_a_projector_hide_no_stiff_part) {
    unsigned seed = 0;
    for (const std::string method : {"lobpcg", "brqmin", "gcg", "jd"})
        for (const std::string way : {"penalty", "constraints", "projector"}) {
            const Context context((method + " ").append(way));
            Dumbbells host(seed % 2 == 0 ? RITZ_REAL64 : RITZ_REAL32, seed);
            ++seed;
            host.low.back() = 0.3;
            host.high.back() = is_single(host.scalar) ? 1e3 : 1e8;
            if (way == "penalty") host.low[0] = host.high[0] = 1e30;
            // A search damps penalty rows only along with others that are preconditioned as
            // exactly.
            for (int i = 100; i < 200; ++i) host.high[i] = host.low[i] * (1 + (i - 100) / 20.0);
            const Solver solver =
                host.start(3, "tol=1e-3 method=" + method,
                           kUsualOffers | (way == "projector" ? RITZ_PROJECT : 0));
            if (way == "constraints") {
                Dense held(host.rows(), 2);
                held(0, 0) = held(1, 1) = 1;
                Numbers stored(held.entries.size());
                write_block(held, host.scalar, stored.data(), host.rows());
                ritz_constrain(solver.get(), 2, stored.data(), host.rows());
            }
            while (const ritz_request *request = ritz_next(solver.get())) host.answer(*request);
            Numbers allowed = host.values();
            allowed.erase(allowed.begin(), allowed.begin() + 2);
            check_result(solver, RITZ_CHECKED, allowed, 3, {"smallest"}, 1e-3);
        }
}

TEST(a_value_that_the_start_vectors_skip_is_not_missed) {
    const Order orders[] = {{"smallest"}, {"largest"}, {"largest-magnitude"}};
    unsigned seed = 0;
    for (const std::string method : kMethods)
        for (const Order &order : orders) {
            if (method == "pase" && order.which != "smallest") continue;
            const Context context(method + " " + order.which);
            Dumbbells host(kScalars[seed % 4], seed);
            ++seed;
            if (order.which == "largest-magnitude") host.low.back() = -host.high.back() + 0.1;
            const Solver solver = host.start(5, order.options() + " tol=1e-4 method=" + method);
            host.mislead(solver, 5, order);
            host.check(solver, 5, order, 2e-4);
        }
}

// With a solve with B the check squares the pencil, and without one it solves by MINRES.
TEST(jd_misses_nothing_inside_the_spectrum) {
    for (unsigned seed = 0; seed < 8; ++seed) {
        const Context context("seed " + std::to_string(seed));
        Dumbbells host(kScalars[seed % 4], seed, 60);
        const Order order{"nearest", seed % 3 == 0 ? host.low[20] : 1.0 + seed};
        const Solver solver = host.start(4, order.options() + " tol=1e-4 method=jd",
                                         kUsualOffers | (seed < 4 ? RITZ_SOLVE_B : 0));
        host.mislead(solver, 4, order);
        host.check(solver, 4, order, 2e-4);
    }
}

// At this tolerance a random vector passes for a copy of the value 1.
TEST(one_value_beside_a_crowd_of_copies_is_not_missed) {
    for (const std::string method : kMethods) {
        const Context context(method);
        Dumbbells host(RITZ_REAL64, 1, 2000);
        host.make_masses_equal();
        std::ranges::fill(host.low, 1);
        std::ranges::fill(host.high, 1);
        host.low.back() = 0.9;
        const Solver solver = host.start(2, "tol=1e-2 method=" + method);
        host.check(solver, 2, {"smallest"}, 1e-2);
        CHECK((ritz_remarks(solver.get(), 1) & RITZ_CUT_CLUSTER) != 0);
    }
}

TEST(a_bad_preconditioner_does_not_blind_the_check) {
    unsigned seed = 0;
    for (const auto kind :
         {Preconditioner::kBlind, Preconditioner::kLopsided, Preconditioner::kVarying})
        for (const std::string method : kMethods) {
            const Context context(method + " kind " + std::to_string(int(kind)));
            Dumbbells host(RITZ_REAL64, ++seed);
            host.preconditioner = kind;
            host.low.back() = 0.5;
            const Solver solver = host.start(3, "tol=1e-5 method=" + method);
            host.mislead(solver, 3, {"smallest"});
            host.check(solver, 3, {"smallest"}, 1e-5);
        }
}

TEST(the_inverse_of_an_indefinite_a_does_not_hide_its_negative_value) {
    for (const double value : {-1e-3, -1.0, -10.0, -100.0, -1e4}) {
        const Context context(std::to_string(value));
        Dumbbells host(RITZ_REAL64, 3);
        host.preconditioner = Preconditioner::kInverse;
        host.low.back() = value;
        const Solver solver = host.start(1, "tol=1e-8 method=lobpcg");
        host.mislead(solver, 1, {"smallest"});
        host.check(solver, 1, {"smallest"}, 1e-8);
    }
}

TEST(a_stop_between_or_within_batches_keeps_the_converged_pairs) {
    Dumbbells host(RITZ_REAL64, 2, Dumbbells::kCoarse);
    for (const int offers : {kUsualOffers, kUsualOffers | RITZ_TAKE_PAIRS})
        stop_at_every_request(
            6, host.values(), [&] { return host.start(6, "tol=1e-4 method=pase batch=2", offers); },
            [&](ritz_solver *, const ritz_request &request) { host.answer(request); });
}

// The lowest value stands apart, so lobpcg has locked it when it is given up.
TEST(a_stop_before_or_after_auto_turns_to_factors_keeps_the_converged_pairs) {
    constexpr int kOrder = 320;
    Numbers values(kOrder);
    for (int i = 0; i < kOrder; ++i) values[i] = i == 0 ? -50 : 1 + i * i * 1e-3;
    const auto start = [] {
        return make_solver(RITZ_REAL64, RITZ_HERMITIAN, kOrder, 3, kFactors | RITZ_PRECONDITION,
                           "tol=1e-6 factor-cost=200");
    };
    double shift = 0;
    int64_t locked_at_the_turn = -1;
    stop_at_every_request(3, values, start, [&](ritz_solver *solver, const ritz_request &r) {
        if (r.job == RITZ_FACTOR) {
            shift = r.shift[0];
            if (locked_at_the_turn < 0) locked_at_the_turn = r.converged;
            ritz_report_inertia(
                solver, std::ranges::count_if(values, [&](Number v) { return v.real() < shift; }));
            return;
        }
        Dense x = read_block(RITZ_REAL64, r.x, r.rows, r.columns, r.ldx);
        for (int j = 0; j < x.cols; ++j)
            for (int i = 0; i < kOrder; ++i) {
                if (r.job == RITZ_APPLY_A) x(i, j) *= values[i];
                if (r.job == RITZ_SOLVE) x(i, j) /= values[i] - shift;
            }
        write_block(x, RITZ_REAL64, r.y, r.ldy);
    });
    CHECK(locked_at_the_turn == 1);
}
