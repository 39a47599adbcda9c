// The sparse host for Fortran 77. docs/fortran.md lists the calls.
#include "api/fortran77.hpp"

#include "ritzpack_sparse.h"

using namespace ritzpack::fortran77;

namespace {

using ElementRoutine = void (*)(Integer *element, Integer *size, void *unknowns, void *values,
                                Integer *failure);

// The context is the caller's routine itself, so a streamed matrix has nothing to keep alive.
int call_element_routine(void *context, int64_t element, int64_t *size, void *unknowns,
                         void *values) {
    Integer number = narrow(element), order = 0, failure = 0;
    reinterpret_cast<ElementRoutine>(context)(&number, &order, unknowns, values, &failure);
    *size = order;
    return failure;
}

ritz_matrix *matrix_in(const Integer *words) { return load<ritz_matrix>(words).object; }
ritz_pencil *pencil_in(const Integer *words) { return load<ritz_pencil>(words).object; }

// Indices are INTEGERs, and start at 1.
int flags_for(const Integer *layout) { return (*layout | RITZ_FROM_ONE) & ~RITZ_INDEX64; }

}  // namespace

extern "C" {

// ---- Matrices ----

RITZ_API void rzmcsr_(Integer *matrix, const Integer *scalar, const Integer *n,
                      const Integer *row_starts, const Integer *columns, const void *values,
                      const Integer *layout) {
    store(matrix,
          ritz_matrix_from_csr(*scalar, *n, row_starts, columns, values, flags_for(layout)));
}

RITZ_API void rzmtri_(Integer *matrix, const Integer *scalar, const Integer *n,
                      const Integer *entries, const Integer *rows, const Integer *columns,
                      const void *values, const Integer *layout) {
    store(matrix, ritz_matrix_from_triplets(*scalar, *n, *entries, rows, columns, values,
                                            flags_for(layout)));
}

RITZ_API void rzmelt_(Integer *matrix, const Integer *scalar, const Integer *n,
                      const Integer *elements, const Integer *starts, const Integer *unknowns,
                      const void *values, const Integer *layout) {
    store(matrix, ritz_matrix_from_elements(*scalar, *n, *elements, starts, unknowns, values,
                                            flags_for(layout)));
}

RITZ_API void rzmrtn_(Integer *matrix, const Integer *scalar, const Integer *n,
                      const Integer *elements, const Integer *largest, ElementRoutine routine,
                      const Integer *layout) {
    store(matrix, ritz_matrix_from_routine(*scalar, *n, *elements, *largest, call_element_routine,
                                           reinterpret_cast<void *>(routine), flags_for(layout)));
}

RITZ_API void rzmfre_(Integer *matrix) {
    ritz_matrix_destroy(matrix_in(matrix));
    store(matrix, nullptr);
}

RITZ_API void rzmsta_(const Integer *matrix, Integer *status, Integer *rows, char *message,
                      Length length) {
    *status = ritz_matrix_status(matrix_in(matrix));
    *rows = narrow(ritz_matrix_rows(matrix_in(matrix)));
    assign(message, length, ritz_matrix_message(matrix_in(matrix)));
}

RITZ_API void rzmmul_(const Integer *matrix, const Integer *columns, const void *x,
                      const Integer *ldx, void *y, const Integer *ldy, Integer *info) {
    *info = ritz_matrix_multiply(matrix_in(matrix), *columns, x, *ldx, y, *ldy);
}

RITZ_API void rzmsct_(const Integer *matrix, const Integer *columns, const void *x,
                      const Integer *ldx, void *y, const Integer *ldy, Integer *info) {
    *info = ritz_matrix_scatter(matrix_in(matrix), *columns, x, *ldx, y, *ldy);
}

RITZ_API void rzmgat_(const Integer *matrix, const Integer *columns, const void *x,
                      const Integer *ldx, void *y, const Integer *ldy, Integer *info) {
    *info = ritz_matrix_gather(matrix_in(matrix), *columns, x, *ldx, y, *ldy);
}

// ---- One call. A handle of zeros for b is the identity. ----

RITZ_API void rzsolv_(Integer *solver, const Integer *a, const Integer *b, const Integer *nev,
                      const char *options, Length length) {
    const auto words = c_string(options, length);
    store(solver,
          words ? ritz_sparse_solve(matrix_in(a), matrix_in(b), *nev, words.get()) : nullptr);
}

// ---- The same in steps. A pencil's errors reach its solver. ----

RITZ_API void rzpopn_(Integer *pencil, const Integer *a, const Integer *b) {
    store(pencil, ritz_pencil_create(matrix_in(a), matrix_in(b)));
}

RITZ_API void rzpfre_(Integer *pencil) {
    ritz_pencil_destroy(pencil_in(pencil));
    store(pencil, nullptr);
}

RITZ_API void rzpset_(Integer *pencil, const char *name, const char *value, Length name_length,
                      Length value_length) {
    const auto key = c_string(name, name_length), text = c_string(value, value_length);
    if (key && text)
        ritz_pencil_set_text(pencil_in(pencil), key.get(), text.get());
    else
        rzpfre_(pencil);  // a null handle is how the C interface says "out of memory"
}

RITZ_API void rzpnul_(const Integer *pencil, const Integer *scalar, const Integer *m,
                      const Integer *entries, const Integer *rows, const Integer *columns,
                      const void *values, const Integer *layout) {
    ritz_pencil_set_nullspace(pencil_in(pencil), *scalar, *m, *entries, rows, columns, values,
                              flags_for(layout));
}

RITZ_API void rzplev_(const Integer *pencil, const Integer *scalar, const Integer *m,
                      const Integer *entries, const Integer *rows, const Integer *columns,
                      const void *values, const Integer *layout) {
    ritz_pencil_add_level(pencil_in(pencil), *scalar, *m, *entries, rows, columns, values,
                          flags_for(layout));
}

RITZ_API void rzpnns_(const Integer *pencil, const Integer *columns, const void *x,
                      const Integer *ldx) {
    ritz_pencil_set_near_nullspace(pencil_in(pencil), *columns, x, *ldx);
}

RITZ_API void rzpslv_(Integer *solver, const Integer *pencil, const Integer *nev) {
    store(solver, ritz_pencil_solver(pencil_in(pencil), *nev));
}

RITZ_API void rzpans_(const Integer *pencil, const Integer *solver) {
    if (const ritz_request *request = request_in(solver))
        ritz_pencil_answer(pencil_in(pencil), solver_in(solver), request);
}

RITZ_API void rzpsct_(const Integer *pencil, const Integer *columns, const void *x,
                      const Integer *ldx, void *y, const Integer *ldy, Integer *info) {
    *info = ritz_pencil_scatter(pencil_in(pencil), *columns, x, *ldx, y, *ldy);
}

RITZ_API void rzpgat_(const Integer *pencil, const Integer *columns, const void *x,
                      const Integer *ldx, void *y, const Integer *ldy, Integer *info) {
    *info = ritz_pencil_gather(pencil_in(pencil), *columns, x, *ldx, y, *ldy);
}
}
