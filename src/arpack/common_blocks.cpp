// ARPACK's common blocks and the routines that reach them. The solvers neither read nor write these
// blocks, which threads would share.
#include <initializer_list>

#pragma GCC visibility push(default)
#include "drop-in/arpack/debug_c.h"
#include "drop-in/arpack/stat_c.h"

extern "C" {

// A Fortran program's own copies merge with these, so the sizes must be ARPACK's.
int debug_[24] = {6, -3};
struct Timing {
    int counts[5];
    float seconds[26];
} timing_;

void debug_c(int logfil, int ndigit, int mgetv0, int msaupd, int msaup2, int msaitr, int mseigt,
             int msapps, int msgets, int mseupd, int mnaupd, int mnaup2, int mnaitr, int mneigh,
             int mnapps, int mngets, int mneupd, int mcaupd, int mcaup2, int mcaitr, int mceigh,
             int mcapps, int mcgets, int mceupd) {
    int *place = debug_;
    for (const int value : {logfil, ndigit, mgetv0, msaupd, msaup2, msaitr, mseigt, msapps,
                            msgets, mseupd, mnaupd, mnaup2, mnaitr, mneigh, mnapps, mngets,
                            mneupd, mcaupd, mcaup2, mcaitr, mceigh, mcapps, mcgets, mceupd})
        *place++ = value;
}

void sstats_c() { timing_ = {}; }
void sstatn_c() { timing_ = {}; }
void cstatn_c() { timing_ = {}; }
void sstats_() { timing_ = {}; }
void sstatn_() { timing_ = {}; }
void cstatn_() { timing_ = {}; }
void dstats_() { timing_ = {}; }
void dstatn_() { timing_ = {}; }
void zstatn_() { timing_ = {}; }

// PARPACK calls this for its timers. Debian's ARPACK has no clock either.
void arscnd_(float *seconds) { *seconds = 0; }

// It also needs these to load. Those of printing.f90 replace them, if there is a Fortran compiler.
[[gnu::weak]] void svout_() {}
[[gnu::weak]] void dvout_() {}

void stat_c(int *nopx, int *nbx, int *nrorth, int *nitref, int *nrstrt, float *tsaupd,
            float *tsaup2, float *tsaitr, float *tseigt, float *tsgets, float *tsapps,
            float *tsconv, float *tnaupd, float *tnaup2, float *tnaitr, float *tneigh,
            float *tngets, float *tnapps, float *tnconv, float *tcaupd, float *tcaup2,
            float *tcaitr, float *tceigh, float *tcgets, float *tcapps, float *tcconv,
            float *tmvopx, float *tmvbx, float *tgetv0, float *titref, float *trvec) {
    const int *count = timing_.counts;
    for (int *out : {nopx, nbx, nrorth, nitref, nrstrt}) *out = *count++;
    const float *seconds = timing_.seconds;
    for (float *out : {tsaupd, tsaup2, tsaitr, tseigt, tsgets, tsapps, tsconv, tnaupd, tnaup2,
                       tnaitr, tneigh, tngets, tnapps, tnconv, tcaupd, tcaup2, tcaitr, tceigh,
                       tcgets, tcapps, tcconv, tmvopx, tmvbx,  tgetv0, titref, trvec})
        *out = *seconds++;
}
}
#pragma GCC visibility pop
