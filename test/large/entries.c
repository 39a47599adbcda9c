/* A result of more than 2^31 entries, which takes 14 GB: the largest values of a diagonal matrix
 * whose only entries are 1, 2, 3 ... on rows far apart. */
#include <math.h>
#include <ritzpack.h>
#include <stdio.h>
#include <string.h>

enum { kOrder = 35000000, kWanted = 64, kRank = kWanted + 2, kSpacing = kOrder / kRank };

static void multiply(const float *x, float *y) {
    memset(y, 0, kOrder * sizeof(float));
    for (int64_t k = 1; k <= kRank; ++k) y[k * kSpacing - 1] = (float)k * x[k * kSpacing - 1];
}

static int is_right(const ritz_solver *solver, int pair) {
    const int64_t k = kRank - pair;
    const float *x = ritz_vector(solver, pair);
    double rest = 0;
    for (int64_t i = 0; i < kOrder; ++i) rest += i == k * kSpacing - 1 ? 0 : x[i] * x[i];
    return fabs(ritz_value(solver, pair) / (double)k - 1) < 1e-5 &&
           fabsf(fabsf(x[k * kSpacing - 1]) - 1) < 1e-4F && rest < 1e-6;
}

int main(void) {
    ritz_solver *solver = ritz_create(RITZ_REAL32, RITZ_HERMITIAN, kOrder, kWanted);
    ritz_offer(solver, RITZ_APPLY_A);
    ritz_set_text(solver, "which", "largest");
    ritz_set_text(solver, "transform", "none");
    ritz_set_integer(solver, "basis", 76);
    for (const ritz_request *r; (r = ritz_next(solver)) != NULL;)
        for (int64_t j = 0; j < r->columns; ++j)
            multiply((const float *)r->x + j * r->ldx, (float *)r->y + j * r->ldy);
    puts(ritz_message(solver));
    int right = ritz_status(solver) == RITZ_CONVERGED && ritz_completeness(solver) == RITZ_CHECKED;
    for (int pair = 0; right && pair < kWanted; ++pair) right = is_right(solver, pair);
    ritz_destroy(solver);
    return !right;
}
