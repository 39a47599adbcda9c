/* A ready-made host for ritzpack: sparse matrices, their products, and their factors.
 *
 *     ritz_matrix *k = ritz_matrix_from_csr(RITZ_REAL64, n, starts, columns, stiffness, 0);
 *     ritz_matrix *m = ritz_matrix_from_csr(RITZ_REAL64, n, starts, columns, mass, 0);
 *     ritz_solver *result = ritz_sparse_solve(k, m, 20, "which=smallest tol=1e-8");
 *
 * Errors work as in ritzpack.h: a handle keeps its first error and passes it to whatever is made
 * from it, so one test of the solver's status is enough. A pencil or solver that is NULL stands for
 * "out of memory"; no function gives a matrix that is NULL.
 */
#ifndef RITZPACK_SPARSE_H
#define RITZPACK_SPARSE_H

#include "ritzpack.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct ritz_matrix ritz_matrix; /* never changed once made */
typedef struct ritz_pencil ritz_pencil; /* A and B, with their ordering and factors */

/* How the caller's arrays are laid out, joined with |. */
enum ritz_layout {
    RITZ_FROM_ONE = 1,      /* indices start at 1, not 0 */
    RITZ_INDEX64 = 2,       /* indices are int64_t, not int32_t */
    RITZ_TRIANGLE = 4,      /* one triangle, either one, of a real symmetric or Hermitian matrix */
    RITZ_PACKED_LOWER = 8,  /* Hermitian elements: the lower triangle, column after column */
    RITZ_PACKED_UPPER = 16, /* Hermitian elements: the upper triangle, column after column */
    RITZ_STREAMED = 32,     /* ritz_matrix_from_routine stores no element */
    RITZ_SYMMETRIC = 64,    /* the triangle or packed element is complex symmetric, not Hermitian */
    RITZ_RECTANGULAR = 128, /* a file's matrix need not be square */
    RITZ_TABLE = 256,       /* a file of bare numbers is the whole matrix, row by row */
    RITZ_TRIPLETS = 512     /* a file of bare numbers lists entries */
};

/* ---- Matrices ---- */

/* The arrays are copied. Entries come in any order, and repeated ones add up. */
RITZ_API ritz_matrix *ritz_matrix_from_csr(int scalar, int64_t n, const void *row_starts,
                                           const void *columns, const void *values, int layout);
RITZ_API ritz_matrix *ritz_matrix_from_triplets(int scalar, int64_t n, int64_t entries,
                                                const void *rows, const void *columns,
                                                const void *values, int layout);

/* The same for m rows and n columns. Unless it is square, such a matrix serves only for products
 * and singular values. */
RITZ_API ritz_matrix *ritz_rectangle_from_csr(int scalar, int64_t m, int64_t n,
                                              const void *row_starts, const void *columns,
                                              const void *values, int layout);
RITZ_API ritz_matrix *ritz_rectangle_from_triplets(int scalar, int64_t m, int64_t n,
                                                   int64_t entries, const void *rows,
                                                   const void *columns, const void *values,
                                                   int layout);

/* Reads a file in double precision; the format is found from its content. `layout` speaks of bare
 * numbers, which do not describe themselves. "FILE:NAME" picks one of a file's several matrices. */
RITZ_API ritz_matrix *ritz_matrix_read(const char *path, int layout);

/* Name i among the matrices of the file that this one was read from, or NULL past the last. It
 * serves even if the reading failed for want of a name. */
RITZ_API const char *ritz_matrix_name(const ritz_matrix *matrix, int64_t i);

/* The label of row i, if its file names nodes and directions. Otherwise both are 0. Directions 1 to
 * 3 are displacements, and 4 to 6 rotations. Across processes, i counts through the whole matrix.
 */
RITZ_API int64_t ritz_matrix_node(const ritz_matrix *matrix, int64_t i);
RITZ_API int ritz_matrix_direction(const ritz_matrix *matrix, int64_t i);

/* A copy of `matrix` with a row and a column for each label of either matrix, in ascending order.
 * If the labels are the same, or one has none, it has the rows of `matrix`. A pencil matches its
 * matrices in this way, so these are its rows too. */
RITZ_API ritz_matrix *ritz_matrix_match(const ritz_matrix *matrix, const ritz_matrix *other);

/* The sum of element matrices, which is multiplied without being assembled. Element e couples
 * unknowns[starts[e]] up to, but without, unknowns[starts[e + 1]]. `values` holds the elements one
 * after another, each a full column-major square or a packed triangle. The arrays are copied.
 *
 * The caller numbers n unknowns as it likes. A number below the first (so 0, with RITZ_FROM_ONE)
 * marks a fixed unknown, whose row and column of the element are left out. A number that no
 * element names is a gap and gets no row: see ritz_matrix_scatter. */
RITZ_API ritz_matrix *ritz_matrix_from_elements(int scalar, int64_t n, int64_t elements,
                                                const void *starts, const void *unknowns,
                                                const void *values, int layout);

