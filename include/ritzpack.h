/* ritzpack: some eigenpairs of a large pencil, A x = lambda B x, by reverse communication.
 *
 * The host keeps its matrices. It creates a solver, says which jobs it can do, and answers requests
 * until ritz_next returns NULL:
 *
 *     ritz_solver *solver = ritz_create(RITZ_REAL64, RITZ_HERMITIAN, n, nev);
 *     ritz_offer(solver, RITZ_APPLY_A);
 *     for (const ritz_request *r; (r = ritz_next(solver)) != NULL;)
 *         multiply(r->columns, r->x, r->ldx, r->y, r->ldy);
 *     if (ritz_status(solver) != RITZ_CONVERGED) puts(ritz_message(solver));
 *     ritz_destroy(solver);
 *
 * The first error stays with the handle and ends the loop, so one test after the loop is enough.
 * No function prints, exits or throws. Handles share nothing; one handle serves one thread at a
 * time. Indices start at 0, and blocks are column-major.
 */
#ifndef RITZPACK_H
#define RITZPACK_H

#include <stdint.h>

/* Of this header. ritz_version gives that of the library. */
#define RITZ_VERSION_MAJOR 0
#define RITZ_VERSION_MINOR 2

#if defined(__GNUC__) && !defined(_WIN32)
#define RITZ_API __attribute__((visibility("default")))
#else
#define RITZ_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

typedef struct ritz_solver ritz_solver;

/* The type of the entries of A, B and the vectors. The number counts all the bits. */
enum ritz_scalar {
    RITZ_REAL32 = 1,    /* float */
    RITZ_REAL64 = 2,    /* double */
    RITZ_COMPLEX64 = 3, /* two floats */
    RITZ_COMPLEX128 = 4 /* two doubles */
};

enum ritz_structure {
    RITZ_HERMITIAN = 1, /* A and B are real symmetric or complex Hermitian; see option "problem" */
    RITZ_GENERAL = 2    /* any A and B */
};

/* What a host can offer, joined with |. What was not offered is never requested. */
enum ritz_job {
    RITZ_APPLY_A = 1,      /* y = A x. Every host of a pencil offers this. */
    RITZ_APPLY_B = 2,      /* y = B x. Without it, B is the identity. */
    RITZ_PRECONDITION = 4, /* y = about A^-1 x, best positive definite; see `values` too */
    RITZ_FACTOR = 8,       /* Factor A - shift B, in place of the last factors. Then call
                              ritz_report_inertia or ritz_report_singular, if either applies. */
    RITZ_SOLVE = 16,       /* Solve (A - shift B) y = x with the last factors. Without
                              RITZ_FACTOR, the host has its own, at option "shift". */
    RITZ_SOLVE_B = 32,     /* Solve B y = x, or call ritz_report_singular. */
    RITZ_SUM = 64,         /* Replace the `rows` doubles at y by their sums over all processes. */
    RITZ_PROGRESS = 128,   /* Nothing to do: read `step`, `converged`, `values`, `residuals`. */
    RITZ_CHOOSE_SHIFTS = 256, /* Write `rows` restart shifts to y, as pairs of doubles (real,
                                 imaginary). `values` are the operator's Ritz values. */
    RITZ_PROJECT = 512, /* y = x, less its B-orthogonal projection on an invariant subspace whose
                           eigenvalues are not wanted, such as the null space of A. An inertia must
                           then leave those out. */

    /* For method pase. P is the prolongation from the request's `level` to the next finer one, and
     * each level has P^H A P and P^H B P of that finer one, even if B is the identity. */
    RITZ_PROLONG = 1024,              /* y = P x */
    RITZ_RESTRICT = 2048,             /* y = P^H x */
    RITZ_COARSE_A = 4096,             /* y = that level's A, times x */
    RITZ_COARSE_B = 8192,             /* y = that level's B, times x */
    RITZ_COARSE_PRECONDITION = 16384, /* As RITZ_PRECONDITION, for that level. It is optional. */
    RITZ_TAKE_PAIRS =
        32768, /* x, `values` and `residuals` are the next pairs of the result, and
                  there is no y. The solver keeps no copy of x. Batches, slices and
                  parts of a region come as they are finished, and others at the end. */

