/* The lowest modes of a damped chain, (K + lambda C + lambda^2 M) x = 0, in the usual loop. The
 * host multiplies by each of K, C and M, and solves with K + shift C + shift^2 M. All three are
 * tridiagonal with constant diagonals, and C = 0.001 K, so the values have a closed form. */
#include <math.h>
#include <ritzpack.h>
#include <stdio.h>

enum { N = 500, NEV = 6 };
static const double kMiddle[3] = {2e6, 2e3, 1}, kBeside[3] = {-1e6, -1e3, 0};

static void multiply(int64_t k, const double *x, double *y) {
    for (int i = 0; i < N; ++i)
        y[i] =
            kMiddle[k] * x[i] + kBeside[k] * ((i > 0 ? x[i - 1] : 0) + (i < N - 1 ? x[i + 1] : 0));
}

static void solve(double shift, const double *x, double *y) {
    const double middle = kMiddle[0] + shift * (kMiddle[1] + shift * kMiddle[2]);
    const double beside = kBeside[0] + shift * kBeside[1];
    double pivots[N] = {middle};
    y[0] = x[0];
    for (int i = 1; i < N; ++i) {
        pivots[i] = middle - beside * beside / pivots[i - 1];
        y[i] = x[i] - beside / pivots[i - 1] * y[i - 1];
    }
    for (int i = N - 1; i >= 0; --i)
        y[i] = (y[i] - (i < N - 1 ? beside * y[i + 1] : 0)) / pivots[i];
}

int main(void) {
    ritz_solver *solver = ritz_create(RITZ_REAL64, RITZ_GENERAL, N, NEV);
    ritz_set_integer(solver, "degree", 2);
    ritz_offer(solver, RITZ_APPLY_COEFFICIENT | RITZ_FACTOR | RITZ_SOLVE);
    for (const ritz_request *r; (r = ritz_next(solver)) != NULL;)
        for (int64_t j = 0; j < r->columns;
             ++j) { /* RITZ_FACTOR has none, and needs no work here */
            const double *x = (const double *)r->x + j * r->ldx;
            double *y = (double *)r->y + j * r->ldy;
            r->job == RITZ_SOLVE ? solve(r->shift[0], x, y) : multiply(r->coefficient, x, y);
        }

    puts(ritz_message(solver));
    int right = ritz_status(solver) == RITZ_CONVERGED;
    for (int mode = 1; 2 * mode <= ritz_pairs(solver); ++mode) { /* each is a conjugate pair */
        const double decay = -ritz_value(solver, 2 * mode - 2);
        const double omega = hypot(decay, ritz_value_imag(solver, 2 * mode - 2));
        printf("%9.5f rad/s, damping ratio %.5f\n", omega, decay / omega);
        right = right && fabs(omega / (2e3 * sin(mode * acos(0) / (N + 1))) - 1) < 1e-9 &&
                fabs(decay / omega - 5e-4 * omega) < 1e-9;
    }
    ritz_destroy(solver);
    return right ? 0 : 1;
}
