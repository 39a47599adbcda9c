/* PASE on the unit cube, with the levels of hypre's BoomerAMG: mpirun -n 4 07_pase_cube_c [NODES].
 *
 * Each process assembles its own rows of the stiffness and the mass of trilinear elements, on NODES
 * inner nodes along each axis. libritzpack_mpi does the rest. */
#include <math.h>
#include <mpi.h>
#include <ritzpack_mpi.h>
#include <stdio.h>
#include <stdlib.h>

enum { NEV = 7, NEIGHBOURS = 27, MOST_NODES = 400 };

/* The mass, or else the stiffness. Both are sums of products of the matrices on a line. */
static ritz_matrix *assemble(int nodes, int first, int rows, int is_mass) {
    const double h = 1.0 / (nodes + 1);
    const double k[3] = {-1 / h, 2 / h, -1 / h}, m[3] = {h / 6, 2 * h / 3, h / 6};
    int32_t *starts = calloc((size_t)rows + 1, sizeof *starts), count = 0;
    int32_t *columns = calloc((size_t)rows * NEIGHBOURS + 1, sizeof *columns);
    double *values = calloc((size_t)rows * NEIGHBOURS + 1, sizeof *values);
    if (!starts || !columns || !values) MPI_Abort(MPI_COMM_WORLD, 2);
    for (int i = 0; i < rows; starts[++i] = count)
        for (int near = 0; near < NEIGHBOURS; ++near) {
            const int row = first + i, a = near % 3, b = near / 3 % 3, c = near / 9;
            const int x = row % nodes + a - 1, y = row / nodes % nodes + b - 1,
                      z = row / nodes / nodes + c - 1;
            if (x < 0 || y < 0 || z < 0 || x == nodes || y == nodes || z == nodes) continue;
            columns[count] = x + nodes * (y + nodes * z); /* it counts through all processes */
            values[count++] = is_mass
                                  ? m[a] * m[b] * m[c]
                                  : k[a] * m[b] * m[c] + m[a] * k[b] * m[c] + m[a] * m[b] * k[c];
        }
    ritz_matrix *matrix = ritz_mpi_matrix_from_csr(MPI_Comm_c2f(MPI_COMM_WORLD), RITZ_REAL64, rows,
                                                   starts, columns, values, 0);
    free(starts), free(columns), free(values);
    return matrix;
}

/* The lowest value, and then two triple ones: 0, 1 or 2 axes have their second mode. */
static double exact(int nodes, int i) {
    const double h = 1.0 / (nodes + 1), c1 = cos(acos(-1) * h), c2 = cos(2 * acos(-1) * h);
    const int second = (i + 2) / 3;
    return 6 / (h * h) * ((3 - second) * (1 - c1) / (2 + c1) + second * (1 - c2) / (2 + c2));
}

int main(int argc, char **argv) {
    int rank = 0, size = 0, level = 0;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &level);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    const long given = argc > 1 ? strtol(argv[1], NULL, 10) : 14;
    if (given < 10 || given > MOST_NODES) {
        if (rank == 0) printf("NODES must be from 10 to %d\n", MOST_NODES);
        MPI_Finalize();
        return 2;
    }
    const int nodes = (int)given;
    const int64_t n = (int64_t)nodes * nodes * nodes;
    const int first = (int)(n * rank / size), rows = (int)(n * (rank + 1) / size) - first;

    ritz_matrix *k = assemble(nodes, first, rows, 0), *m = assemble(nodes, first, rows, 1);
    ritz_solver *result = ritz_sparse_solve(k, m, NEV, "method=pase tol=1e-8");
    ritz_matrix_destroy(k);
    ritz_matrix_destroy(m);

    if (rank == 0) printf("%d unknowns, %d processes: %s\n", (int)n, size, ritz_message(result));
    int right = ritz_status(result) == RITZ_CONVERGED;
    for (int i = 0; i < ritz_pairs(result); ++i) {
        if (rank == 0) printf("%14.10f  exact %14.10f\n", ritz_value(result, i), exact(nodes, i));
        right = right && fabs(ritz_value(result, i) / exact(nodes, i) - 1) < 1e-9;
    }
    ritz_destroy(result);
    MPI_Finalize();
    return right ? 0 : 1;
}
