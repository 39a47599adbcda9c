/* A C host with an operator of its own: an electron that hops on a ring, through which a magnetic
 * flux passes. Its energies are 2 - 2 cos((2 pi k + flux) / n). */
#include <complex.h>
#include <math.h>
#include <ritzpack.h>
#include <stdio.h>

enum { N = 400 };
static const double flux = 1, pi = 3.14159265358979323846;

static void hop(const double complex *x, double complex *y) {
    const double complex phase = cexp(I * flux / N);
    for (int i = 0; i < N; ++i)
        y[i] = 2 * x[i] - phase * x[(i + 1) % N] - conj(phase) * x[(i + N - 1) % N];
}

/* From the lowest up, k is 0, -1, 1, -2, ... */
static double energy(int level) {
    const int k = level % 2 ? -(level + 1) / 2 : level / 2;
    return 4 * pow(sin((2 * pi * k + flux) / (2 * N)), 2);
}

/* Whether the solver finds exactly these levels. It is destroyed. */
static int finds(ritz_solver *solver, int first, int count) {
    ritz_offer(solver, RITZ_APPLY_A);
    for (const ritz_request *r; (r = ritz_next(solver)) != NULL;)
        for (int64_t j = 0; j < r->columns; ++j)
            hop((const double complex *)r->x + j * r->ldx, (double complex *)r->y + j * r->ldy);
    printf("%s: %s\n", ritz_method(solver), ritz_message(solver));

    int right = ritz_status(solver) == RITZ_CONVERGED && ritz_pairs(solver) == count &&
                ritz_completeness(solver) == RITZ_CHECKED;
    for (int j = 0; right && j < count; ++j) {
        const double complex *x = ritz_vector(solver, j);
        const double exact = energy(first + j);
        double complex y[N];
        hop(x, y);
        right = fabs(ritz_value(solver, j) / exact - 1) < 1e-9;
        for (int i = 0; i < N; ++i) right &= cabs(y[i] - exact * x[i]) < 1e-8 * exact;
    }
    ritz_destroy(solver);
    return right;
}

int main(void) {
    if (!finds(ritz_create(RITZ_COMPLEX128, RITZ_HERMITIAN, N, 5), 0, 5)) return 1;

    ritz_solver *band = ritz_create(RITZ_COMPLEX128, RITZ_HERMITIAN, N, 0);
    ritz_set_interval(band, (energy(99) + energy(100)) / 2, (energy(107) + energy(108)) / 2);
    return !finds(band, 100, 8);
}
