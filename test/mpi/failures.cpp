// What goes wrong on one process ends all of them alike. The time limit of the run catches a hang.
#include "mpi/world.hpp"

using namespace world;

namespace {

// MPI runs from the first test until just before these are destroyed.
const Matrix too_early = ritz_mpi_matrix_read(0, "absent.mtx", 0);
std::vector<Pencil> too_late;

// A small pencil
struct Bar {
    Structure model = box(1, 41);
    Parts parts = uneven(40);
    Matrix k = shared(model.k, parts), m = shared(model.m, parts);
};

void check_refused(const Matrix &a, const ritz_matrix *b, const std::string &options, int status,
                   const std::string &part, int nev = 2) {
    check_end(Solver(ritz_sparse_solve(a, b, nev, options.c_str())), status, part);
}

// Calls leave(solver, request) on the last process after one answer, for many such in turn.
template <class Leave>
void leave_at_many_requests(int status, const char *message, Leave leave) {
    const Bar bar;
    for (const char *options : {"method=lanczos", "method=lobpcg preconditioner=multigrid"}) {
        const Pencil pencil = pencil_of(bar.k, bar.m, options);
        int times = 0;
        for (int at = 0; at < 60; at += 1 + at / 2) {
            const Context context(options + (" at request " + std::to_string(at)));
            const Solver solver = solver_of(pencil, 2, options);
            int requests = 0, left = 0;
            run(pencil, solver, [&](const ritz_request &request) {
                if (is_last() && !left && requests++ >= at) left = leave(solver, request);
            });
            MPI_Bcast(&left, 1, MPI_INT, size() - 1, MPI_COMM_WORLD);
            if (left) check_end(solver, status, message);
            times += left;
        }
        CHECK(times > 4);
    }
}

}  // namespace

TEST(a_stop_a_failure_or_a_nan_on_one_process_ends_all) {
    leave_at_many_requests(RITZ_STOPPED, "stopped", [](ritz_solver *solver, const ritz_request &) {
        return ritz_stop(solver) >= 0;
    });
    leave_at_many_requests(RITZ_HOST_FAILED, "disk full",
                           [](ritz_solver *solver, const ritz_request &) {
                               ritz_report_failure(solver, RITZ_HOST_FAILED, "disk full");
                               return true;
                           });
    leave_at_many_requests(RITZ_NOT_FINITE, "NaN", [](ritz_solver *, const ritz_request &request) {
        if (request.x) *static_cast<double *>(request.y) = NAN;
        return request.x != nullptr;
    });
}

TEST(a_bad_entry_on_one_process_is_the_error_of_all) {
    const Parts parts = uneven(12);
    const auto with_entry = [&](int32_t i, int32_t j, double value, int layout = 0) -> Matrix {
        return ritz_mpi_matrix_from_triplets(comm(), RITZ_REAL64, parts.rows(), is_last(), &i, &j,
                                             &value, layout);
    };
    check_refused(with_entry(3, 12, 1), nullptr, "", RITZ_BAD_ARGUMENT, "row 3, column 12");
    check_refused(with_entry(0, 0, NAN), nullptr, "", RITZ_NOT_FINITE, "row 0, column 0");
    check_refused(with_entry(0, 0, 1, is_last() << 9), nullptr, "", RITZ_BAD_ARGUMENT, "layout");
    check_refused(with_entry(0, 0, 1), with_entry(1, 1, 1), "", RITZ_BAD_PROBLEM,
                  "row 3 (counting");
    const Matrix no_arrays =
        ritz_mpi_matrix_from_csr(comm(), RITZ_REAL64, is_last(), nullptr, nullptr, nullptr, 0);
    check_refused(no_arrays, nullptr, "", RITZ_BAD_ARGUMENT, "row_starts");
    CHECK(ritz_mpi_matrix_order(no_arrays) == 0);
    for (const int rows : {0, is_last() ? -1 : 1})
        check_refused(ritz_mpi_matrix_from_triplets(comm(), RITZ_REAL64, rows, 0, nullptr, nullptr,
                                                    nullptr, 0),
                      nullptr, "", RITZ_BAD_ARGUMENT, "");
    check_refused(ritz_mpi_matrix_read(comm(), "absent.mtx", 0), nullptr, "", RITZ_BAD_ARGUMENT,
                  "absent.mtx");
    for (const int handle : {int(MPI_Comm_c2f(MPI_COMM_NULL)), -7})
        check_refused(ritz_mpi_matrix_read(handle, "absent.mtx", 0), nullptr, "", RITZ_BAD_ARGUMENT,
                      "is no communicator");
}

TEST(a_bad_option_on_one_process_is_the_error_of_all) {
    const Bar bar;
    const std::pair<const char *, const char *> faults[] = {{"tol=7", "tol"},
                                                            {"preconditioner=magic", "magic"},
                                                            {"nonsense", "name=value"},
                                                            {"start=absent.mtx", "absent.mtx"}};
    for (const auto &[options, part] : faults)
        check_refused(bar.k, bar.m, is_last() ? options : "", RITZ_BAD_ARGUMENT, part);
    check_refused(bar.k, bar.m, "", RITZ_BAD_ARGUMENT, "nev", 41);
    check_refused(bar.k, bar.m,
                  std::string("method=lanczos out-of-core=") + (is_last() ? "absent" : "."),
                  RITZ_BAD_ARGUMENT, "absent");
    check_refused(bar.k, bar.m, "preconditioner=multigrid preconditioner-shift=50",
                  RITZ_BAD_PROBLEM, "positive definite");
}

