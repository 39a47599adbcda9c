// Every method is left at each of its requests, and is refused its allocations.
#include "core/pencils.hpp"
#include "support/allocator/allocator.hpp"
#include "support/test.hpp"

using namespace test;

namespace {

constexpr int kOrder = 30, kCoarseOrder = 20;
constexpr int kLevelJobs = RITZ_PROLONG | RITZ_RESTRICT | RITZ_COARSE_A | RITZ_COARSE_B;
constexpr int kEverything =
    kFactors | RITZ_SOLVE_B | RITZ_PRECONDITION | RITZ_PROGRESS | RITZ_ADJOINT;
constexpr const char *kWays[] = {"method=lanczos basis=12",
                                 "method=lanczos batch=2",
                                 "method=lobpcg",
                                 "method=jd",
                                 "method=gcg",
                                 "method=brqmin",
                                 "method=pase",
                                 "method=wave",
                                 "method=dense",
                                 "method=arnoldi which=smallest-magnitude form=schur",
                                 "method=arnoldi which=largest-magnitude form=both",
                                 "method=cayley which=leftmost"};

// A diagonal pencil, so that solves are short. Its first rows are the coarse level.
class SmallHost : public DenseHost {
public:
    explicit SmallHost(const std::string &way)
        : DenseHost(RITZ_REAL64,
                    way.find("which") == std::string::npos ? RITZ_HERMITIAN : RITZ_GENERAL,
                    stiffness(way == "method=wave" ? 1.1 : 1.5), 2 * identity(kOrder)),
          way_(way) {}

    Solver start() const {
        const bool levels = way_ == "method=pase";
        Solver solver =
            DenseHost::start(2, kEverything | (levels ? kLevelJobs : 0), "tol=1e-4 " + way_);
        if (levels) ritz_add_level(solver.get(), kCoarseOrder);
        return solver;
    }

    void answer(ritz_solver *solver, const ritz_request &r) {
        if ((r.job & kLevelJobs) == 0) return DenseHost::answer(solver, r);
        const Dense x = read_block(scalar, r.x, r.rows, r.columns, r.ldx);
        const Dense factor = r.job == RITZ_COARSE_A   ? a
                             : r.job == RITZ_COARSE_B ? b
                                                      : identity(kOrder);
        Dense y(int(r.y_rows), x.cols);
        for (int j = 0; j < x.cols; ++j)
            for (int i = 0; i < kCoarseOrder; ++i) y(i, j) = factor(i, i) * x(i, j);
        write_block(y, scalar, r.y, r.ldy);
    }

private:
    static Dense stiffness(double ratio) {
        Numbers values(kOrder);
        for (int i = 0; i < kOrder; ++i) values[i] = std::pow(ratio, i);
        return diagonal(values);
    }

    std::string way_;
};

// Calls leave(solver, request, host) at the first request, then in a new solve at the second, ...
// A long solve repeats itself, so its later requests are sampled.
template <class Leave>
void leave_at_every_request(Leave leave) {
    for (const std::string way : kWays) {
        SmallHost host(way);
        int requests = 0;
        for (bool ended = false; !ended; requests += 1 + requests / 200) {
            const Context context(way + " at request " + std::to_string(requests));
            Solver solver = host.start();
            const ritz_request *request = ritz_next(solver.get());
            for (int i = 0; i < requests && request != nullptr; ++i) {
                host.answer(solver.get(), *request);
                request = ritz_next(solver.get());
            }
            ended = request == nullptr;
            if (ended)
                CHECK(ritz_status(solver.get()) == RITZ_CONVERGED);
            else
                leave(solver, *request, host);
        }
        CHECK(requests > 3);
    }
}

}  // namespace

TEST(the_handle_can_be_destroyed_at_every_request) {
    const int64_t before = bytes_in_use;
    leave_at_every_request(
        [](Solver &solver, const ritz_request &, SmallHost &) { solver.reset(); });
    const int64_t leaked = bytes_in_use - before;
    CHECK_AT_MOST(leaked, 0);
}

TEST(a_stop_or_a_nan_at_any_request_keeps_the_converged_pairs) {
    int64_t most_kept = 0;
    int turn = 0;
    leave_at_every_request([&](Solver &solver, const ritz_request &request, SmallHost &host) {
        const int64_t promised = request.converged;
        if (++turn % 3 == 0 && request.y != nullptr) {
            host.answer(solver.get(), request);
            *static_cast<double *>(request.y) = std::nan("");
            expect_error(solver, RITZ_NOT_FINITE, "NaN");
        } else if (turn % 3 == 1) {
            ritz_report_failure(solver.get(), RITZ_HOST_FAILED, "the disk is full");
            expect_error(solver, RITZ_HOST_FAILED, "the disk is full");
        } else {
            CHECK(ritz_stop(solver.get()) == RITZ_STOPPED);
        }
        CHECK(ritz_pairs(solver.get()) == promised);
        if (promised > 0) CHECK_AT_MOST(host.worst_residual(solver), 1e-3);
        most_kept = std::max(most_kept, promised);
    });
    CHECK(most_kept == 2);
}

TEST(a_refused_allocation_keeps_the_pairs_and_leaks_nothing) {
    for (const std::string way : kWays) {
        const Context context(way);
        refuse_allocations([&] {
            SmallHost host(way);
            const Solver solver = host.start();
            int64_t promised = 0;
            const auto next = [&] {
                const Exposed exposed;
                return ritz_next(solver.get());
            };
            while (const ritz_request *request = next()) {
                promised = request->converged;
                host.answer(solver.get(), *request);
            }
            if (ritz_status(solver.get()) != RITZ_CONVERGED) {  // a sort can do without its buffer
                CHECK(was_refused());
                expect_error(solver, RITZ_OUT_OF_MEMORY, "out of memory");
            }
            CHECK(ritz_pairs(solver.get()) >= promised);
            if (promised > 0) CHECK_AT_MOST(host.worst_residual(solver), 1e-3);
        });
    }
}

TEST(a_refused_allocation_while_setting_up_stays_with_the_handle) {
    const double x[kOrder] = {1};
    refuse_allocations([&] {
        ritz_solver *solver = nullptr;
        {
            const Exposed exposed;
            solver = ritz_create(RITZ_REAL64, RITZ_HERMITIAN, kOrder, 2);
            ritz_offer(solver, RITZ_APPLY_A);
            ritz_set_text(solver, "which", "smallest-magnitude");
            ritz_set_real(solver, "tol", 1e-3 / 3);
            ritz_start(solver, 1, x, kOrder);
            ritz_constrain(solver, 1, x, kOrder);
            ritz_add_level(solver, kCoarseOrder);
        }
        CHECK(ritz_status(solver) == (was_refused() ? RITZ_OUT_OF_MEMORY : RITZ_OK));
        ritz_destroy(solver);
    });
}
