// Non-Hermitian problems: the forms of the result, the kinds of restart, and a flow's pencil.
#include <numbers>

#include "core/pencils.hpp"
#include "support/test.hpp"

using namespace test;

namespace {

constexpr int kOrder = 70;
constexpr int kAll = kFactors | RITZ_SOLVE_B | RITZ_ADJOINT | RITZ_COMPLEX_SHIFT;

DenseHost random_host(int scalar, unsigned seed) {
    Random random(seed);
    const Dense a = random.matrix(kOrder, kOrder, is_real(scalar));
    return {scalar, RITZ_GENERAL, a,
            identity(kOrder) - 0.05 * random.matrix(kOrder, kOrder, is_real(scalar))};
}

// [K C; C^T 0] x = value [M 0; 0 0] x. Its values are real from 0.1 up, but for a pair at
// real_part +- 25i, which lies further from 0 than 15 of the others.
struct Flow {
    static constexpr int kFree = 90;
    static constexpr int kPressures = 25;
    Numbers values;
    DenseHost host{RITZ_REAL64, RITZ_GENERAL, identity(1)};

    explicit Flow(double real_part) : values(kFree) {
        constexpr int kVelocities = kFree + kPressures;
        Random random(11);
        Dense k = random.matrix(kVelocities, kVelocities, true);
        for (int i = 2; i < kFree; ++i) values[i] = 0.1 * (i - 1) * (i - 1);
        write_block(diagonal(values), RITZ_COMPLEX128, k.entries.data(), k.rows);
        values[0] = std::conj(values[1] = {real_part, 25});
        k(0, 0) = k(1, 1) = real_part;
        k(1, 0) = -(k(0, 1) = 25);
        const Dense q = random.unitary(kVelocities, true);
        const Dense c = read_block(RITZ_COMPLEX128, &q.entries[size_t(kFree) * q.rows], q.rows,
                                   kPressures, q.rows);
        Dense a(kVelocities + kPressures, kVelocities + kPressures);
        Dense b = a;
        write_block(q * k * adjoint(q), RITZ_COMPLEX128, a.entries.data(), a.rows);
        write_block(c, RITZ_COMPLEX128, &a(0, kVelocities), a.rows);
        write_block(adjoint(c), RITZ_COMPLEX128, &a(kVelocities, 0), a.rows);
        write_block(identity(kVelocities), RITZ_COMPLEX128, b.entries.data(), b.rows);
        host = DenseHost(RITZ_REAL64, RITZ_GENERAL, a, b);
    }
};

}  // namespace

TEST(the_leftmost_pair_is_found_far_up_the_imaginary_axis) {
    for (double real_part : {-0.3, 0.05, 0.22}) {
        Flow flow(real_part);
        for (const std::string way :
             {"method=cayley", "transform=modified-cayley",
              "method=cayley inner-product=b restart-shifts=zero",
              "transform=modified-cayley inner-product=standard", "method=arnoldi", "basis=40",
              "method=cayley variant=published inner-product=b restart-shifts=zero basis=30"}) {
            const Context context(way + " at " + std::to_string(real_part));
            const Solver solver = flow.host.solve(2, kFactors, "which=leftmost tol=1e-9 " + way);
            check_result(solver, RITZ_CHECKED, flow.values, 2, {"leftmost"}, 1e-8);
            CHECK_AT_MOST(flow.host.worst_residual(solver), 1e-9);
        }
    }
}

TEST(cayley_as_published_keeps_to_real_poles_and_locks_nothing_in_its_sketch) {
    Flow flow(0.22);
    const auto sketch = [&](const std::string &variant) {
        const Solver solver = flow.host.start(2, kFactors | RITZ_COMPLEX_SHIFT,
                                              "method=cayley which=leftmost tol=1e-6 " + variant);
        while (const ritz_request *r = ritz_next(solver.get())) {
            if (r->job == RITZ_FACTOR && ritz_work(solver.get(), RITZ_SOLVE) > 0) break;
            flow.host.answer(solver.get(), *r);
        }
        ritz_stop(solver.get());
        return ritz_pairs(solver.get());
    };
    CHECK(sketch("variant=tuned") > 0 && sketch("variant=published") == 0);

    const Solver solver =
        flow.host.start(2, kFactors | RITZ_COMPLEX_SHIFT,
                        "method=cayley which=leftmost variant=published completeness=off");
    while (const ritz_request *r = ritz_next(solver.get())) {
        CHECK(r->job != RITZ_FACTOR || r->shift[1] == 0);
        flow.host.answer(solver.get(), *r);
    }
    check_result(solver, RITZ_UNKNOWN, flow.values, 2, {"leftmost"}, 1e-8);
    expect_error(flow.host.solve(2, kFactors, "which=leftmost variant=published"),
                 RITZ_BAD_ARGUMENT, "to cayley, pase or wave");
}

