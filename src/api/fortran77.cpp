// The solver's Fortran 77 entry points that do more than pass their arguments on; the others are
// generated. Fortran 77 has no pointers, so blocks and results are copied to and from the caller's
// own arrays. docs/fortran.md lists the calls.
#include "api/fortran77.hpp"

#include <cstdio>
#include <limits>

using namespace ritzpack::fortran77;

namespace {

std::int64_t entry_bytes(int scalar) {
    switch (scalar) {
    case RITZ_REAL32: return 4;
    case RITZ_COMPLEX128: return 16;
    default: return 8;
    }
}

// A block of a request. All sizes but `columns` are in bytes.
struct Shape {
    std::int64_t entry, x_column, y_column, x_stride, y_stride, columns;
};

// Sums, times and restart shifts are shown as one row, so that the caller can take
// them in pieces that fit its arrays, like any other block.
Shape shape_of(const ritz_request &r) {
    if (r.job == RITZ_SUM || r.job == RITZ_WEIGH) return {8, 8, 8, 8, 8, r.rows};
    if (r.job == RITZ_CHOOSE_SHIFTS) return {16, 16, 16, 16, 16, r.rows};
    const std::int64_t entry = entry_bytes(r.scalar);
    return {entry, entry * r.rows, entry * r.y_rows, entry * r.ldx, entry * r.ldy, r.columns};
}

void copy_columns(const void *from, std::int64_t from_stride, void *to, std::int64_t to_stride,
                  std::int64_t bytes, std::int64_t columns) {
    for (std::int64_t j = 0; j < columns; ++j)
        std::copy_n(static_cast<const char *>(from) + j * from_stride, bytes,
                    static_cast<char *>(to) + j * to_stride);
}

// Whether `routine` may copy these columns of the block. If not, the solve ends and says why.
bool may_copy(const Integer *solver, const char *routine, const void *block, Integer first,
              Integer columns, Integer ld) {
    const Shape shape = shape_of(*request_in(solver));
    const long long has = block ? shape.columns : 0;
    const long long rows =
        (block == request_in(solver)->x ? shape.x_column : shape.y_column) / shape.entry;
    const long long last = static_cast<long long>(first) + columns - 1;
    char reason[200];
    if (first < 1 || columns < 0 || last > has)
        std::snprintf(reason, sizeof reason,
                      "%s was given columns %d to %lld, but this request has %lld for it", routine,
                      first, last, has);
    else if (ld < rows)
        std::snprintf(reason, sizeof reason,
                      "%s was given the leading dimension %d; it must be at least %lld", routine,
                      ld, rows);
    else
        return true;
    ritz_report_failure(solver_in(solver), RITZ_BAD_ARGUMENT, reason);
    return false;
}

Integer copy_vector(const ritz_solver *solver, std::int64_t rows, const void *from, void *to) {
    if (!from) return RITZ_BAD_ARGUMENT;
    copy_columns(from, 0, to, 0, rows * entry_bytes(ritz_scalar(solver)), 1);
    return RITZ_OK;
}

}  // namespace

extern "C" {

RITZ_API void rzrigd_(const Integer *n, const Integer *axes, const double *points, double *motions,
                      Integer *info) {
    *info = ritz_rigid_motions(*n, axes, points, motions);
}

// ---- The loop ----

RITZ_API void rznext_(Integer *solver, Integer *job, Integer *columns) {
    const ritz_request *request = ritz_next(solver_in(solver));
    store(solver, solver_in(solver), request);
    *job = request ? request->job : 0;
    *columns = request ? narrow(shape_of(*request).columns) : 0;
}

RITZ_API void rzgetx_(const Integer *solver, const Integer *first, const Integer *columns, void *x,
                      const Integer *ldx) {
    const ritz_request *request = request_in(solver);
    if (!request) return;
    const void *block = request->job == RITZ_SUM ? request->y : request->x;
    if (!may_copy(solver, "RZGETX", block, *first, *columns, *ldx)) return;
    const Shape shape = shape_of(*request);
    copy_columns(static_cast<const char *>(block) + from_zero(first) * shape.x_stride,
                 shape.x_stride, x, *ldx * shape.entry, shape.x_column, *columns);
}

RITZ_API void rzputy_(const Integer *solver, const Integer *first, const Integer *columns,
                      const void *y, const Integer *ldy) {
    const ritz_request *request = request_in(solver);
    if (!request || !may_copy(solver, "RZPUTY", request->y, *first, *columns, *ldy)) return;
    const Shape shape = shape_of(*request);
    copy_columns(y, *ldy * shape.entry,
                 static_cast<char *>(request->y) + from_zero(first) * shape.y_stride,
                 shape.y_stride, shape.y_column, *columns);
}

RITZ_API void rzoper_(const Integer *solver, double *shift_real, double *shift_imag,
                      Integer *adjoint, Integer *scalar) {
    const ritz_request request = request_in(solver) ? *request_in(solver) : ritz_request{};
    *shift_real = request.shift[0];
    *shift_imag = request.shift[1];
    *adjoint = request.adjoint != 0;
    *scalar = request.scalar;
}

RITZ_API void rzlevl_(const Integer *solver, Integer *level, Integer *x_rows, Integer *y_rows) {
    const ritz_request request = request_in(solver) ? *request_in(solver) : ritz_request{};
    *level = narrow(request.level);
    *x_rows = narrow(request.rows);
    *y_rows = narrow(request.y_rows);
}

RITZ_API void rzcoef_(const Integer *solver, Integer *coefficient) {
    *coefficient = request_in(solver) ? narrow(request_in(solver)->coefficient) : 0;
}

RITZ_API void rzprog_(const Integer *solver, Integer *step, Integer *converged,
                      Integer *estimates) {
    const ritz_request request = request_in(solver) ? *request_in(solver) : ritz_request{};
    *step = narrow(request.step);
    *converged = narrow(request.converged);
    *estimates = narrow(request.estimates);
}

RITZ_API void rzestm_(const Integer *solver, const Integer *i, double *real, double *imag,
                      double *residual) {
    *real = *imag = *residual = std::numeric_limits<double>::quiet_NaN();
    const ritz_request *request = request_in(solver);
    if (!request || *i < 1 || *i > request->estimates) return;
    *real = request->values[2 * from_zero(i)];
    *imag = request->values[2 * from_zero(i) + 1];
    if (request->residuals) *residual = request->residuals[from_zero(i)];
}

// ---- Results ----

RITZ_API void rzvect_(const Integer *solver, const Integer *i, void *x, Integer *info) {
    const ritz_solver *s = solver_in(solver);
    *info = copy_vector(s, ritz_rows(s), ritz_vector(s, from_zero(i)), x);
}

RITZ_API void rzleft_(const Integer *solver, const Integer *i, void *y, double *condition,
                      Integer *info) {
    const ritz_solver *s = solver_in(solver);
    *info = copy_vector(s, ritz_left_rows(s), ritz_left_vector(s, from_zero(i)), y);
    *condition = ritz_condition(s, from_zero(i));
}

RITZ_API void rzschr_(const Integer *solver, void *t, const Integer *ldt, Integer *info) {
    const ritz_solver *s = solver_in(solver);
    const std::int64_t order = ritz_pairs(s), entry = entry_bytes(ritz_scalar(s));
    *info = ritz_schur_form(s) && *ldt >= order ? RITZ_OK : RITZ_BAD_ARGUMENT;
    if (*info == RITZ_OK)
        copy_columns(ritz_schur_form(s), order * entry, t, *ldt * entry, order * entry, order);
}
}
