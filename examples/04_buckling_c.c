/* Buckling: K x = lambda G x, where the stiffness K is positive definite, the geometric stiffness G
 * is indefinite, and lambda multiplies the load. Option "problem" says so, and the loop stays as
 * ever. Here the sparse host answers the requests.
 *
 * A slender beam of length 1, bent by equal moments at its ends, tips over sideways. With T for
 * -d^2/dx^2, the sideways deflection u and the twist phi obey
 *
 *     EI T^2 u = lambda T phi,    GJ T phi = lambda (T u - w T phi),
 *
 * where w, the Wagner length, comes of unequal flanges. So lambda^2 = EI t (GJ + w lambda) for each
 * eigenvalue t of T. A negative lambda is the reversed load, which this beam bears less well. */
#include <math.h>
#include <ritzpack_sparse.h>
#include <stdio.h>

enum { NODES = 160, N = 2 * NODES, NEV = 3 };
enum { DEFLECTION = 0, TWIST = NODES }; /* where each field's unknowns begin */

static const double h = 1.0 / (NODES + 1), ei = 2, gj = 3, w = 0.1;

typedef struct {
    int32_t count, rows[12 * NODES], columns[12 * NODES];
    double values[12 * NODES];
} Triplets;

static void add(Triplets *to, int row, int column, double value) {
    to->rows[to->count] = row;
    to->columns[to->count] = column;
    to->values[to->count++] = value;
}

static double t(int i, int j) { return (i == j ? 2 : -1) / (h * h); }
static int before(int i) { return i > 0 ? i - 1 : i; }
static int after(int i) { return i + 1 < NODES ? i + 1 : i; }

static ritz_matrix *matrix_of(const Triplets *a) {
    return ritz_matrix_from_triplets(RITZ_REAL64, N, a->count, a->rows, a->columns, a->values, 0);
}

static ritz_pencil *beam(void) {
    static Triplets stiffness, geometric;
    for (int i = 0; i < NODES; ++i)
        for (int j = before(i); j <= after(i); ++j) {
            for (int l = before(j); l <= after(j); ++l) /* repeated entries add up to T^2 */
                add(&stiffness, DEFLECTION + i, DEFLECTION + l, ei * t(i, j) * t(j, l));
            add(&stiffness, TWIST + i, TWIST + j, gj * t(i, j));
            add(&geometric, DEFLECTION + i, TWIST + j, t(i, j));
            add(&geometric, TWIST + i, DEFLECTION + j, t(i, j));
            add(&geometric, TWIST + i, TWIST + j, -w * t(i, j));
        }
    ritz_matrix *k = matrix_of(&stiffness), *g = matrix_of(&geometric);
    ritz_pencil *pencil = ritz_pencil_create(k, g);
    ritz_matrix_destroy(k);
    ritz_matrix_destroy(g);
    return pencil;
}

/* `mode` is the number of half waves, with the sign of the load. */
static double exact(int mode) {
    const double p = ei * pow(2 / h * sin(mode * acos(-1) * h / 2), 2);
    return w * p / 2 + copysign(sqrt(w * w * p * p / 4 + gj * p), mode);
}

int main(void) {
    const int modes[NEV] = {-1, 1, -2};
    ritz_pencil *pencil = beam();
    ritz_solver *solver = ritz_create(RITZ_REAL64, RITZ_HERMITIAN, N, NEV);
    ritz_offer(solver, RITZ_APPLY_A | RITZ_APPLY_B | RITZ_FACTOR | RITZ_SOLVE);
    ritz_set_text(solver, "problem", "buckling");
    ritz_set_text(solver, "which", "smallest-magnitude");

    for (const ritz_request *r; (r = ritz_next(solver)) != NULL;)
        ritz_pencil_answer(pencil, solver, r);

    puts(ritz_message(solver));
    int right = ritz_status(solver) == RITZ_CONVERGED && ritz_completeness(solver) == RITZ_PROVED;
    for (int i = 0; i < NEV; ++i) {
        printf("critical moment %10.6f  exact %10.6f\n", ritz_value(solver, i), exact(modes[i]));
        /* T^2 has a condition number of 1e8, and so leaves about eight digits. */
        right = right && fabs(ritz_value(solver, i) / exact(modes[i]) - 1) < 1e-7;
    }
    ritz_destroy(solver);
    ritz_pencil_destroy(pencil);
    return right ? 0 : 1;
}
