// Polynomials in the ready-made host, and the symmetric factors of complex matrices.
#include <algorithm>

#include "models.hpp"

using namespace models;

namespace {

using Coefficients = std::vector<Entries>;

struct Handles {
    std::vector<Matrix> owners;
    std::vector<ritz_matrix *> all;

    Handles() = default;
    Handles(const Coefficients &p, int scalar) {
        for (const Entries &entries : p) add(entries.handle(scalar));
    }
    void add(Matrix matrix) { all.push_back(owners.emplace_back(std::move(matrix))); }
    int degree() const { return int(all.size()) - 1; }
    Solver solve(int nev, const std::string &options) const {
        return ritz_sparse_solve_polynomial(degree(), all.data(), nev, options.c_str());
    }
};

void check(const Solver &solver, const Coefficients &p, Number target = 0) {
    const int scalar = ritz_scalar(solver);
    const auto vector = [&](int i) { return unpack(scalar, ritz_vector(solver, i), p[0].n); };
    check_quadratic(solver, p, target, vector, epsilon(scalar) > 1e-10 ? 1e-3 : 1e-9);
}

// Each entry of the lower triangle is a packed element of its own.
Matrix as_elements(const Entries &entries, int scalar) {
    std::vector<int32_t> starts{0}, unknowns;
    Vector values;
    for (size_t e = 0; e < entries.values.size(); ++e) {
        if (entries.rows[e] < entries.columns[e]) continue;
        unknowns.push_back(entries.rows[e]);
        if (entries.rows[e] == entries.columns[e]) {
            values.push_back(entries.values[e]);
        } else {
            unknowns.push_back(entries.columns[e]);
            values.insert(values.end(), {0.0, entries.values[e], 0.0});
        }
        starts.push_back(int32_t(unknowns.size()));
    }
    return ritz_matrix_from_elements(scalar, entries.n, int64_t(starts.size()) - 1, starts.data(),
                                     unknowns.data(), pack(scalar, values).data(),
                                     RITZ_PACKED_LOWER | RITZ_SYMMETRIC);
}

Entries lower_triangle(const Entries &entries) {
    Entries lower{entries.n};
    for (size_t e = 0; e < entries.values.size(); ++e)
        if (entries.rows[e] >= entries.columns[e])
            lower.add(entries.rows[e], entries.columns[e], entries.values[e]);
    return lower;
}

Matrix from_triangle(const Entries &lower, int scalar, int layout) {
    return ritz_matrix_from_triplets(scalar, lower.n, int64_t(lower.values.size()),
                                     lower.rows.data(), lower.columns.data(),
                                     pack(scalar, lower.values).data(), layout);
}

}  // namespace

TEST(one_call_solves_a_damped_membrane_in_every_type_and_with_either_factors) {
    for (const int scalar : kScalars) {
        const Coefficients p = damped_membrane(9, is_complex(scalar) ? Number(1, 0.5) : 1);
        const Handles handles(p, scalar);
        for (const std::string pivoting : {"auto", "always"}) {
            const test::Context context(pivoting + " in type " + std::to_string(scalar));
            check(handles.solve(6, "method=arnoldi pivoting=" + pivoting), p);
            check(handles.solve(4, "method=arnoldi target=-0.5,12 pivoting=" + pivoting), p,
                  {-0.5, 12});
        }
    }
}

// The dampers' elements name few of the unknowns, and only they are complex.
TEST(element_coefficients_may_be_complex_symmetric_and_local) {
    const Coefficients p = damped_membrane(9, {1, 0.5});
    Handles handles;
    for (int k = 0; k < 3; ++k)
        handles.add(as_elements(p[k], k == 1 ? RITZ_COMPLEX128 : RITZ_REAL64));
    check(handles.solve(5, "method=arnoldi"), p);
    Handles complex;
    for (const Entries &entries : p) complex.add(as_elements(entries, RITZ_COMPLEX128));
    check(complex.solve(5, "method=arnoldi elements=elemental target=0,9"), p, {0, 9});
}

