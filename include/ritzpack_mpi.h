/* The sparse host on the processes of an MPI communicator, with parallel MUMPS and hypre.
 *
 *     const int comm = MPI_Comm_c2f(MPI_COMM_WORLD);
 *     ritz_matrix *k = ritz_mpi_matrix_from_csr(comm, RITZ_REAL64, rows, starts, columns, kij, 0);
 *     ritz_matrix *m = ritz_mpi_matrix_from_csr(comm, RITZ_REAL64, rows, starts, columns, mij, 0);
 *     ritz_solver *result = ritz_sparse_solve(k, m, 20, "which=smallest tol=1e-8");
 *
 * libritzpack_mpi has all of ritzpack_sparse.h. Link it in place of libritzpack_sparse, never
 * beside it. For the matrices made here, and their pencils and solvers:
 *
 *  - Each process has one range of rows, in the order of the ranks. It may be empty. Sizes, blocks
 *    and eigenvectors are those of its own rows, and all else in a result is the same everywhere.
 *  - All processes make the same calls in the same order, one thread at a time, up to
 *    ritz_pencil_destroy. Only the functions that set an option, read a property or a result, or
 *    destroy a matrix or a solver are not collective. After MPI_Finalize, destroying is harmless,
 *    but leaves the memory of MUMPS and hypre.
 *  - An error on one process becomes the error of all, at the next collective call. In the loop,
 *    go on answering until ritz_next returns NULL, even after an error or ritz_stop.
 *  - The pencil's "preconditioner" "multigrid" is BoomerAMG, whose levels also serve method pase.
 *    It takes no levels or near-null space from the caller, and "constraint" has no "reduction".
 *  - The triplets of a null space Y count its rows from the process's own first one.
 *  - With the pencil's "partition" at "metis", its solvers have other rows than the caller.
 *    ritz_pencil_scatter brings their vectors back.
 */
#ifndef RITZPACK_MPI_H
#define RITZPACK_MPI_H

#include "ritzpack_sparse.h"

#ifdef __cplusplus
extern "C" {
#endif

/* `comm` is the communicator's Fortran handle, as for MUMPS. The library works on a duplicate.
 * This process has `rows` rows. Its row_starts begin at 0, or 1 with RITZ_FROM_ONE, and its columns
 * count through the whole matrix. */
RITZ_API ritz_matrix *ritz_mpi_matrix_from_csr(int comm, int scalar, int64_t rows,
                                               const void *row_starts, const void *columns,
                                               const void *values, int layout);

/* Both indices count through the whole matrix. A process may give entries of any row, such as those
 * of its elements, and repeated ones add up. */
RITZ_API ritz_matrix *ritz_mpi_matrix_from_triplets(int comm, int scalar, int64_t own_rows,
                                                    int64_t entries, const void *rows,
                                                    const void *columns, const void *values,
                                                    int layout);

/* The rows of a rectangular matrix, as for ritz_mpi_matrix_from_csr. This process has `own_columns`
 * of the entries of each vector that the matrix multiplies, and of each right singular vector. */
RITZ_API ritz_matrix *ritz_mpi_rectangle_from_csr(int comm, int scalar, int64_t rows,
                                                  int64_t own_columns, const void *row_starts,
                                                  const void *columns, const void *values,
                                                  int layout);

/* Process 0 reads the file as ritz_matrix_read does, and deals out equal numbers of rows. */
RITZ_API ritz_matrix *ritz_mpi_matrix_read(int comm, const char *path, int layout);

/* The rows on all processes, and on those before this one. Both are 0 after an error. */
RITZ_API int64_t ritz_mpi_matrix_order(const ritz_matrix *matrix);
RITZ_API int64_t ritz_mpi_matrix_first_row(const ritz_matrix *matrix);

/* ---- Slices of an interval, on separate groups of processes ---- */

/* Divides the matrix's processes into groups, and gives this one's group a copy of the matrix.
 * Process r of p joins group r * groups / p, and a group's processes get equal numbers of rows.
 * Copies for the same number of groups can form a pencil, whose calls are collective in its group.
 */
RITZ_API ritz_matrix *ritz_mpi_matrix_for_groups(const ritz_matrix *matrix, int groups);

/* For a solver of such a pencil, with its options set: narrows its "interval" to this group's
 * slice. The groups count by inertia, side by side, and cut in gaps of the spectrum so that they
 * get about as many values each. Every eigenvalue of the interval then lies in one slice, and the
 * slices ascend with the groups. The processes of all groups call it. It returns the solver's
 * status. */
RITZ_API int ritz_mpi_take_slice(ritz_pencil *pencil, ritz_solver *solver);

#ifdef __cplusplus
}
#endif
#endif
