/* One call from a sparse matrix to its eigenpairs. The sparse host is the loop of the tutorial
 * before, ready-made: products, an ordering, MUMPS and the inertia.
 *
 * The matrix is the five-point Laplacian of a square membrane, in compressed rows. By symmetry most
 * of its values are double, and the result is proved to hold both copies. */
#include <math.h>
#include <ritzpack_sparse.h>
#include <stdio.h>

enum { SIDE = 40, N = SIDE * SIDE, NEV = 6 };

static ritz_matrix *membrane(void) {
    static int32_t row_starts[N + 1], columns[3 * N];
    static double values[3 * N];
    int32_t k = 0;
    for (int32_t row = 0; row < N; ++row) { /* the lower triangle is enough */
        if (row >= SIDE) columns[k] = row - SIDE, values[k++] = -1;
        if (row % SIDE > 0) columns[k] = row - 1, values[k++] = -1;
        columns[k] = row, values[k++] = 4;
        row_starts[row + 1] = k;
    }
    return ritz_matrix_from_csr(RITZ_REAL64, N, row_starts, columns, values, RITZ_TRIANGLE);
}

static double exact(const int half_waves[2]) {
    const double angle = acos(-1) / (SIDE + 1);
    return 4 - 2 * cos(half_waves[0] * angle) - 2 * cos(half_waves[1] * angle);
}

int main(void) {
    const int modes[NEV][2] = {{1, 1}, {1, 2}, {2, 1}, {2, 2}, {1, 3}, {3, 1}};

    ritz_matrix *a = membrane();
    ritz_solver *result = ritz_sparse_solve(a, NULL, NEV, "which=smallest");
    ritz_matrix_destroy(a);

    puts(ritz_message(result)); /* an error in the matrix shows here too */
    int right = ritz_status(result) == RITZ_CONVERGED && ritz_completeness(result) == RITZ_PROVED;
    for (int i = 0; i < ritz_pairs(result); ++i) {
        const double *x = ritz_vector(result, i);
        printf("%.12f  exact %.12f  x[0] = %9.6f\n", ritz_value(result, i), exact(modes[i]), x[0]);
        right = right && fabs(ritz_value(result, i) / exact(modes[i]) - 1) < 1e-9;
    }
    ritz_destroy(result);
    return right ? 0 : 1;
}