TEST(a_complex_symmetric_matrix_is_given_as_one_triangle) {
    const Entries whole = damped_membrane(9, {1, 0.5})[1], lower = lower_triangle(whole);
    const Matrix matrix = from_triangle(lower, RITZ_COMPLEX128, RITZ_TRIANGLE | RITZ_SYMMETRIC);
    const Vector x = random_vector(RITZ_COMPLEX128, whole.n, 1);
    Vector y(whole.n);
    CHECK(ritz_matrix_multiply(matrix, 1, x.data(), whole.n, y.data(), whole.n) == RITZ_OK);
    CHECK_AT_MOST(distance(y, whole.times(x)), 1e-14);
    CHECK_CONTAINS(ritz_matrix_message(from_triangle(lower, RITZ_COMPLEX128, RITZ_TRIANGLE)),
                   "add RITZ_SYMMETRIC");
    CHECK_CONTAINS(ritz_matrix_message(from_triangle(lower, RITZ_COMPLEX128, RITZ_SYMMETRIC)),
                   "no triangle");
}

// An empty diagonal calls for pivots of order 2, and for delays.
TEST(symmetric_factors_at_a_complex_shift_solve_with_the_matrix_and_its_adjoint) {
    constexpr int kOrder = 300;
    const Number shift(0.25, 0.5);
    for (const int scalar : kScalars)
        for (const bool has_diagonal : {true, false}) {
            Coefficients p(3, Entries{kOrder});
            for (int k = 0; k < 3; ++k) {
                const Entries some = random_matrix(scalar, kOrder, false, 3 + k);
                for (size_t e = 0; e < some.values.size(); ++e) {
                    if (some.rows[e] == some.columns[e] && !has_diagonal) continue;
                    p[k].add(some.rows[e], some.columns[e], some.values[e]);
                    p[k].add(some.columns[e], some.rows[e], some.values[e]);
                }
            }
            const Handles handles(p, scalar);
            const Pencil pencil = ritz_pencil_create_polynomial(2, handles.all.data());
            const int wide = epsilon(scalar) > 1e-10 ? RITZ_COMPLEX64 : RITZ_COMPLEX128;
            const Vector x = random_vector(wide, kOrder, 1);
            const std::vector<double> packed = pack(wide, x);
            std::vector<double> y = packed;
            for (const bool adjoint : {false, true}) {
                ritz_request request{};
                request.job = RITZ_SOLVE, request.scalar = wide, request.adjoint = adjoint;
                request.rows = request.y_rows = request.ldx = request.ldy = kOrder;
                request.columns = 1, request.x = packed.data(), request.y = y.data();
                request.shift[0] = shift.real(), request.shift[1] = shift.imag();
                CHECK(ritz_pencil_answer(pencil, nullptr, &request) == RITZ_OK);
                const Vector solution = unpack(wide, y.data(), kOrder);
                const Entries sum = p[0].plus(shift, p[1]).plus(shift * shift, p[2]);
                CHECK_AT_MOST(distance(sum.times(solution, adjoint), x),
                              1e4 * epsilon(scalar) * norm(solution));
            }
        }
}

TEST(wrong_coefficients_are_refused_by_their_numbers) {
    const auto refusal = [](const Handles &handles, const std::string &options = "") {
        const Solver solver = handles.solve(2, options);
        CHECK(ritz_status(solver) < 0);
        return std::string(ritz_message(solver));
    };
    CHECK_CONTAINS(refusal({{identity(5), identity(4), identity(5)}, RITZ_REAL64}),
                   "coefficient 0 has order 5 and coefficient 1 has order 4");
    CHECK_CONTAINS(refusal({{identity(5)}, RITZ_REAL64}), "the degree is 0");
    CHECK_CONTAINS(refusal({}), "no coefficients");
    CHECK_CONTAINS(refusal({Coefficients(3, diagonal({1, 0, 2})), RITZ_REAL64}),
                   "singular for every value");
    Handles handles({identity(5), identity(5)}, RITZ_REAL64);
    CHECK_CONTAINS(refusal(handles, "preconditioner=ssor"), "takes no preconditioner");
    const Pencil pencil = ritz_pencil_create_polynomial(1, handles.all.data());
    CHECK(ritz_pencil_update(pencil, handles.all[0], nullptr) == RITZ_BAD_ARGUMENT);
    handles.add(identity(5).handle(RITZ_REAL32));
    CHECK_CONTAINS(refusal(handles), "coefficient 2 is in single precision");
    handles.all[2] = nullptr;
    CHECK_CONTAINS(refusal(handles), "coefficient 2: the matrix is NULL");
}