TEST(plain_shift_invert_misses_that_pair_and_does_not_claim_otherwise) {
    Flow flow(-0.3);
    flow.host.factor(0);
    const Solver solver =
        flow.host.solve(2, kProducts | RITZ_SOLVE, "which=leftmost method=arnoldi shift=0");
    CHECK(ritz_value_imag(solver.get(), 0) == 0);
    CHECK(ritz_status(solver.get()) == RITZ_NOT_CONVERGED);
    CHECK(ritz_completeness(solver.get()) == RITZ_UNKNOWN);
}

TEST(a_real_problem_takes_a_complex_target_with_or_without_complex_solves) {
    Flow flow(0);
    const Order order{"nearest", {0, 24}};
    for (int offers : {kFactors, kFactors | RITZ_COMPLEX_SHIFT})
        check_result(flow.host.solve(3, offers, "method=arnoldi" + order.options()), RITZ_CHECKED,
                     flow.values, 3, order, 1e-8);
}

TEST(the_schur_form_is_orthonormal_triangular_and_invariant) {
    for (int scalar : {RITZ_REAL64, RITZ_COMPLEX128}) {
        DenseHost host = random_host(scalar, 12);
        for (const std::string method : {"arnoldi", "dense"}) {
            const Solver solver =
                host.solve(7, kAll, "form=schur which=smallest-magnitude method=" + method);
            const Dense q = vectors_of(solver, ritz_vector, true);
            const Dense t =
                read_block(scalar, ritz_schur_form(solver.get()), q.cols, q.cols, q.cols);
            CHECK(q.cols >= 7);
            CHECK_AT_MOST(host.orthogonality(solver, identity(kOrder)), 1e-13);
            CHECK_AT_MOST(norm(host.a * q - host.b * q * t), 1e-10 * norm(t));
            for (int j = 0; j < t.cols; ++j) {
                CHECK_AT_MOST(std::abs(t(j, j).real() - ritz_value(solver.get(), j)), 1e-12);
                const bool block = is_real(scalar) && ritz_value_imag(solver.get(), j) > 0;
                for (int i = j + 1 + block; i < t.rows; ++i) CHECK(t(i, j) == 0.0);
            }
        }
    }
}

TEST(left_vectors_solve_the_adjoint_problem_and_give_the_condition) {
    for (int scalar : {RITZ_REAL64, RITZ_COMPLEX128}) {
        DenseHost host = random_host(scalar, 13);
        for (const std::string way :
             {"arnoldi", "arnoldi target=1,2", "cayley which=rightmost", "dense"}) {
            const Context context(way);
            const Solver solver = host.solve(5, kAll, "form=both method=" + way);
            if (!CHECK(ritz_status(solver.get()) == RITZ_CONVERGED)) continue;
            const Dense y = adjoint(vectors_of(solver, ritz_left_vector));
            CHECK_AT_MOST(norm(y * host.a - diagonal(values_of(solver)) * y * host.b), 1e-8);
            const Dense overlap = y * host.b * vectors_of(solver);
            for (int i = 0; i < y.rows; ++i)
                CHECK_AT_MOST(
                    std::abs(ritz_condition(solver.get(), i) * std::abs(overlap(i, i)) - 1), 1e-8);
        }
    }
}

// [1 t; 0 2] has the condition number sqrt(1 + t^2) for both values.
TEST(a_condition_number_has_its_closed_form) {
    Numbers values = string_values(kOrder);
    values[0] = 11;
    values[1] = 12;
    Dense a = diagonal(values);
    a(0, 1) = 100;
    const Solver solver =
        DenseHost(RITZ_REAL64, RITZ_GENERAL, a).solve(2, kAll, "form=both method=arnoldi");
    for (int i : {0, 1})
        CHECK_AT_MOST(std::abs(ritz_condition(solver.get(), i) - std::hypot(1, 100)), 1e-6);
}

// All values of a cyclic shift tie, so the adjoint solve need not find the same ones.
TEST(a_left_vector_is_never_that_of_another_value) {
    Dense a(kOrder, kOrder);
    for (int i = 0; i < kOrder; ++i) a(i, (i + 1) % kOrder) = std::polar(1.0, 0.3);
    const Solver solver = DenseHost(RITZ_COMPLEX128, RITZ_GENERAL, a).solve(1, kAll, "form=both");
    if (ritz_status(solver.get()) == RITZ_CONVERGED)
        CHECK_AT_MOST(std::abs(ritz_condition(solver.get(), 0) - 1), 1e-10);
    else
        CHECK_CONTAINS(ritz_message(solver.get()), "no left eigenvector");
}

