// Handles that run in step stand for processes. They share nothing but the answers to their
// requests.
#include <dlfcn.h>

#include <algorithm>
#include <numeric>

#include "core/pencils.hpp"
#include "support/test.hpp"

using namespace test;

namespace {

bool lapack_is_odd = false;

template <class... Arguments>
void call_library(const char *name, Arguments... arguments) {
    reinterpret_cast<void (*)(Arguments...)>(dlsym(RTLD_NEXT, name))(arguments...);
}

}  // namespace

using ritzpack::lapack::Int;

// These stand before the library's. The odd process gets other signs, and other last digits.
extern "C" void dsyevd_(char *job, char *side, Int *n, double *a, Int *lda, double *values,
                        double *work, Int *size, Int *integers, Int *count, Int *info) {
    call_library("dsyevd_", job, side, n, a, lda, values, work, size, integers, count, info,
                 size_t(1), size_t(1));
    for (int j = 0; lapack_is_odd && *size >= 0 && j < *n; j += 2) {
        values[j] = std::nextafter(values[j], 0);
        for (int i = 0; i < *n; ++i) a[i + j * *lda] *= -1;
    }
}

extern "C" void dgemm_(char *left, char *right, Int *m, Int *n, Int *k, const double *alpha,
                       double *a, Int *lda, double *b, Int *ldb, double *beta, double *c,
                       Int *ldc) {
    static const auto library = reinterpret_cast<decltype(&dgemm_)>(dlsym(RTLD_NEXT, "dgemm_"));
    const double factor = lapack_is_odd ? *alpha * (1 + 0x1p-52) : *alpha;
    library(left, right, m, n, k, &factor, a, lda, b, ldb, beta, c, ldc);
}

namespace {

constexpr int kOrder = 40, kNev = 4;
constexpr int kOffers = kFactors | RITZ_SOLVE_B | RITZ_PRECONDITION | RITZ_ADJOINT | RITZ_SUM;
constexpr const char *kMethods[] = {"lanczos",
                                    "lanczos transform=none",
                                    "lobpcg",
                                    "brqmin",
                                    "jd",
                                    "gcg",
                                    "dense",
                                    "arnoldi which=smallest-magnitude",
                                    "cayley which=leftmost"};

// Every value is double, so that a basis of each eigenspace hangs on the last bit.
Numbers double_values() {
    Numbers values;
    for (int i = 0; i < kOrder; ++i) values.emplace_back(std::pow(1.3, i >> 1) / 2);
    return values;
}

DenseHost mixed_host(int scalar) {
    const Dense q = Random(3).unitary(kOrder, is_real(scalar));
    DenseHost host(scalar, RITZ_HERMITIAN, 2 * (q * diagonal(double_values()) * adjoint(q)),
                   2 * identity(kOrder));
    Numbers inverses = double_values();
    for (Number &value : inverses) value = 1.0 / (value + 0.3);
    host.preconditioner = q * diagonal(inverses) * adjoint(q);
    return host;
}

struct Processes {
    DenseHost host;
    std::vector<int> starts;
    std::vector<Solver> parts;
    int odd_lapack = -1, odd_sums = -1;  // the process that has them
    int requests = 0;
    std::function<void(const ritz_request &)> after_answer;  // sees the last process's request

    Processes(std::vector<int> bounds, const std::string &options, int scalar = RITZ_REAL64)
        : host(mixed_host(scalar)), starts(std::move(bounds)) {
        for (size_t p = 0; p + 1 < starts.size(); ++p)
            parts.push_back(make_solver(scalar, RITZ_HERMITIAN, starts[p + 1] - starts[p], kNev,
                                        kOffers | RITZ_APPLY_B,
                                        options + " first-row=" + std::to_string(starts[p])));
    }

    ritz_solver *last() const { return parts.back().get(); }

    // Fails where real processes would hang: at requests that do not match.
    void run() {
        for (std::vector<const ritz_request *> all(parts.size());; ++requests) {
            for (size_t p = 0; p < parts.size(); ++p) {
                lapack_is_odd = int(p) == odd_lapack;
                all[p] = ritz_next(parts[p].get());
            }
            lapack_is_odd = false;
            const ritz_request *first = all[0];
            const auto matches = [&](const ritz_request *r) {
                if (r == nullptr || first == nullptr) return r == first;
                return r->job == first->job && r->columns == first->columns &&
                       r->shift[0] == first->shift[0] &&
                       (r->job != RITZ_SUM || r->rows == first->rows);
            };
            if (!CHECK(std::all_of(all.begin(), all.end(), matches)) || first == nullptr) return;
            first->job == RITZ_SUM ? add(all) : answer(all);
            if (after_answer) after_answer(*all.back());
        }
    }

