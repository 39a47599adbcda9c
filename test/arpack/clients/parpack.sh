#!/usr/bin/env bash
# PARPACK, which imports small routines from libarpack.so.2, gives the same values on both libraries.
# shellcheck source=test/arpack/clients/common.bash
source "$(dirname "$0")/common.bash"
# One process needs no daemon and no network.
export OMPI_MCA_ess_singleton_isolated=1 OMPI_MCA_btl=self OMPI_MCA_pml=ob1

# conda-forge's PARPACK has an RPATH, which goes before LD_LIBRARY_PATH.
ours() { LD_LIBRARY_PATH=$DROP_IN LD_PRELOAD=libarpack.so.2 "$@"; }

# PARPACK_FLAGS may name another PARPACK than the system's.
: "${PARPACK_FLAGS:=$(pkg-config --cflags --libs parpack mpi-c)}"
[ -n "$PARPACK_FLAGS" ] || fail "PARPACK is missing; tools/quickstart clients installs it"
cat >chain.c <<'END'
#include <complex.h>
#include <parpack.h>
#include <stdio.h>
enum { N = 100, NEV = 4, NCV = 20, L = 3 * NCV * (NCV + 2) };
#define SHARED "I", N, "LM", NEV, 1e-12, resid, NCV, v, N, iparam, ipntr, workd, workl, L, &info
static int complex_chain(MPI_Fint world) {
    static double complex resid[N], v[N * NCV], workd[3 * N], workl[L], workev[2 * NCV], d[NCV];
    double rwork[NCV];
    int ido = 0, info = 0, iparam[11] = {1, 0, 1000, 1, 0, 0, 1}, ipntr[14], select[NCV] = {0};
#define COMPLEX "I", N, "LM", NEV, 1e-12, resid, NCV, v, N, iparam, ipntr, workd, workl, L, rwork, &info
    while (pznaupd_c(world, &ido, COMPLEX), ido != 99) {
        double complex *x = workd + ipntr[0] - 1, *y = workd + ipntr[1] - 1;
        for (int i = 0; i < N; ++i) y[i] = i * x[i] + I * x[(i + 1) % N] + x[(i + N - 1) % N];
    }
    if (info == 0) pzneupd_c(world, 0, "A", select, d, v, N, 0, workev, COMPLEX);
    for (int i = 0; i < NEV; ++i) printf("= value %.14g\n", creal(d[i]) + cimag(d[i]));
    return info;
}
int main(void) {
    static double resid[N], v[N * NCV], workd[3 * N], workl[L], workev[3 * NCV], re[NCV], im[NCV];
    MPI_Init(NULL, NULL);
    const MPI_Fint world = MPI_Comm_c2f(MPI_COMM_WORLD);
    for (int general = 0; general < 2; ++general) {
        int ido = 0, info = 0, iparam[11] = {1, 0, 1000, 1, 0, 0, 1}, ipntr[14], select[NCV] = {0};
        while ((general ? pdnaupd_c : pdsaupd_c)(world, &ido, SHARED), ido != 99) {
            double *x = workd + ipntr[0] - 1, *y = workd + ipntr[1] - 1;
            for (int i = 0; i < N; ++i)
                y[i] = i * x[i] + x[(i + 1) % N] + (general ? 0.5 : 1) * x[(i + N - 1) % N];
        }
        if (info != 0) return 1;
        if (general) pdneupd_c(world, 0, "A", select, re, im, v, N, 0, 0, workev, SHARED);
        else pdseupd_c(world, 0, "A", select, re, v, N, 0, SHARED);
        for (int i = 0; i < NEV; ++i) printf("= value %.14g\n", re[i]);
    }
    return complex_chain(world) || MPI_Finalize();
}
END
read -ra cc <<<"$(sed -n 's/^CC = //p' "$SOURCE/config.mk")"
read -ra flags <<<"$PARPACK_FLAGS"
"${cc[@]}" chain.c "${flags[@]}" -o chain
need ./chain
if ours ldd -r ./chain 2>&1 | grep undefined; then exit 1; fi
agree 12 ./chain
