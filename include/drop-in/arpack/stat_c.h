/* Clears and reads ARPACK's common block of statistics. This library leaves it at zero, because
 * threads would share it. The counts of a solve are in iparam[8] to iparam[10]. */
#ifndef RITZPACK_ARPACK_STAT_C_H
#define RITZPACK_ARPACK_STAT_C_H

#include "arpackdef.h"

#ifdef __cplusplus
extern "C" {
#endif

void sstats_c(void);
void sstatn_c(void);
void cstatn_c(void);

void stat_c(a_int *nopx, a_int *nbx, a_int *nrorth, a_int *nitref, a_int *nrstrt, float *tsaupd,
            float *tsaup2, float *tsaitr, float *tseigt, float *tsgets, float *tsapps,
            float *tsconv, float *tnaupd, float *tnaup2, float *tnaitr, float *tneigh,
            float *tngets, float *tnapps, float *tnconv, float *tcaupd, float *tcaup2,
            float *tcaitr, float *tceigh, float *tcgets, float *tcapps, float *tcconv,
            float *tmvopx, float *tmvbx, float *tgetv0, float *titref, float *trvec);

#ifdef __cplusplus
}
#endif

#endif
