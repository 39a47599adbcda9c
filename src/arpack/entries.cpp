// The twelve routines under their Fortran names and their C names. The lengths that Fortran appends
// for the strings are never read, because not every client passes them.
#include "drop-in/arpack/arpack.h"

#include "arpack/routines.hpp"

namespace ritzpack::arpack {
namespace {

// The scalar type of an array that C declares.
template <class C>
struct FromC {
    using Type = C;
};
template <>
struct FromC<float _Complex> {
    using Type = std::complex<float>;
};
template <>
struct FromC<double _Complex> {
    using Type = std::complex<double>;
};

// The arguments from bmat to lworkl, which every routine has.
template <class C>
struct Call {
    using T = typename FromC<C>::Type;
    Settings settings;
    Arrays<T> arrays;

    static T *own(C *array) { return reinterpret_cast<T *>(array); }

    Call(Family family, const char *bmat, int n, const char *which, int nev, double tol, C *resid,
         int ncv, C *v, int ldv, int *iparam, int *ipntr, C *workd, C *workl, int lworkl)
        : settings{family,
                   *bmat,
                   read_which(family, which),
                   n,
                   nev,
                   ncv,
                   ldv,
                   lworkl,
                   iparam[kMode],
                   iparam[kOwnShifts],
                   iparam[kCycles],
                   tol > 0 ? tol : kEpsilon<T> / 2,
                   kEpsilon<T>},
          arrays{own(resid), own(v), iparam, ipntr, own(workd), own(workl)} {}

    void aupd(int *ido, int *info) const { *info = iterate(settings, arrays, *ido, *info != 0); }

    int eupd(int rvec, const char *howmny, C *d, C *di, C *z, int ldz, Complex sigma) const {
        return extract<T>(settings, arrays,
                          {{rvec != 0, *howmny, ldz}, own(d), own(di), own(z), sigma});
    }
};

// Fortran's tol is a variable, which receives the default.
template <class Real>
void show_default(Real *tol, int ido) {
    if (ido != int(Request::kDone) && *tol <= 0) *tol = Real(kEpsilon<Real> / 2);
}

}  // namespace
}  // namespace ritzpack::arpack

using ritzpack::arpack::Call;
using ritzpack::arpack::Family;
using ritzpack::arpack::kConverged;
using ritzpack::arpack::show_default;

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names and types
#define RITZ_ENTRY extern "C" [[gnu::visibility("default")]] void

// The shared arguments. AT is * for Fortran, and nothing for C.
#define RITZ_SHARED(C, Real, AT)                                                                  \
    const char *bmat, int AT n, const char *which, int AT nev, Real AT tol, C *resid, int AT ncv, \
        C *v, int AT ldv, int *iparam, int *ipntr, C *workd, C *workl, int AT lworkl
#define RITZ_CALL(C, family, AT)                                                                 \
    Call<C>(Family::family, bmat, AT n, which, AT nev, AT tol, resid, AT ncv, v, AT ldv, iparam, \
            ipntr, workd, workl, AT lworkl)

// The last argument is what comes between lworkl and info.
#define RITZ_AUPD(name, family, C, Real, ...)                                      \
    RITZ_ENTRY name##_c(int *ido, RITZ_SHARED(C, Real, ), __VA_ARGS__ int *info) { \
        RITZ_CALL(C, family, ).aupd(ido, info);                                    \
    }                                                                              \
    RITZ_ENTRY name##_(int *ido, RITZ_SHARED(C, Real, *), __VA_ARGS__ int *info) { \
        RITZ_CALL(C, family, *).aupd(ido, info);                                   \
        show_default(tol, *ido);                                                   \
    }

#define RITZ_SEUPD(name, Real, AT)                                                              \
    RITZ_ENTRY name(int AT rvec, const char *howmny, const int *, Real *d, Real *z, int AT ldz, \
                    Real AT sigma, RITZ_SHARED(Real, Real, AT), int *info) {                    \
        *info = RITZ_CALL(Real, kSymmetric, AT)                                                 \
                    .eupd(AT rvec, howmny, d, nullptr, z, AT ldz, AT sigma);                    \
    }

// With vectors, a conjugate pair at the border raises Fortran's nev.
#define RITZ_NEUPD(name, Real, AT)                                                             \
    RITZ_ENTRY name(int AT rvec, const char *howmny, const int *, Real *dr, Real *di, Real *z, \
                    int AT ldz, Real AT sigmar, Real AT sigmai, Real *,                        \
                    RITZ_SHARED(Real, Real, AT), int *info) {                                  \
        *info = RITZ_CALL(Real, kReal, AT)                                                     \
                    .eupd(AT rvec, howmny, dr, di, z, AT ldz, {AT sigmar, AT sigmai});         \
        if (*info == 0 && AT rvec != 0 && iparam[kConverged] > AT nev)                         \
            AT nev = iparam[kConverged];                                                       \
    }

#define RITZ_COMPLEX_NEUPD(name, C, Real, AT)                                             \
    RITZ_ENTRY name(int AT rvec, const char *howmny, const int *, C *d, C *z, int AT ldz, \
                    C AT sigma, C *, RITZ_SHARED(C, Real, AT), Real *, int *info) {       \
        *info = RITZ_CALL(C, kComplex, AT)                                                \
                    .eupd(AT rvec, howmny, d, nullptr, z, AT ldz,                         \
                          {__real__(AT sigma), __imag__(AT sigma)});                      \
    }

#define RITZ_PRECISION(r, c, Real)                               \
    RITZ_AUPD(r##saupd, kSymmetric, Real, Real, )                \
    RITZ_AUPD(r##naupd, kReal, Real, Real, )                     \
    RITZ_AUPD(c##naupd, kComplex, Real _Complex, Real, Real *, ) \
    RITZ_SEUPD(r##seupd_c, Real, )                               \
    RITZ_SEUPD(r##seupd_, Real, *)                               \
    RITZ_NEUPD(r##neupd_c, Real, )                               \
    RITZ_NEUPD(r##neupd_, Real, *)                               \
    RITZ_COMPLEX_NEUPD(c##neupd_c, Real _Complex, Real, )        \
    RITZ_COMPLEX_NEUPD(c##neupd_, Real _Complex, Real, *)
// NOLINTEND(bugprone-macro-parentheses)

RITZ_PRECISION(s, c, float)
RITZ_PRECISION(d, z, double)