    RITZ_WEIGH = 262144, /* For method wave with "weight" at host: x holds `rows` times t, as
                            doubles. Write the weight function's values alpha(t) to y. */

    /* For a polynomial problem, P(lambda) x = (A_0 + lambda A_1 + ... + lambda^d A_d) x = 0, whose
     * d is option "degree". It takes the place of RITZ_APPLY_A and RITZ_APPLY_B. RITZ_FACTOR and
     * RITZ_SOLVE then mean P(shift), and RITZ_SOLVE_B means A_d. */
    RITZ_APPLY_COEFFICIENT = 524288, /* y = A_k x, where k is the request's `coefficient` */

    /* These two are never a request's job. They widen the jobs above. */
    RITZ_ADJOINT = 65536,       /* The host honours `adjoint` in products and solves. */
    RITZ_COMPLEX_SHIFT = 131072 /* The host of a real problem honours shift[1]. While that is not
                                   0, RITZ_SOLVE has complex x and y, as `scalar` says. */
};

enum ritz_status {
    RITZ_OK = 0,            /* no error so far, and no result yet */
    RITZ_CONVERGED = 1,     /* all the wanted pairs are there */
    RITZ_NOT_CONVERGED = 2, /* out of steps, stagnant, or the pencil has too few finite values */
    RITZ_STOPPED = 3,       /* by ritz_stop or ritz_wind_up */
    RITZ_BAD_ARGUMENT = -1, /* a wrong size, option or file, or a job that the method lacks */
    RITZ_BAD_ORDER = -2,    /* a call at a time when it has no meaning */
    RITZ_BAD_PROBLEM = -3,  /* the pencil is singular, or not what it was declared to be */
    RITZ_NOT_FINITE = -4,   /* the host answered with a NaN or an infinity */
    RITZ_HOST_FAILED = -5,  /* by ritz_report_failure */
    RITZ_OUT_OF_MEMORY = -6,
    RITZ_INTERNAL_ERROR = -7 /* LAPACK failed, or ritzpack has a fault */
};

/* Can an eigenvalue that is more wanted than the last one be missing from the result? */
enum ritz_completeness {
    RITZ_UNKNOWN = 0, /* it can */
    RITZ_CHECKED = 1, /* a fresh search, deflated against the result, found none */
    RITZ_PROVED = 2   /* no: by an inertia count, or the whole spectrum was computed */
};

/* Remarks on one pair, joined with |. */
enum ritz_remark {
    RITZ_AT_ROUNDING = 1,  /* rounding forbids "tol"; the pair has the attainable accuracy */
    RITZ_CUT_CLUSTER = 2,  /* more copies of this value exist than nev had room for */
    RITZ_ON_END = 4,       /* within its error, the value is an end of the interval, lies on the
                              boundary of the region, or is the target of "above" or "below" */
    RITZ_INACCURATE = 8,   /* by ritz_error it may have no correct digit, so nothing is claimed */
    RITZ_UNCONVERGED = 16, /* it is one of ritz_estimates */
    RITZ_OUTSIDE = 32      /* it is not in the region, but a real problem's vectors need it: it is
                              the conjugate of a value that is */
};

/* The solver owns the request and all that it points to, until the next call of ritz_next.
 * x and y never overlap. Later versions may add members at the end. */
typedef struct ritz_request {
    int32_t job;     /* one ritz_job */
    int32_t scalar;  /* the ritz_scalar of x and y */
    int64_t rows;    /* of x, and of y unless `y_rows` differs */
    int64_t columns; /* of x and y */
    const void *x;   /* the input; column j starts j * ldx entries in */
    int64_t ldx;
    void *y; /* the host's answer; column j starts j * ldy entries in */
    int64_t ldy;
    double shift[2];   /* RITZ_FACTOR and RITZ_SOLVE: real and imaginary part */
    int64_t adjoint;   /* if not 0, use the matrix's conjugate transpose */
    int64_t step;      /* steps so far */
    int64_t converged; /* pairs that ritz_stop would keep now */
    int64_t estimates; /* the length of the next two */
    /* Current eigenvalue estimates, as (real, imaginary). For RITZ_PRECONDITION there is one for
     * each column, or none; otherwise the most wanted comes first. */
    const double *values;
    const double *residuals; /* RITZ_PROGRESS: their estimated relative residuals */
    int64_t level;           /* 0, but for the coarse jobs and the transfers; see ritz_add_level */
    int64_t y_rows;          /* differs from `rows` in transfers, and for a rectangular A */
    int64_t coefficient;     /* RITZ_APPLY_COEFFICIENT: the power of lambda, from 0 to "degree" */
} ritz_request;