    void add(const std::vector<const ritz_request *> &all) const {
        const auto at = [&](size_t p) { return static_cast<double *>(all[p]->y); };
        for (int i = 0; i < all[0]->rows; ++i) {
            double forward = 0, backward = 0;
            for (size_t p = 0; p < all.size(); ++p) {
                forward += at(p)[i];
                backward += at(all.size() - 1 - p)[i];
            }
            for (size_t p = 0; p < all.size(); ++p)
                at(p)[i] = int(p) == odd_sums ? backward * (1 + 0x1p-52) : forward;
        }
    }

    // Only the last process hears of an inertia.
    void answer(const std::vector<const ritz_request *> &all) {
        ritz_request whole = *all[0];
        if (whole.x == nullptr) return host.answer(last(), whole);
        Dense x(kOrder, int(whole.columns)), y = x;
        for (size_t p = 0; p < all.size(); ++p) {
            const Dense part =
                read_block(whole.scalar, all[p]->x, all[p]->rows, x.cols, all[p]->ldx);
            for (int j = 0; j < x.cols; ++j)
                for (int i = 0; i < part.rows; ++i) x(starts[p] + i, j) = part(i, j);
        }
        whole.scalar = RITZ_COMPLEX128;
        whole.rows = whole.ldx = whole.ldy = kOrder;
        whole.x = x.entries.data();
        whole.y = y.entries.data();
        host.answer(last(), whole);
        for (size_t p = 0; p < all.size(); ++p) {
            Dense part(int(all[p]->rows), x.cols);
            for (int j = 0; j < x.cols; ++j)
                for (int i = 0; i < part.rows; ++i) part(i, j) = y(starts[p] + i, j);
            write_block(part, all[p]->scalar, all[p]->y, all[p]->ldy);
        }
    }

    void expect(int status, const std::string &part) const {
        for (const Solver &solver : parts) {
            CHECK(ritz_status(solver.get()) == status);
            CHECK_CONTAINS(ritz_message(solver.get()), part);
            CHECK(std::string(ritz_message(solver.get())) == ritz_message(last()));
            CHECK(values_of(solver) == values_of(parts[0]));
        }
    }

    void expect_solution(double tolerance = 1e-9) const {
        expect(RITZ_CONVERGED, "4 pairs");
        CHECK_AT_MOST(set_error(values_of(parts[0]), double_values(), kNev, {"smallest"}),
                      tolerance);
    }
};

// Calls leave(processes, request) after one answer of a solve, for many such in turn.
template <class Leave>
void leave_at_many_requests(int status, const char *message, Leave leave) {
    for (const std::string way : {"lanczos", "lobpcg tol=1e-2", "lanczos agreement=always"}) {
        Processes whole({0, 15, 15, kOrder}, "method=" + way);
        whole.run();
        for (int at = 0; at < whole.requests - 1; at += 1 + at / 3) {
            const Context context(way + " at request " + std::to_string(at));
            Processes processes(whole.starts, "method=" + way);
            bool left = false;
            processes.after_answer = [&](const ritz_request &request) {
                if (processes.requests == at) left = leave(processes.last(), request);
            };
            processes.run();
            if (left) processes.expect(status, message);
        }
    }
}

}  // namespace

TEST(every_method_runs_on_uneven_and_empty_parts) {
    for (const std::string method : kMethods) {
        for (const int scalar : {RITZ_REAL64, RITZ_COMPLEX64}) {
            const Context context(method + " in type " + std::to_string(scalar));
            Processes processes({0, 0, 1, 29, 29, kOrder}, "method=" + method, scalar);
            processes.run();
            processes.expect_solution(is_single(scalar) ? 1e-4 : 1e-9);
            if (method == "lanczos")
                CHECK(ritz_completeness(processes.parts[0].get()) == RITZ_PROVED);
        }
    }
}

TEST(processes_agree_although_one_rounds_differently) {
    for (const std::string method : kMethods) {
        for (const bool in_sums : {false, true}) {
            const Context context(method + (in_sums ? " with odd sums" : " with an odd LAPACK"));
            Processes processes({0, 9, 29, kOrder}, "tol=1e-6 method=" + method);
            (in_sums ? processes.odd_sums : processes.odd_lapack) = 1;
            processes.run();
            processes.expect_solution(1e-6);
        }
    }
}

