/* A distributed host of one's own: mpirun -n 4 06_halo_c [METHOD]. It needs only libritzpack.
 *
 * Each process has a strip of a square membrane, and makes a solver for its own rows. Two things
 * are new: option "first-row", and the job RITZ_SUM. */
#include <math.h>
#include <mpi.h>
#include <ritzpack.h>
#include <stdio.h>

enum { SIDE = 24, NEV = 6 };

typedef struct {
    int lines;          /* of SIDE nodes each */
    int before, behind; /* the neighbours' ranks */
} Strip;

/* The five-point Laplacian. Beyond the membrane's edge nothing arrives, and the halo stays 0. */
static void multiply(const Strip *strip, const double *x, double *y) {
    const int rows = strip->lines * SIDE;
    double before[SIDE] = {0}, behind[SIDE] = {0};
    MPI_Sendrecv(x, SIDE, MPI_DOUBLE, strip->before, 0, behind, SIDE, MPI_DOUBLE, strip->behind, 0,
                 MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    MPI_Sendrecv(x + rows - SIDE, SIDE, MPI_DOUBLE, strip->behind, 0, before, SIDE, MPI_DOUBLE,
                 strip->before, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    for (int i = 0; i < rows; ++i) {
        const int node = i % SIDE;
        y[i] = 4 * x[i] - (node > 0 ? x[i - 1] : 0) - (node + 1 < SIDE ? x[i + 1] : 0);
        y[i] -= i >= SIDE ? x[i - SIDE] : before[node];
        y[i] -= i + SIDE < rows ? x[i + SIDE] : behind[node];
    }
}

static double exact(int i) {
    const int modes[NEV][2] = {{1, 1}, {1, 2}, {2, 1}, {2, 2}, {1, 3}, {3, 1}};
    const double angle = acos(-1) / (SIDE + 1);
    return 4 - 2 * cos(modes[i][0] * angle) - 2 * cos(modes[i][1] * angle);
}

int main(int argc, char **argv) {
    int rank = 0, size = 0, level = 0;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &level); /* the solver may use threads */
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    if (size > SIDE) {
        if (rank == 0) printf("this exchange needs a line for each process: use up to %d\n", SIDE);
        MPI_Finalize();
        return 2;
    }
    const int first_line = SIDE * rank / size;
    const Strip strip = {SIDE * (rank + 1) / size - first_line, rank > 0 ? rank - 1 : MPI_PROC_NULL,
                         rank + 1 < size ? rank + 1 : MPI_PROC_NULL};

    ritz_solver *solver = ritz_create(RITZ_REAL64, RITZ_HERMITIAN, strip.lines * SIDE, NEV);
    ritz_offer(solver, RITZ_APPLY_A | RITZ_SUM);
    ritz_set_integer(solver, "first-row", first_line * SIDE);
    ritz_set_text(solver, "method", argc > 1 ? argv[1] : "auto");

    /* All processes get the same requests, and leave the loop together, even after an error. */
    for (const ritz_request *r; (r = ritz_next(solver)) != NULL;) {
        if (r->job == RITZ_SUM)
            MPI_Allreduce(MPI_IN_PLACE, r->y, (int)r->rows, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
        else
            for (int64_t j = 0; j < r->columns; ++j)
                multiply(&strip, (const double *)r->x + j * r->ldx, (double *)r->y + j * r->ldy);
    }

    /* The values are the same everywhere, and ritz_vector has this process's rows. */
    if (rank == 0)
        printf("%s, %d processes, %d sums: %s\n", ritz_method(solver), size,
               (int)ritz_work(solver, RITZ_SUM), ritz_message(solver));
    int right = ritz_status(solver) == RITZ_CONVERGED;
    for (int i = 0; i < ritz_pairs(solver); ++i) {
        if (rank == 0) printf("%.12f  exact %.12f\n", ritz_value(solver, i), exact(i));
        right = right && fabs(ritz_value(solver, i) / exact(i) - 1) < 1e-9;
    }
    ritz_destroy(solver);
    MPI_Finalize();
    return right ? 0 : 1;
}