/* ---- Setting up. Functions that return int return the handle's ritz_status. ---- */

/* A solver for nev pairs of a problem with n rows; nev is 0 for an interval or a region. Wrong
 * arguments give a handle that holds the error. NULL comes only when memory is out, and every
 * function takes NULL to mean that. */
RITZ_API ritz_solver *ritz_create(int scalar, int structure, int64_t n, int64_t nev);

/* A solver for nev singular values of an m by n matrix, with A v = sigma u and A^H u = sigma v.
 * ritz_value gives sigma, ritz_vector v, and ritz_left_vector u. The jobs are these:
 *
 *   RITZ_APPLY_A       with RITZ_ADJOINT. x has n rows and y has m, or with `adjoint` the reverse.
 *   RITZ_FACTOR,       of [0 A; A^H 0] - shift I, which is Hermitian. x and y have m rows and then
 *   RITZ_SOLVE         n more. Across processes, each has its own rows of both parts.
 *   RITZ_PRECONDITION  y = about (A^H A)^-1 x, or (A A^H)^-1 x if m < n; positive definite.
 *
 * Only the first is needed. RITZ_SUM and RITZ_PROGRESS are as usual. */
RITZ_API ritz_solver *ritz_create_svd(int scalar, int64_t m, int64_t n, int64_t nev);

/* Frees the solver and its results. Allowed at any time. */
RITZ_API void ritz_destroy(ritz_solver *solver);

/* The scalar type and the n that the solver was created with, or 0 for NULL. */
RITZ_API int ritz_scalar(const ritz_solver *solver);
RITZ_API int64_t ritz_rows(const ritz_solver *solver);

/* The rows of a left vector: m for singular values, and otherwise n. */
RITZ_API int64_t ritz_left_rows(const ritz_solver *solver);

/* Adds to the jobs that the host can do. */
RITZ_API int ritz_offer(ritz_solver *solver, int jobs);

/* Options are set before the first ritz_next. Every option can be set as text. */
RITZ_API int ritz_set_text(ritz_solver *solver, const char *name, const char *value);
RITZ_API int ritz_set_integer(ritz_solver *solver, const char *name, int64_t value);
RITZ_API int ritz_set_real(ritz_solver *solver, const char *name, double value);
RITZ_API int ritz_set_complex(ritz_solver *solver, const char *name, double real, double imag);

/* Sets option "interval": every eigenvalue of a Hermitian problem from low to high is wanted, with
 * those on the ends. An end may be infinite. The result ascends, and may be empty. */
RITZ_API int ritz_set_interval(ritz_solver *solver, double low, double high);

/* Set options "disc" and "box": every eigenvalue in that region of the plane is wanted, with those
 * on its boundary. A side of the box may be infinite. The result may be empty; see RITZ_OUTSIDE. */
RITZ_API int ritz_set_disc(ritz_solver *solver, double real, double imag, double radius);
RITZ_API int ritz_set_box(ritz_solver *solver, double left, double right, double bottom,
                          double top);

/* An option's value as text, or NULL for an unknown name. Valid until that option is set. At its
 * default, "tol" gives the number in use. */
RITZ_API const char *ritz_get_text(const ritz_solver *solver, const char *name);

/* Adds a copy of these vectors to those that the search starts from. Any number will do, and they
 * need not be independent: an earlier result resumes a solve, or starts a nearby one. */
RITZ_API int ritz_start(ritz_solver *solver, int64_t columns, const void *x, int64_t ldx);

/* Adds a copy of these vectors to those that the eigenvectors of a Hermitian problem are to stay
 * B-orthogonal to. The pairs are those of the pencil on what is left of the space. A dependent
 * vector is ignored. For very many vectors, offer RITZ_PROJECT instead. */
RITZ_API int ritz_constrain(ritz_solver *solver, int64_t columns, const void *x, int64_t ldx);

/* Adds a copy of these vectors to the directions r in which a structure may be shaken, such as its
 * rigid motions. Each mode then has a participation in each, and option "mass-share" can be set.
 * The problem must be Hermitian, with a mass matrix. */
