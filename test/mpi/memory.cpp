// Memory runs out on the last process, at many allocations in turn. The time limit of the run
// catches a hang.
#include "mpi/world.hpp"
#include "support/allocator/allocator.hpp"

using namespace world;

namespace {

// Only allocations within `call` are refused.
template <class Call>
auto exposed(Call call) {
    const test::Exposed exposure;
    return call();
}

void refuse_on_the_last_process(const std::function<void()> &attempt) {
    const auto goes_on = [](int again) {
        MPI_Bcast(&again, 1, MPI_INT, size() - 1, MPI_COMM_WORLD);
        return again != 0;
    };
    attempt();  // what a communicator keeps is no leak
    if (is_last()) test::refuse_allocations([&] { goes_on(true), attempt(); });
    while (goes_on(false)) attempt();
}

void check_value_or_no_memory(const ritz_solver *solver, double value) {
    if (ritz_status(solver) < 0) return check_end(solver, RITZ_OUT_OF_MEMORY, "");
    check_end(solver, RITZ_CONVERGED, "converged");
    CHECK_AT_MOST(std::abs(ritz_value(solver, 0) / value - 1), 1e-9);
}

}  // namespace

// Complex products of 12 columns need the most scratch space.
TEST(a_product_is_right_or_says_that_memory_ran_out) {
    const int n = 40, width = 12;
    const Parts parts = uneven(n);
    const Vector dense = random_vector(RITZ_COMPLEX128, n * n, 1),
                 x = random_vector(RITZ_COMPLEX128, n * width, 2);
    Entries full{n};
    for (int k = 0; k < n * n; ++k) full.add(k % n, k / n, dense[k]);
    const Vector own = parts.own(x);
    refuse_on_the_last_process([&] {
        const Matrix matrix = shared(full, parts, RITZ_COMPLEX128);
        for (const bool adjoint : {false, true}) {
            const auto multiply = adjoint ? ritz_matrix_multiply_adjoint : ritz_matrix_multiply;
            Vector y(own.size());
            const int status = exposed([&] {
                return multiply(matrix, width, own.data(), parts.rows(), y.data(), parts.rows());
            });
            CHECK(is_common(std::to_string(status)));
            if (status == RITZ_OUT_OF_MEMORY) continue;
            const Vector expected = parts.own(full.times(x, adjoint));
            CHECK_AT_MOST(distance(y, expected) / norm(expected), 1e-14);
        }
    });
}

TEST(a_pencil_is_made_or_all_say_that_memory_ran_out) {
    const Structure fixed = box(1, 20);
    const Parts parts = uneven(fixed.k.n);
    const Matrix k = shared(fixed.k, parts), m = shared(fixed.m, parts);
    refuse_on_the_last_process([&] {
        const Pencil pencil = exposed([&] { return ritz_pencil_create(k, m); });
        const Solver solver = exposed([&] { return ritz_pencil_solver(pencil, 1); });
        run(pencil, solver);
        CHECK(is_common(std::to_string(ritz_status(solver))));
        CHECK(ritz_status(solver) == RITZ_CONVERGED || ritz_status(solver) == RITZ_OUT_OF_MEMORY);
    });
}

TEST(a_solve_is_right_or_says_that_memory_ran_out) {
    const Structure free = box(1, 39, true);
    const Parts parts = uneven(free.k.n);
    const Matrix k = shared(free.k.plus(1, free.m), parts), m = shared(free.m, parts),
                 singular = shared(free.k, parts);
    for (const auto &row : {std::pair{"lanczos", "partition=metis"},
                            {"pase", "preconditioner=multigrid"},
                            {"lobpcg", "preconditioner=two-level-ssor first-level=30"}}) {
        const std::string method = row.first, options = row.second;
        const Context context(method);
        const bool constrained = method == "lanczos";
        refuse_on_the_last_process([&] {
            const Pencil pencil = pencil_of(constrained ? singular : k, m, options);
            if (constrained) set_constant_nullspace(pencil, parts);
            const Solver solver = exposed([&] { return ritz_pencil_solver(pencil, 1); });
            ritz_set_text(solver, "method", method.c_str());
            ritz_set_text(solver, "completeness", "off");
            while (const ritz_request *request = ritz_next(solver))
                exposed([&] { return ritz_pencil_answer(pencil, solver, request); });
            check_value_or_no_memory(solver, constrained ? free.values[1] : 1);
        });
    }
}

// Each attempt has a new communicator, whose duplicate and groups the library has yet to make. Of
// four processes, the last has another in its group.
TEST(groups_get_their_slices_or_all_say_that_memory_ran_out) {
    const Entries k = box(1, 41).k;
    const Parts parts = uneven(k.n);
    const size_t count = is_last() ? k.values.size() : 0;
    const auto values = pack(RITZ_REAL64, k.values);
    refuse_on_the_last_process([&] {
        MPI_Comm fresh = MPI_COMM_NULL;
        MPI_Comm_dup(MPI_COMM_WORLD, &fresh);
        const Matrix whole = exposed([&] {
            return ritz_mpi_matrix_from_triplets(MPI_Comm_c2f(fresh), RITZ_REAL64, parts.rows(),
                                                 int64_t(count), k.rows.data(), k.columns.data(),
                                                 values.data(), 0);
        });
        const Matrix copy =
            exposed([&] { return ritz_mpi_matrix_for_groups(whole, std::min(size(), 2)); });
        const Pencil pencil = pencil_of(copy, nullptr);
        const Solver solver = solver_of(pencil, 0, "interval=1,90");
        const int status = exposed([&] { return ritz_mpi_take_slice(pencil, solver); });
        CHECK(status == RITZ_OK || status == RITZ_OUT_OF_MEMORY);
        CHECK(is_common(std::to_string(status)));
        MPI_Comm_free(&fresh);
    });
}