TEST(a_difference_that_the_trial_missed_ends_the_solve_and_names_the_remedy) {
    for (const std::string agreement : {"auto", "always"}) {
        Processes processes({0, 9, kOrder}, "method=lobpcg agreement=" + agreement);
        processes.after_answer = [&](const ritz_request &request) {
            if (request.job == RITZ_PRECONDITION) processes.odd_lapack = 1;
        };
        processes.run();
        if (agreement == "auto")
            processes.expect(RITZ_INTERNAL_ERROR, R"(set "agreement" to "always")");
        else
            processes.expect_solution();
    }
}

TEST(a_stop_a_failure_or_a_nan_on_one_process_ends_all_alike) {
    leave_at_many_requests(RITZ_STOPPED, "stopped", [](ritz_solver *solver, const ritz_request &) {
        return ritz_stop(solver) >= 0;
    });
    leave_at_many_requests(RITZ_HOST_FAILED,
                           "disk full (on 1 of 3 processes: the one whose first row is 15)",
                           [](ritz_solver *solver, const ritz_request &) {
                               ritz_report_failure(solver, RITZ_HOST_FAILED, "disk full");
                               return true;
                           });
    leave_at_many_requests(RITZ_NOT_FINITE, "NaN", [](ritz_solver *, const ritz_request &request) {
        if (request.x != nullptr) *static_cast<double *>(request.y) = NAN;
        return request.x != nullptr;
    });
}

TEST(an_error_before_the_loop_reaches_the_other_processes) {
    Processes option({0, 20, 20, kOrder}, "");
    ritz_set_text(option.parts[1].get(), "tol", "7");
    option.run();
    option.expect(RITZ_BAD_ARGUMENT, "(on 1 of 3 processes: one without rows)");

    Processes type({0, 20, kOrder}, "");
    type.parts[1] = make_solver(9, RITZ_HERMITIAN, 20, kNev, kOffers, "");
    type.run();
    type.expect(RITZ_BAD_ARGUMENT, "scalar type is 9");
}

TEST(what_differs_between_processes_is_named) {
    Processes options({0, 10, 20, kOrder}, "tol=1e-8 block=2");
    ritz_set_real(options.parts[0].get(), "tol", 1e-8);  // the same, in another spelling
    ritz_set_text(options.last(), "block", "3");
    options.run();
    options.expect(RITZ_BAD_ARGUMENT, "option \"block\" is 2 on 2 and 3 on 1 of 3 processes; give");
    CHECK(std::string(ritz_message(options.last())).find("tol") == std::string::npos);

    Processes sizes({0, 20, kOrder}, "");
    sizes.parts[1] = make_solver(RITZ_REAL64, RITZ_HERMITIAN, 20, 5, kOffers, "first-row=20");
    sizes.run();
    sizes.expect(RITZ_BAD_ARGUMENT, "nev is 4 on 1 and 5 on 1 of 2 processes; the offer is");

    Processes rows({0, 10, 20, kOrder}, "");
    ritz_set_integer(rows.last(), "first-row", 19);
    rows.run();
    rows.expect(RITZ_BAD_ARGUMENT, "overlap or leave a gap");
}

TEST(a_process_may_be_destroyed_in_the_middle_of_a_decomposition) {
    for (int at = 20; at < 200; at += 13) {
        const Solver solver = mixed_host(RITZ_REAL64).start(kNev, kOffers, "agreement=always");
        DenseHost host = mixed_host(RITZ_REAL64);
        for (int k = 0; const ritz_request *request = k < at ? ritz_next(solver.get()) : nullptr;
             ++k)
            host.answer(solver.get(), *request);
        CHECK(ritz_status(solver.get()) >= 0);
    }
}

TEST(a_step_needs_few_sums) {
    for (const auto &[method, most] :
         {std::pair("lanczos transform=none block=1", 2), {"lobpcg", 5}}) {
        Processes processes({0, 20, kOrder}, std::string("method=") + method);
        std::vector<int> sums;
        processes.after_answer = [&](const ritz_request &request) {
            sums.resize(request.step + 1);
            sums.back() += request.job == RITZ_SUM;
        };
        processes.run();
        CHECK(ritz_work(processes.last(), RITZ_SUM) ==
              std::accumulate(sums.begin(), sums.end(), 0));
        std::sort(sums.begin(), sums.end());
        CHECK_AT_MOST(sums[sums.size() / 2], most);
    }
}
