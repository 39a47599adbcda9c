/* The smallest loop: the host only multiplies by A. Run it with a method's name to change method.
 * A is tridiagonal, a discrete harmonic oscillator, and its eigenvalues are 1, 3, 5, ... */
#include <math.h>
#include <ritzpack.h>
#include <stdio.h>

enum { N = 1000, NEV = 5 };

static void multiply(const double *x, double *y) {
    for (int i = 0; i < N; ++i) {
        y[i] = N * x[i];
        if (i > 0) y[i] -= sqrt(i * (N - i)) * x[i - 1];
        if (i + 1 < N) y[i] -= sqrt((i + 1) * (N - i - 1)) * x[i + 1];
    }
}

int main(int argc, char **argv) {
    ritz_solver *solver = ritz_create(RITZ_REAL64, RITZ_HERMITIAN, N, NEV);
    ritz_offer(solver, RITZ_APPLY_A);
    ritz_set_text(solver, "which", "smallest");
    ritz_set_text(solver, "method", argc > 1 ? argv[1] : "auto");

    for (const ritz_request *r; (r = ritz_next(solver)) != NULL;)
        for (int64_t j = 0; j < r->columns; ++j)
            multiply((const double *)r->x + j * r->ldx, (double *)r->y + j * r->ldy);

    printf("%s: %s\n", ritz_method(solver), ritz_message(solver));
    int right = ritz_status(solver) == RITZ_CONVERGED && ritz_pairs(solver) == NEV;
    for (int i = 0; i < ritz_pairs(solver); ++i) {
        printf("%16.12f  residual %.1e\n", ritz_value(solver, i), ritz_residual(solver, i));
        right = right && fabs(ritz_value(solver, i) - (2 * i + 1)) < 1e-9;
    }
    ritz_destroy(solver);
    return right ? 0 : 1;
}
