// The solver for Fortran 77, which has no pointers: blocks and results are copied to and from the
// caller's own arrays. docs/fortran.md lists the calls.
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

Integer copy_vector(const ritz_solver *solver, const void *from, void *to) {
    if (!from) return RITZ_BAD_ARGUMENT;
    copy_columns(from, 0, to, 0, ritz_rows(solver) * entry_bytes(ritz_scalar(solver)), 1);
    return RITZ_OK;
}

std::int64_t from_zero(const Integer *i) { return std::int64_t{*i} - 1; }

// Calls act with C strings, unless memory is out for them.
template <class Act, class... Strings>
void with_strings(const Integer *solver, Act act, const Strings &...strings) {
    if ((strings && ...))
        act(solver_in(solver), strings.get()...);
    else
        ritz_report_failure(solver_in(solver), RITZ_OUT_OF_MEMORY, "out of memory");
}

}  // namespace

extern "C" {

// ---- Setting up ----

RITZ_API void rzopen_(Integer *solver, const Integer *scalar, const Integer *structure,
                      const Integer *n, const Integer *nev) {
    store(solver, ritz_create(*scalar, *structure, *n, *nev));
}

RITZ_API void rzfree_(Integer *solver) {
    ritz_destroy(solver_in(solver));
    store(solver, nullptr);
}

RITZ_API void rzsize_(const Integer *solver, Integer *scalar, Integer *rows) {
    *scalar = ritz_scalar(solver_in(solver));
    *rows = narrow(ritz_rows(solver_in(solver)));
}

RITZ_API void rzoffr_(const Integer *solver, const Integer *jobs) {
    ritz_offer(solver_in(solver), *jobs);
}

RITZ_API void rzsett_(const Integer *solver, const char *name, const char *value,
                      Length name_length, Length value_length) {
    with_strings(solver, ritz_set_text, c_string(name, name_length), c_string(value, value_length));
}

RITZ_API void rzseti_(const Integer *solver, const char *name, const Integer *value,
                      Length length) {
    const auto set = [&](ritz_solver *s, const char *key) { ritz_set_integer(s, key, *value); };
    with_strings(solver, set, c_string(name, length));
}

RITZ_API void rzsetr_(const Integer *solver, const char *name, const double *value, Length length) {
    const auto set = [&](ritz_solver *s, const char *key) { ritz_set_real(s, key, *value); };
    with_strings(solver, set, c_string(name, length));
}

RITZ_API void rzsetc_(const Integer *solver, const char *name, const double *real,
                      const double *imag, Length length) {
    const auto set = [&](ritz_solver *s, const char *key) {
        ritz_set_complex(s, key, *real, *imag);
    };
    with_strings(solver, set, c_string(name, length));
}

RITZ_API void rzsetv_(const Integer *solver, const double *low, const double *high) {
    ritz_set_interval(solver_in(solver), *low, *high);
}

RITZ_API void rzgett_(const Integer *solver, const char *name, char *value, Length name_length,
                      Length value_length) {
    const auto key = c_string(name, name_length);
    assign(value, value_length, key ? ritz_get_text(solver_in(solver), key.get()) : nullptr);
}

RITZ_API void rzstrt_(const Integer *solver, const Integer *columns, const void *x,
                      const Integer *ldx) {
    ritz_start(solver_in(solver), *columns, x, *ldx);
}

RITZ_API void rzcons_(const Integer *solver, const Integer *columns, const void *x,
                      const Integer *ldx) {
    ritz_constrain(solver_in(solver), *columns, x, *ldx);
}

RITZ_API void rzalev_(const Integer *solver, const Integer *rows) {
    ritz_add_level(solver_in(solver), *rows);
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

RITZ_API void rziner_(const Integer *solver, const Integer *negative) {
    ritz_report_inertia(solver_in(solver), *negative);
}

RITZ_API void rzsing_(const Integer *solver) { ritz_report_singular(solver_in(solver)); }

RITZ_API void rzfail_(const Integer *solver, const Integer *status, const char *reason,
                      Length length) {
    const auto fail = [&](ritz_solver *s, const char *text) {
        ritz_report_failure(s, *status, text);
    };
    with_strings(solver, fail, c_string(reason, length));
}

RITZ_API void rzstop_(const Integer *solver) { ritz_stop(solver_in(solver)); }

// ---- Results ----

RITZ_API void rzstat_(const Integer *solver, Integer *status, Integer *pairs,
                      Integer *completeness) {
    *status = ritz_status(solver_in(solver));
    *pairs = narrow(ritz_pairs(solver_in(solver)));
    *completeness = ritz_completeness(solver_in(solver));
}

RITZ_API void rzmesg_(const Integer *solver, char *text, Length length) {
    assign(text, length, ritz_message(solver_in(solver)));
}

RITZ_API void rzmeth_(const Integer *solver, char *text, Length length) {
    assign(text, length, ritz_method(solver_in(solver)));
}

RITZ_API void rzreas_(const Integer *solver, char *text, Length length) {
    assign(text, length, ritz_reason(solver_in(solver)));
}

RITZ_API void rzcoun_(const Integer *solver, double *count, double *error) {
    *count = ritz_count(solver_in(solver));
    *error = ritz_count_error(solver_in(solver));
}

RITZ_API void rzwork_(const Integer *solver, const Integer *job, Integer *count) {
    *count = narrow(ritz_work(solver_in(solver), *job));
}

RITZ_API void rzpair_(const Integer *solver, const Integer *i, double *real, double *imag,
                      double *residual, Integer *remarks) {
    *real = ritz_value(solver_in(solver), from_zero(i));
    *imag = ritz_value_imag(solver_in(solver), from_zero(i));
    *residual = ritz_residual(solver_in(solver), from_zero(i));
    *remarks = ritz_remarks(solver_in(solver), from_zero(i));
}

RITZ_API void rzvect_(const Integer *solver, const Integer *i, void *x, Integer *info) {
    *info = copy_vector(solver_in(solver), ritz_vector(solver_in(solver), from_zero(i)), x);
}

RITZ_API void rzleft_(const Integer *solver, const Integer *i, void *y, double *condition,
                      Integer *info) {
    *info = copy_vector(solver_in(solver), ritz_left_vector(solver_in(solver), from_zero(i)), y);
    *condition = ritz_condition(solver_in(solver), from_zero(i));
}

RITZ_API void rzschr_(const Integer *solver, void *t, const Integer *ldt, Integer *info) {
    const ritz_solver *s = solver_in(solver);
    const std::int64_t order = ritz_pairs(s), entry = entry_bytes(ritz_scalar(s));
    *info = ritz_schur_form(s) && *ldt >= order ? RITZ_OK : RITZ_BAD_ARGUMENT;
    if (*info == RITZ_OK)
        copy_columns(ritz_schur_form(s), order * entry, t, *ldt * entry, order * entry, order);
}

RITZ_API void rzvers_(char *text, Length length) { assign(text, length, ritz_version()); }
}
