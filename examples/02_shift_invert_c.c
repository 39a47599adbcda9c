/* Shift-invert, with the host's own direct solver: here MUMPS. The solver chooses the shifts. The
 * host reports the inertia of each factorisation, and that proves that no value was missed.
 *
 * The problem is a taut string of linear elements, K x = lambda M x, and the wanted values lie
 * inside the spectrum, around a target. */
#include <dmumps_c.h>
#include <math.h>
#include <ritzpack.h>
#include <stdio.h>
#include <string.h>

enum { N = 500, NEV = 5, ENTRIES = 2 * N - 1 };

typedef struct {
    double diagonal, beside;
} Tridiagonal;

static const double h = 1.0 / (N + 1);

static void multiply(Tridiagonal a, const ritz_request *r) {
    for (int64_t j = 0; j < r->columns; ++j) {
        const double *x = (const double *)r->x + j * r->ldx;
        double *y = (double *)r->y + j * r->ldy;
        for (int i = 0; i < N; ++i)
            y[i] = a.diagonal * x[i] +
                   a.beside * ((i > 0 ? x[i - 1] : 0) + (i + 1 < N ? x[i + 1] : 0));
    }
}

/* ---- MUMPS. Its guide counts from 1, so ICNTL(k) is icntl[k - 1]. ---- */

enum { OPEN = -1, CLOSE = -2, SOLVE = 3, ANALYSE_AND_FACTOR = 4 };
enum { SHORT_OF_INTEGERS = -8, SHORT_OF_REALS = -9, SINGULAR = -10 };

static int run(DMUMPS_STRUC_C *mumps, int job) {
    mumps->job = job;
    dmumps_c(mumps);
    return mumps->infog[0];
}

static void open_mumps(DMUMPS_STRUC_C *mumps) {
    static MUMPS_INT rows[ENTRIES], columns[ENTRIES];
    static double values[ENTRIES];
    for (int k = 0; k < ENTRIES; ++k) { /* the lower triangle: (1, 1), (2, 1), (2, 2), ... */
        rows[k] = (k + 1) / 2 + 1;
        columns[k] = k / 2 + 1;
    }
    memset(mumps, 0, sizeof *mumps);
    mumps->sym = 2; /* symmetric and indefinite, as a shifted matrix is */
    mumps->par = 1;
    mumps->comm_fortran = -987654;
    run(mumps, OPEN);
    mumps->icntl[0] = mumps->icntl[1] = mumps->icntl[2] = -1; /* print nothing */
    mumps->n = N;
    mumps->nnz = ENTRIES;
    mumps->irn = rows;
    mumps->jcn = columns;
    mumps->a = values;
}

static void factor(DMUMPS_STRUC_C *mumps, Tridiagonal a, ritz_solver *solver) {
    for (int k = 0; k < ENTRIES; ++k) mumps->a[k] = k % 2 == 0 ? a.diagonal : a.beside;
    int error = run(mumps, ANALYSE_AND_FACTOR);
    /* Pivoting at an interior shift often outgrows the workspace that MUMPS estimated. */
    while ((error == SHORT_OF_INTEGERS || error == SHORT_OF_REALS) && mumps->icntl[13] < 10000) {
        mumps->icntl[13] *= 2;
        error = run(mumps, ANALYSE_AND_FACTOR);
    }
    if (error == SINGULAR)
        ritz_report_singular(solver);
    else if (error < 0)
        ritz_report_failure(solver, RITZ_HOST_FAILED, "MUMPS could not factor");
    else
        ritz_report_inertia(solver, mumps->infog[11]);
}

/* The whole block goes in one call, which reads the factors once. */
static void solve(DMUMPS_STRUC_C *mumps, const ritz_request *r, ritz_solver *solver) {
    for (int64_t j = 0; j < r->columns; ++j)
        memcpy((double *)r->y + j * r->ldy, (const double *)r->x + j * r->ldx, N * sizeof(double));
    mumps->rhs = r->y;
    mumps->nrhs = (MUMPS_INT)r->columns;
    mumps->lrhs = (MUMPS_INT)r->ldy;
    if (run(mumps, SOLVE) < 0)
        ritz_report_failure(solver, RITZ_HOST_FAILED, "MUMPS could not solve");
}

/* ---- The eigenproblem ---- */

static double exact(int mode) {
    const double c = cos(mode * acos(-1) * h);
    return 6 / (h * h) * (1 - c) / (2 + c);
}

int main(void) {
    const Tridiagonal k = {2 / h, -1 / h}, m = {4 * h / 6, h / 6};
    const int nearest_modes[NEV] = {32, 31, 33, 30, 34};
    DMUMPS_STRUC_C mumps;
    open_mumps(&mumps);

    ritz_solver *solver = ritz_create(RITZ_REAL64, RITZ_HERMITIAN, N, NEV);
    ritz_offer(solver, RITZ_APPLY_A | RITZ_APPLY_B | RITZ_FACTOR | RITZ_SOLVE);
    ritz_set_text(solver, "which", "nearest");
    ritz_set_real(solver, "target", 1e4);

    for (const ritz_request *r; (r = ritz_next(solver)) != NULL;) {
        const double shift = r->shift[0];
        switch (r->job) {
        case RITZ_APPLY_A: multiply(k, r); break;
        case RITZ_APPLY_B: multiply(m, r); break;
        case RITZ_SOLVE: solve(&mumps, r, solver); break;
        case RITZ_FACTOR:
            factor(&mumps,
                   (Tridiagonal){k.diagonal - shift * m.diagonal, k.beside - shift * m.beside},
                   solver);
            printf("%d values lie below %g\n", mumps.infog[11], shift);
            break;
        }
    }

    puts(ritz_message(solver));
    int right = ritz_status(solver) == RITZ_CONVERGED && ritz_completeness(solver) == RITZ_PROVED;
    for (int i = 0; i < NEV; ++i) {
        const double value = ritz_value(solver, i), wanted = exact(nearest_modes[i]);
        printf("%18.10f  exact %18.10f\n", value, wanted);
        right = right && fabs(value - wanted) < 1e-9 * wanted;
    }
    ritz_destroy(solver);
    run(&mumps, CLOSE);
    return right ? 0 : 1;
}