TEST(a_defective_value_comes_with_its_whole_invariant_subspace) {
    Numbers values = string_values(kOrder);
    std::fill_n(values.begin(), 3, 6.0);
    Dense a = diagonal(values);
    a(0, 1) = a(1, 2) = 1;
    const Dense q = Random(14).unitary(kOrder, true);
    const Solver solver = DenseHost(RITZ_REAL64, RITZ_GENERAL, q * a * adjoint(q))
                              .solve(3, kProducts, "form=schur method=arnoldi");
    check_result(solver, RITZ_CHECKED, values, 3, {"largest-magnitude"}, 1e-3);
    const Dense exact = read_block(RITZ_COMPLEX128, q.entries.data(), kOrder, 3, kOrder);
    CHECK_AT_MOST(norm(exact * (adjoint(exact) * vectors_of(solver, ritz_vector, true)) -
                       vectors_of(solver, ritz_vector, true)),
                  1e-9);
}

TEST(zero_shifts_and_the_hosts_shifts_restart_as_well_as_exact_ones) {
    for (int scalar : {RITZ_REAL64, RITZ_COMPLEX128}) {
        DenseHost host = random_host(scalar, 15);
        const Numbers values = finite_eigenvalues(host.a, host.b);
        const Order order{"smallest-magnitude", 0, is_real(scalar)};
        for (const std::string shifts : {"zero", "host"}) {
            const Solver solver = host.start(4, kAll | RITZ_CHOOSE_SHIFTS,
                                             "basis=16 restart-shifts=" + shifts + order.options());
            while (const ritz_request *request = ritz_next(solver.get())) {
                host.answer(solver.get(), *request);
                if (request->job != RITZ_CHOOSE_SHIFTS) continue;  // the least wanted Ritz values
                std::copy_n(request->values + 2 * (request->estimates - request->rows),
                            2 * request->rows, static_cast<double *>(request->y));
            }
            check_result(solver, RITZ_CHECKED, values, 4, order, 1e-9);
            CHECK((ritz_work(solver.get(), RITZ_CHOOSE_SHIFTS) > 0) == (shifts == "host"));
        }
    }
}

// x' = v, v' = -omega^2 x - 2 damping v, for oscillators of which a fast one is the least damped.
TEST(unknowns_in_different_units_are_balanced) {
    constexpr int kModes = 60;
    Dense a(2 * kModes, 2 * kModes);
    Numbers values;
    for (int k = 0; k < kModes; ++k) {
        const Number value(k == 40 ? -1 : -50.0 * (k + 1), 100.0 * (k + 1));
        values.insert(values.end(), {value, std::conj(value)});
        a(k, kModes + k) = 1;
        a(kModes + k, k) = -std::norm(value);
        a(kModes + k, kModes + k) = 2 * value.real();
    }
    DenseHost host(RITZ_REAL64, RITZ_GENERAL, a);
    const Solver balanced =
        host.solve(2, kProducts | RITZ_ADJOINT, "method=arnoldi which=rightmost basis=20");
    const Solver plain =
        host.solve(2, kProducts, "method=arnoldi which=rightmost basis=20 max-steps=2000");
    check_result(balanced, RITZ_CHECKED, values, 2, {"rightmost"}, 1e-9);
    CHECK(ritz_work(balanced.get(), RITZ_APPLY_A) < ritz_work(plain.get(), RITZ_APPLY_A));
}

TEST(a_conjugate_pair_is_never_split) {
    Numbers values(kOrder);
    for (int k = 0; k < kOrder; ++k)
        values[k] = {1, 2 * std::cos((k + 1) * std::numbers::pi / (kOrder + 1))};
    DenseHost host(RITZ_REAL64, RITZ_GENERAL, tridiagonal(kOrder, -1, 1, 1));
    for (const std::string method : {"arnoldi", "dense"}) {
        const Solver solver = host.solve(3, kProducts, "method=" + method);
        CHECK(ritz_pairs(solver.get()) == 4);
        CHECK(ritz_remarks(solver.get(), 3) == 0);
        CHECK(ritz_value_imag(solver.get(), 2) > 0);
        CHECK_AT_MOST(set_error(values_of(solver), values, 4, {"largest-magnitude"}), 1e-10);
    }
}

TEST(a_singular_pencil_is_named) {
    Dense a = tridiagonal(kOrder, -1, 2, -1);
    Dense b = identity(kOrder);
    for (int i = 0; i < kOrder; ++i) a(i, 5) = a(5, i) = b(5, 5) = 0;
    for (int structure : {RITZ_GENERAL, RITZ_HERMITIAN}) {
        for (const std::string way :
             {"method=dense", "transform=shift-invert which=smallest-magnitude"}) {
            const Solver solver = DenseHost(RITZ_REAL64, structure, a, b).solve(3, kFactors, way);
            CHECK(ritz_status(solver.get()) == RITZ_BAD_PROBLEM);
            CHECK_CONTAINS(ritz_message(solver.get()), "the pencil is singular");
        }
    }
}