/* Writes one element: its size, that many unknown numbers, and its matrix, which is packed or has
 * *size as its leading dimension. `element` counts from 1 with RITZ_FROM_ONE, else from 0. It
 * returns 0, or else a code of the caller's that ends the work and goes into the message. */
typedef int (*ritz_element_routine)(void *context, int64_t element, int64_t *size, void *unknowns,
                                    void *values);

/* The same sum, from a routine whose elements have at most `largest` unknowns. It is always called
 * for all the elements in order, and on the calling thread, so it may read a sequential file and
 * rewind it at the first element. One such pass is made here. With RITZ_STREAMED every product and
 * factorisation makes another, so `context` must outlive the matrix and its pencils. */
RITZ_API ritz_matrix *ritz_matrix_from_routine(int scalar, int64_t n, int64_t elements,
                                               int64_t largest, ritz_element_routine routine,
                                               void *context, int layout);

RITZ_API void ritz_matrix_destroy(ritz_matrix *matrix);

RITZ_API int ritz_matrix_status(const ritz_matrix *matrix);
RITZ_API const char *ritz_matrix_message(const ritz_matrix *matrix);
RITZ_API int ritz_matrix_scalar(const ritz_matrix *matrix);
RITZ_API int ritz_matrix_structure(const ritz_matrix *matrix); /* forgiving of rounding */
RITZ_API int64_t ritz_matrix_rows(const ritz_matrix *matrix);  /* n, less the gaps */
RITZ_API int64_t ritz_matrix_columns(const ritz_matrix *matrix);

/* In both triangles. For elements, the sum of their squared sizes. */
RITZ_API int64_t ritz_matrix_entries(const ritz_matrix *matrix);

/* y = matrix x, for a block, on all threads. */
RITZ_API int ritz_matrix_multiply(const ritz_matrix *matrix, int64_t columns, const void *x,
                                  int64_t ldx, void *y, int64_t ldy);

/* The same with the conjugate transpose. */
RITZ_API int ritz_matrix_multiply_adjoint(const ritz_matrix *matrix, int64_t columns, const void *x,
                                          int64_t ldx, void *y, int64_t ldy);

/* How far the rounding of the entries may have moved x^H matrix x, for one vector x, or NaN after
 * an error. Entries that were printed with few digits show that by their values. */
RITZ_API double ritz_matrix_rounding(const ritz_matrix *matrix, const void *x);

/* Products, requests and results have ritz_matrix_rows(A) rows: the unknowns that A uses, in
 * ascending order. Scatter spreads such vectors x over the caller's n unknowns in y, with zeros in
 * the gaps. Gather does the reverse, as for start vectors. Without gaps, both just copy. The
 * vectors have the matrix's scalar type. If you have a pencil, use ritz_pencil_scatter. */
RITZ_API int ritz_matrix_scatter(const ritz_matrix *matrix, int64_t columns, const void *x,
                                 int64_t ldx, void *y, int64_t ldy);
RITZ_API int ritz_matrix_gather(const ritz_matrix *matrix, int64_t columns, const void *x,
                                int64_t ldx, void *y, int64_t ldy);

/* ---- One call ---- */

/* The nev wanted pairs of A x = lambda B x, as a solver that has ended. b may be NULL for the
 * identity. `options` is NULL, or "name=value" words for the solver and the pencil. With
 * "interval=LO,HI", nev is 0. */
RITZ_API ritz_solver *ritz_sparse_solve(const ritz_matrix *a, const ritz_matrix *b, int64_t nev,
                                        const char *options);

/* The same for (A_0 + lambda A_1 + ... + lambda^degree A_degree) x = 0, so for K, C and M. */
RITZ_API ritz_solver *ritz_sparse_solve_polynomial(int degree, ritz_matrix *const *coefficients,
                                                   int64_t nev, const char *options);

/* The same for the singular values of a matrix of any shape. */
RITZ_API ritz_solver *ritz_sparse_svd(const ritz_matrix *a, int64_t nev, const char *options);

/* ---- The same in steps, and its parts for a loop of one's own ---- */

/* The pencil shares the matrices' storage, so they may be destroyed at once. It is complex if
 * either is. b may be NULL for the identity. */
RITZ_API ritz_pencil *ritz_pencil_create(const ritz_matrix *a, const ritz_matrix *b);
RITZ_API void ritz_pencil_destroy(ritz_pencil *pencil);

/* A pencil that stands for the polynomial with these degree + 1 coefficients. Wherever the
 * functions below speak of A - shift B, read P(shift). It takes no update, preconditioner or null
 * space. */
RITZ_API ritz_pencil *ritz_pencil_create_polynomial(int degree, ritz_matrix *const *coefficients);

/* A pencil whose solvers find the singular values of `a`, as from ritz_create_svd. Its factors and
 * solves are those of [0 A; A^H 0] - shift I, and its only "preconditioner" is diagonal. It takes
 * no update or null space. */
RITZ_API ritz_pencil *ritz_pencil_create_svd(const ritz_matrix *a);

