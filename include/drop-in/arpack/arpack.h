/* ARPACK's C interface, as ritzpack's libarpack.so.2 provides it.
 *
 * Call *aupd with ido = 0, and again after each request, until ido is 99. Then *eupd gives the
 * iparam[4] converged values, and their vectors if rvec is not 0. In a request, x is at
 * workd + ipntr[0] - 1 and y at workd + ipntr[1] - 1.
 *
 * - ido = -1: y = OP x.
 * - ido = 1: y = OP x, where B x is at workd + ipntr[2] - 1.
 * - ido = 2: y = B x.
 * - ido = 3: give iparam[7] shifts. This comes only if iparam[0] is 0.
 *
 * Every routine needs resid[n], v[ldv * ncv], iparam[11], workd[3 * n] and ncv <= n. The arrays may
 * move between calls, and a loop may be left at any time. docs/arpack.md has the rest. */
#ifndef RITZPACK_ARPACK_H
#define RITZPACK_ARPACK_H

#include "arpackdef.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Real symmetric: ncv > nev, lworkl >= ncv * (ncv + 8), ipntr[11], d[nev], z[ldz * nev]. */
void ssaupd_c(a_int *ido, const char *bmat, a_int n, const char *which, a_int nev, float tol,
              float *resid, a_int ncv, float *v, a_int ldv, a_int *iparam, a_int *ipntr,
              float *workd, float *workl, a_int lworkl, a_int *info);
void dsaupd_c(a_int *ido, const char *bmat, a_int n, const char *which, a_int nev, double tol,
              double *resid, a_int ncv, double *v, a_int ldv, a_int *iparam, a_int *ipntr,
              double *workd, double *workl, a_int lworkl, a_int *info);
void sseupd_c(a_int rvec, const char *howmny, const a_int *select, float *d, float *z, a_int ldz,
              float sigma, const char *bmat, a_int n, const char *which, a_int nev, float tol,
              float *resid, a_int ncv, float *v, a_int ldv, a_int *iparam, a_int *ipntr,
              float *workd, float *workl, a_int lworkl, a_int *info);
void dseupd_c(a_int rvec, const char *howmny, const a_int *select, double *d, double *z, a_int ldz,
              double sigma, const char *bmat, a_int n, const char *which, a_int nev, double tol,
              double *resid, a_int ncv, double *v, a_int ldv, a_int *iparam, a_int *ipntr,
              double *workd, double *workl, a_int lworkl, a_int *info);

/* Real general: ncv >= nev + 2, lworkl >= ncv * (3 * ncv + 6), ipntr[14]. A conjugate pair is never
 * split, so dr, di and z need room for nev + 1 values and vectors. */
void snaupd_c(a_int *ido, const char *bmat, a_int n, const char *which, a_int nev, float tol,
              float *resid, a_int ncv, float *v, a_int ldv, a_int *iparam, a_int *ipntr,
              float *workd, float *workl, a_int lworkl, a_int *info);
void dnaupd_c(a_int *ido, const char *bmat, a_int n, const char *which, a_int nev, double tol,
              double *resid, a_int ncv, double *v, a_int ldv, a_int *iparam, a_int *ipntr,
              double *workd, double *workl, a_int lworkl, a_int *info);
void sneupd_c(a_int rvec, const char *howmny, const a_int *select, float *dr, float *di, float *z,
              a_int ldz, float sigmar, float sigmai, float *workev, const char *bmat, a_int n,
              const char *which, a_int nev, float tol, float *resid, a_int ncv, float *v, a_int ldv,
              a_int *iparam, a_int *ipntr, float *workd, float *workl, a_int lworkl, a_int *info);
void dneupd_c(a_int rvec, const char *howmny, const a_int *select, double *dr, double *di,
              double *z, a_int ldz, double sigmar, double sigmai, double *workev, const char *bmat,
              a_int n, const char *which, a_int nev, double tol, double *resid, a_int ncv,
              double *v, a_int ldv, a_int *iparam, a_int *ipntr, double *workd, double *workl,
              a_int lworkl, a_int *info);

/* Complex: ncv >= nev + 2, lworkl >= ncv * (3 * ncv + 5), ipntr[14], d[nev], z[ldz * nev]. */
void cnaupd_c(a_int *ido, const char *bmat, a_int n, const char *which, a_int nev, float tol,
              float _Complex *resid, a_int ncv, float _Complex *v, a_int ldv, a_int *iparam,
              a_int *ipntr, float _Complex *workd, float _Complex *workl, a_int lworkl,
              float *rwork, a_int *info);
void znaupd_c(a_int *ido, const char *bmat, a_int n, const char *which, a_int nev, double tol,
              double _Complex *resid, a_int ncv, double _Complex *v, a_int ldv, a_int *iparam,
              a_int *ipntr, double _Complex *workd, double _Complex *workl, a_int lworkl,
              double *rwork, a_int *info);
void cneupd_c(a_int rvec, const char *howmny, const a_int *select, float _Complex *d,
              float _Complex *z, a_int ldz, float _Complex sigma, float _Complex *workev,
              const char *bmat, a_int n, const char *which, a_int nev, float tol,
              float _Complex *resid, a_int ncv, float _Complex *v, a_int ldv, a_int *iparam,
              a_int *ipntr, float _Complex *workd, float _Complex *workl, a_int lworkl,
              float *rwork, a_int *info);
void zneupd_c(a_int rvec, const char *howmny, const a_int *select, double _Complex *d,
              double _Complex *z, a_int ldz, double _Complex sigma, double _Complex *workev,
              const char *bmat, a_int n, const char *which, a_int nev, double tol,
              double _Complex *resid, a_int ncv, double _Complex *v, a_int ldv, a_int *iparam,
              a_int *ipntr, double _Complex *workd, double _Complex *workl, a_int lworkl,
              double *rwork, a_int *info);

#ifdef __cplusplus
}
#endif

#endif
