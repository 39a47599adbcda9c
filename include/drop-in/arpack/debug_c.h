/* Sets ARPACK's common block of print levels. This library never prints, whatever they are. */
#ifndef RITZPACK_ARPACK_DEBUG_C_H
#define RITZPACK_ARPACK_DEBUG_C_H

#include "arpackdef.h"

#ifdef __cplusplus
extern "C" {
#endif

void debug_c(a_int logfil, a_int ndigit, a_int mgetv0, a_int msaupd, a_int msaup2, a_int msaitr,
             a_int mseigt, a_int msapps, a_int msgets, a_int mseupd, a_int mnaupd, a_int mnaup2,
             a_int mnaitr, a_int mneigh, a_int mnapps, a_int mngets, a_int mneupd, a_int mcaupd,
             a_int mcaup2, a_int mcaitr, a_int mceigh, a_int mcapps, a_int mcgets, a_int mceupd);

#ifdef __cplusplus
}
#endif

#endif