RITZ_API int ritz_add_directions(ritz_solver *solver, int64_t columns, const void *x, int64_t ldx);

/* Writes six columns of n doubles: the unit translations along x, y and z, and the unit rotations
 * about these axes through the origin. Row i belongs to the node at points[3 i] to points[3 i + 2].
 * axes[i] is 1, 2 or 3 if it is a displacement along x, y or z, 4, 5 or 6 if it is a rotation, and
 * else 0. */
RITZ_API int ritz_rigid_motions(int64_t n, const int32_t *axes, const double *points,
                                double *motions);

/* Tells the solver of a general problem that D^-1 A D and D^-1 B D are nearer to normal than A and
 * B are, for the diagonal D with these n positive entries. It then works on that pencil. Requests
 * and results stay those of A and B, and each pair must converge in both. */
RITZ_API int ritz_balance(ritz_solver *solver, const double *diagonal);

/* Adds a level of this many rows, below those added before. The problem itself is level 0, so the
 * first call adds level 1. Method pase needs at least one. */
RITZ_API int ritz_add_level(ritz_solver *solver, int64_t rows);

/* ---- The loop ---- */

/* Takes the answer to the last request and gives the next, or NULL when the solve has ended. */
RITZ_API const ritz_request *ritz_next(ritz_solver *solver);

/* Answers RITZ_FACTOR for a Hermitian problem: A - shift B has this many negative eigenvalues.
 * It is optional, and it is what makes a result RITZ_PROVED. */
RITZ_API int ritz_report_inertia(ritz_solver *solver, int64_t negative);

/* Answers RITZ_FACTOR for a general problem: the determinant is exp(log_modulus + i angle), up to a
 * constant factor. It is optional, and lets "count-only" count a region without any vectors. */
RITZ_API int ritz_report_determinant(ritz_solver *solver, double log_modulus, double angle);

/* Answers RITZ_FACTOR or RITZ_SOLVE_B: the matrix is singular. The solver finds another way. */
RITZ_API int ritz_report_singular(ritz_solver *solver);

/* Ends the solve because the host failed. `status` is negative: RITZ_HOST_FAILED, unless another
 * error fits better. `reason` goes into the message. Converged pairs are kept. */
RITZ_API int ritz_report_failure(ritz_solver *solver, int status, const char *reason);

/* Ends the solve and keeps the converged pairs. The open request needs no answer. */
RITZ_API int ritz_stop(ritz_solver *solver);

/* Has the solve end as if this step were its last. Go on answering, the open request too, until
 * ritz_next returns NULL. Unlike ritz_stop, it locks what has converged since the last restart, and
 * gives ritz_estimates. Across processes, all must call it at the same request. */
RITZ_API int ritz_wind_up(ritz_solver *solver);

/* ---- Results, once the solve has ended. Pointers hold until ritz_destroy. ---- */

RITZ_API int ritz_status(const ritz_solver *solver);

/* The status in a sentence, with the cause and the remedy if there is one. Never NULL. */
RITZ_API const char *ritz_message(const ritz_solver *solver);

/* The method that ran, as option "method" spells it. */
RITZ_API const char *ritz_method(const ritz_solver *solver);

/* Why "auto" took that method, in a sentence. It is empty if the method was named. Never NULL. */
RITZ_API const char *ritz_reason(const ritz_solver *solver);

RITZ_API int ritz_completeness(const ritz_solver *solver);

/* If a solve in slices or batches has ended early: no wanted eigenvalue below this one is missing
 * from its pairs. That is proved for slices, and checked for batches. Otherwise it is NaN. */
RITZ_API double ritz_complete_below(const ritz_solver *solver);

/* How much of one job was requested: vectors for products and solves, otherwise requests. */
RITZ_API int64_t ritz_work(const ritz_solver *solver, int job);

/* The number of eigenvalues in the interval or the region, and how far off that may be: 0 for a
 * count by factors or a complete result, and otherwise about two standard deviations. Both are NaN
 * until a count has been made. For an interval that is before the search for pairs, so they can be
 * read during the loop too. */
RITZ_API double ritz_count(const ritz_solver *solver);
RITZ_API double ritz_count_error(const ritz_solver *solver);