TEST(what_differs_between_processes_is_named) {
    const Bar bar;
    if (size() == 1) return check_refused(bar.k, bar.m, "", RITZ_CONVERGED, "2 pairs");
    const auto named = [&](const Matrix &a, const ritz_matrix *b, const char *options,
                           const char *part, int nev = 2) {
        check_refused(a, b, is_last() ? options : "", RITZ_BAD_ARGUMENT, part, nev);
    };
    named(bar.k, bar.m, "block=3", "option \"block\" is");
    named(bar.k, bar.m, "preconditioner=ssor", "option \"preconditioner\" is auto on process 0");
    named(bar.k, bar.m, "", "nev is 2 on", 2 + is_last());
    named(bar.k, is_last() ? nullptr : bar.m.handle.get(), "", "B is given on process 0");
    named(bar.k, shared(bar.model.m, with_empty(40)), "", "divided differently");
    named(bar.k, bar.model.m.handle(), "", "divided differently");
    named(shared(bar.model.k, bar.parts, is_last() ? RITZ_REAL32 : RITZ_REAL64), nullptr, "",
          "the scalar type is 2 on process 0");
    named(ritz_mpi_matrix_for_groups(bar.k, 1 + is_last()), nullptr, "", "the number of groups");

    const Pencil pencil = pencil_of(bar.k, bar.m);
    CHECK(ritz_pencil_factor(pencil, is_last(), 0, nullptr) == RITZ_BAD_ARGUMENT);
    CHECK_CONTAINS(ritz_pencil_message(pencil), "the shift is (0,0) on process 0, but (1,0)");
    std::vector<double> x(80), y(80);
    CHECK(ritz_matrix_multiply(bar.k, 1 + is_last(), x.data(), 40, y.data(), 40) ==
          RITZ_BAD_ARGUMENT);
}

TEST(a_false_null_space_and_a_solver_for_it_that_needs_one_process_are_refused) {
    const Bar bar;
    const auto refused = [&](const char *options, int status, const char *part) {
        const Pencil pencil = pencil_of(bar.k, bar.m, options);
        set_constant_nullspace(pencil, bar.parts);
        check_end(solver_of(pencil, 1), status, part);
    };
    refused("", RITZ_BAD_PROBLEM, "its product with A has the entry 41,");
    refused("nullspace-solver=multigrid", RITZ_BAD_ARGUMENT, "leave it at \"factors\"");
}

TEST(a_solver_of_the_wrong_size_ends_on_all_processes) {
    const Bar bar;
    for (const int jobs : {0, RITZ_FACTOR | RITZ_SOLVE}) {
        const Pencil pencil = pencil_of(bar.k, nullptr);
        CHECK(ritz_pencil_rows(pencil) == bar.parts.rows());
        const Solver solver =
            ritz_create(RITZ_REAL64, RITZ_HERMITIAN, bar.parts.rows() + is_last(), 2);
        ritz_offer(solver, RITZ_APPLY_A | RITZ_SUM | jobs);
        ritz_set_integer(solver, "first-row", bar.parts.first());
        run(pencil, solver);
        check_end(solver, RITZ_BAD_ARGUMENT, "make the solver with ritz_pencil_solver");
    }
}

TEST(a_level_of_the_wrong_size_ends_on_all_processes) {
    const Bar bar;
    for (const int job : {RITZ_PROLONG, RITZ_RESTRICT, RITZ_COARSE_A, RITZ_COARSE_PRECONDITION}) {
        const Context context("job " + std::to_string(job));
        const Pencil pencil = pencil_of(bar.k, bar.m, "preconditioner=multigrid");
        const Solver solver = solver_of(pencil, 1, "method=pase");
        while (const ritz_request *request = ritz_next(solver)) {
            ritz_request changed = *request;
            changed.rows -= is_last() && changed.job == job;
            ritz_pencil_answer(pencil, solver, &changed);
        }
        check_end(solver, RITZ_BAD_ARGUMENT, "add no levels");
    }
}

TEST(a_call_before_mpi_is_refused_and_a_pencil_may_outlive_it) {
    CHECK(ritz_matrix_status(too_early) == RITZ_BAD_ORDER);
    CHECK_CONTAINS(ritz_matrix_message(too_early), "MPI_Init");
    const Bar bar;
    for (const char *options : {"pivoting=always", "preconditioner=multigrid"}) {
        const Pencil &pencil = too_late.emplace_back(pencil_of(bar.k, bar.m, options));
        const Solver solver = solver_of(pencil, 1, "method=lobpcg");
        run(pencil, solver);
        check_end(solver, RITZ_CONVERGED, "1 pair");
    }
}

TEST(groups_refuse_what_they_cannot_divide) {
    const Bar bar;
    check_refused(ritz_mpi_matrix_for_groups(bar.k, size() + 1), nullptr, "", RITZ_BAD_ARGUMENT,
                  "from 1 to the number of processes");
    const Matrix copy = ritz_mpi_matrix_for_groups(bar.k, size());
    const auto refused = [&](const Matrix &a, const std::string &options, const char *part) {
        const Pencil pencil = pencil_of(a, nullptr, options);
        const Solver solver = solver_of(pencil, 0, options);
        ritz_mpi_take_slice(pencil, solver);
        run(pencil, solver);
        CHECK(ritz_status(solver) == RITZ_BAD_ARGUMENT);
        CHECK_CONTAINS(ritz_message(solver), part);
    };
    refused(copy, "", "set \"interval\"");
    refused(copy, "interval=1,9 matrix-free=on", "by inertia");
    refused(copy, is_last() ? "interval=9,1" : "interval=1,9", "interval");
    refused(bar.k, "interval=1,9", "ritz_mpi_matrix_for_groups");
}