/* Gives the pencil other matrices on the same unknowns, as in a sweep or a design loop. Its
 * options, null space and levels stay. So do its ordering and analysis if the patterns are the
 * same, and its multigrid cycle while the values are near. From then on it answers only new solvers
 * from ritz_pencil_solver. Earlier ones keep their results, which make good start vectors. It is
 * for one process. */
RITZ_API int ritz_pencil_update(ritz_pencil *pencil, const ritz_matrix *a, const ritz_matrix *b);

RITZ_API int ritz_pencil_status(const ritz_pencil *pencil);
RITZ_API int ritz_pencil_scalar(const ritz_pencil *pencil);

/* The error, if there is one. Otherwise, after the pencil's first solver or factors, its remarks on
 * the matrices, such as "2 constraints are redundant", or else "no error". */
RITZ_API const char *ritz_pencil_message(const ritz_pencil *pencil);

/* The pencil's own options, and their table. They are set before its first solver or factors. */
RITZ_API int ritz_pencil_set_text(ritz_pencil *pencil, const char *name, const char *value);
RITZ_API const ritz_option *ritz_pencil_option_at(int64_t i);

/* A new solver for this pencil, with its structure, its offers and option "problem" found from
 * the entries. The caller may add options, start vectors and offers of its own. */
RITZ_API ritz_solver *ritz_pencil_solver(ritz_pencil *pencil, int64_t nev);

/* Does what the request asks, and reports inertia, singularity or failure to the solver. Requests
 * that are no matter of the matrices, such as RITZ_PROGRESS, are left alone. */
RITZ_API int ritz_pencil_answer(ritz_pencil *pencil, ritz_solver *solver,
                                const ritz_request *request);

/* Orders the unknowns for factorising, unless that is done or the pencil has a null space. The
 * first factorisation does it otherwise. A host that calls this before it can stop between the two.
 */
RITZ_API int ritz_pencil_analyse(ritz_pencil *pencil);

/* Factors A - shift B. *negative, if not NULL, becomes the number of its negative eigenvalues, or
 * -1 if it is not Hermitian. RITZ_BAD_PROBLEM means singular; the pencil stays usable. */
RITZ_API int ritz_pencil_factor(ritz_pencil *pencil, double shift_real, double shift_imag,
                                int64_t *negative);

/* Solves (A - shift B) y = x with the last factors. */
RITZ_API int ritz_pencil_solve(ritz_pencil *pencil, int64_t columns, const void *x, int64_t ldx,
                               void *y, int64_t ldy);

/* ---- Preconditioners and null spaces, for a Hermitian pencil ---- */

/* For multigrid: gives a few vectors of low energy, such as the rigid motions of an elastic body.
 * They have the caller's n unknowns and the pencil's scalar type, and are copied. The default is
 * the constant in each component. It is called when options are set. */
RITZ_API int ritz_pencil_set_near_nullspace(ritz_pencil *pencil, int64_t columns, const void *x,
                                            int64_t ldx);

/* For multigrid and method pase: adds a level of m unknowns below those added before, in place of
 * the levels that aggregation would find. The triplets are its prolongation, as in
 * ritz_matrix_from_triplets. That has m independent columns, and a row for each unknown of the
 * level above: the caller's n, at first. It is called when options are set, and selects
 * "multigrid". */
RITZ_API int ritz_pencil_add_level(ritz_pencil *pencil, int scalar, int64_t m, int64_t entries,
                                   const void *rows, const void *columns, const void *values,
                                   int layout);

/* Gives a sparse Y with A Y = 0, such as the discrete gradient. The pairs are then those whose
 * vectors are B-orthogonal to Y. It has a row for each of the caller's n unknowns, and m columns,
 * of which dependent ones are ignored. The triplets are as in ritz_matrix_from_triplets. It is
 * called when options are set. ritz_pencil_factor and ritz_pencil_solve then work on what is
 * B-orthogonal to Y too: they count none of its zeros, and have ritz_pencil_rows rows. */
RITZ_API int ritz_pencil_set_nullspace(ritz_pencil *pencil, int scalar, int64_t m, int64_t entries,
                                       const void *rows, const void *columns, const void *values,
                                       int layout);

/* The rows of the pencil's solvers, requests and results: ritz_matrix_rows(A), less the rank of Y
 * under "reduction". It is 0 after an error. This call and the next two end the setting of options,
 * as the first solver does. */
RITZ_API int64_t ritz_pencil_rows(ritz_pencil *pencil);

/* Scatter turns vectors x of ritz_pencil_rows, such as ritz_vector, into vectors y of the caller's
 * n unknowns: it undoes the reduction and puts zeros in the gaps. Gather does the reverse, as for
 * start vectors. With no reduction and no gaps, both just copy. The vectors have the pencil's
 * scalar type. ritz_sparse_solve keeps no pencil for this, so it refuses "reduction". */
RITZ_API int ritz_pencil_scatter(ritz_pencil *pencil, int64_t columns, const void *x, int64_t ldx,
                                 void *y, int64_t ldy);
RITZ_API int ritz_pencil_gather(ritz_pencil *pencil, int64_t columns, const void *x, int64_t ldx,
                                void *y, int64_t ldy);

#ifdef __cplusplus
}
#endif
#endif