/* The factor by which the last filter of method wave multiplies an eigenvector of this value. It is
 * NaN if there is no filter, or beyond the spectrum. It can be read during the loop too. */
RITZ_API double ritz_filter(const ritz_solver *solver, double value);

/* The number of converged pairs, most wanted first. It is nev + 1 where nev would split a
 * conjugate pair. For an index out of range, the functions below give NaN, NULL or 0. */
RITZ_API int64_t ritz_pairs(const ritz_solver *solver);

/* With option "estimates" on, after ritz_wind_up or the limit on the steps: the number of wanted
 * pairs that have not converged. Their indices follow those of the converged pairs, in ritz_value,
 * ritz_value_imag, ritz_residual, ritz_error, ritz_remarks and ritz_vector. */
RITZ_API int64_t ritz_estimates(const ritz_solver *solver);

RITZ_API double ritz_value(const ritz_solver *solver, int64_t i); /* the real part */
RITZ_API double ritz_value_imag(const ritz_solver *solver, int64_t i);

/* |A x - lambda B x| / (|lambda| |B x|), from products with A and B. Where lambda is zero to
 * working accuracy, the divisor is the size of the terms that cancel in A x. For a polynomial it is
 * |P(lambda) x| over the sum of |lambda^k A_k x| from k = 1 on. For a singular value it is the
 * larger of |A v - sigma u| and |A^H u - sigma v|, over sigma, or over |A| where sigma is zero. */
RITZ_API double ritz_residual(const ritz_solver *solver, int64_t i);

/* An estimate of the value's absolute error: the residual, times the condition number as far as the
 * solve has seen it. For a general problem, option "form" at "both" makes it surer. */
RITZ_API double ritz_error(const ritz_solver *solver, int64_t i);

RITZ_API int ritz_remarks(const ritz_solver *solver, int64_t i);

/* The n entries of vector i. Hermitian vectors are B-orthonormal (A-orthonormal for buckling).
 * Others, and all from methods arnoldi and cayley, have length 1. A real problem's conjugate pair
 * is i and i + 1, with the positive imaginary part first; vectors i and i + 1 are then the real and
 * imaginary part of that first one's. */
RITZ_API const void *ritz_vector(const ritz_solver *solver, int64_t i);

/* The vectors of all the converged pairs as one block, or NULL if there is none. Vector i starts i
 * leading dimensions in. */
RITZ_API const void *ritz_vectors(const ritz_solver *solver);
RITZ_API int64_t ritz_leading_dimension(const ritz_solver *solver);

/* With option "form" at "schur", ritz_vector gives an orthonormal Q, and this gives the upper
 * (quasi-)triangular T of order ritz_pairs, with A Q = B Q T. Otherwise NULL. */
RITZ_API const void *ritz_schur_form(const ritz_solver *solver);

/* With option "form" at "both": the left vector y, with y^H A = lambda y^H B, stored as
 * ritz_vector stores x; and the value's condition number, |x| |y| / |y^H B x|. For a polynomial,
 * y^H P(lambda) = 0, and P'(lambda) stands for B. */
RITZ_API const void *ritz_left_vector(const ritz_solver *solver, int64_t i);
RITZ_API double ritz_condition(const ritz_solver *solver, int64_t i);

/* After ritz_add_directions, for mode i and direction j: the participation factor x^H B r, or its
 * modulus if the problem is complex; the effective mass, which is its square; and the total mass
 * r^H B r, to which the effective masses of all modes add up. They are NaN for the last pairs of a
 * solve that was stopped. */
RITZ_API double ritz_participation(const ritz_solver *solver, int64_t i, int64_t j);
RITZ_API double ritz_effective_mass(const ritz_solver *solver, int64_t i, int64_t j);
RITZ_API double ritz_total_mass(const ritz_solver *solver, int64_t j);

/* ---- The library ---- */

typedef struct ritz_option {
    const char *name;
    const char *type;    /* "choice", "integer", "real", "complex", "interval" or "text" */
    const char *initial; /* the default, as text */
    const char *range;   /* the choices, separated by |, or the bounds in words */
    const char *help;    /* one line */
} ritz_option;

/* Row i of the table of options, or NULL past its end. */
RITZ_API const ritz_option *ritz_option_at(int64_t i);

RITZ_API const char *ritz_version(void);

#ifdef __cplusplus
}
#endif
#endif
