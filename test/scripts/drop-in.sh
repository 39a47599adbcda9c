#!/usr/bin/env bash
# The drop-in as the loader sees it, and the two programs on its page of the manual.
set -euo pipefail
folder=$BUILD/lib/ritzpack
library=$folder/libarpack.so.2
read -ra cc <<<"$(sed -n 's/^CC = //p' "$SOURCE/config.mk")"
fc=$(sed -n 's/^FC = //p' "$SOURCE/config.mk")
needed() { readelf -d "$1" | sed -n 's/.*(NEEDED).*\[\(.*\)\]/\1/p' | sort; }

echo "It has ARPACK's name, and needs nothing that the core does not, but for Fortran's printing"
readelf -d "$library" | grep -F '(SONAME)' | grep -qF '[libarpack.so.2]'
if comm -23 <(needed "$library") <(needed "$BUILD/lib/libritzpack.so") | grep -v gfortran; then exit 1; fi

echo "It exports ARPACK's symbols, without versions, and no others"
printf '%s\n' {ss,ds,sn,dn,cn,zn}{aupd,eupd}_{,c} {s,d}{sconv,nconv,sesrt,sortr,stats,stqrb,vout}_ \
    {s,d,c,z}{sortc,statn}_ arscnd_ debug_{,c} timing_ {stat,sstats,sstatn,cstatn}_c \
    {cc,zz}dotc_ >names
[ -z "$fc" ] || printf '%s\n' {s,d,c,z}mout_ {c,z,i}vout_ >>names
sort names >expected
nm -DS --defined-only "$library" >symbols
awk '{ print $NF }' symbols | sort | diff expected -
grep -Eq ' 0+60 . debug_$' symbols
grep -Eq ' 0+7c . timing_$' symbols

echo "The C accessors reach the common blocks"
cat >blocks.c <<END
#include <arpack/debug_c.h>
#include <arpack/stat_c.h>
extern int debug_[24];
extern struct { int counts[5]; float seconds[26]; } timing_;
int main(void) {
    int counts[5], wrong = debug_[0] != 6 || debug_[1] != -3;
    float seconds[26];
    debug_c($(seq -s, 0 23));
    for (int i = 0; i < 24; ++i) wrong |= debug_[i] != i;
    for (int i = 0; i < 26; ++i) timing_.seconds[i] = timing_.counts[i % 5] = i;
    stat_c($(seq -s, -f 'counts + %g' 0 4), $(seq -s, -f 'seconds + %g' 0 25));
    for (int i = 0; i < 26; ++i) wrong |= seconds[i] != i || counts[i % 5] != timing_.counts[i % 5];
    sstats_c();
    return wrong || timing_.counts[0] != 0 || timing_.seconds[25] != 0;
}
END
link=(-std=c99 -I"$SOURCE/include" -I"$SOURCE/include/drop-in" -L"$folder" -L"$BUILD/lib"
    "-Wl,-rpath,$folder:$BUILD/lib")
"${cc[@]}" blocks.c "${link[@]}" -larpack -o blocks
./blocks

echo "Its headers have the complex types of arpack-ng 3.9, and it has PARPACK's dot products"
cat >dots.c <<'END'
#include <arpack/arpack.h>
a_dcomplex zzdotc_(const int *, const a_dcomplex *, const int *, const a_dcomplex *, const int *);
a_fcomplex ccdotc_(const int *, const a_fcomplex *, const int *, const a_fcomplex *, const int *);
int main(void) {
    const int n = 2, forward = 1, backward = -1;
    const a_dcomplex x[] = {CMPLX(1, 2), CMPLX(3, -1)};
    const a_fcomplex y[] = {CMPLXF(1, 2), CMPLXF(0, 1)};
    return zzdotc_(&n, x, &forward, x, &forward) != 15 || ccdotc_(&n, y, &forward, y, &backward) != 4 ||
           zzdotc_(&forward, x, &forward, x + 1, &forward) != CMPLX(1, -7);
}
END
"${cc[@]}" dots.c "${link[@]}" -larpack -o dots
./dots

if [ -n "$fc" ]; then
    echo "A program prints on a unit of its own, in turn with its own lines"
    cat >report.f90 <<'END'
program report
    double precision :: d(3, 2) = reshape([1.5d0, -2d-200, 9d0, 3d0, 4d0, 9d0], [3, 2])
    open (17, file='report.txt')
    write (17, '(a)') 'before'
    call dmout(17, 2, 2, d, 3, -6, 'Ritz values')
    call cvout(17, 1, [(1.0, -2.0)], 0, 'One')
    call ivout(17, 2, [7, -8], -1, 'Two')
    write (17, '(a)') 'after'
end
END
    "$fc" report.f90 "${link[@]:1}" -larpack -o report
    ./report
    xargs <report.txt | diff - <(echo before Ritz values ----------- 1 2 1 1.50000E+000 3.00000E+000 \
        2 -2.00000E-200 4.00000E+000 One --- 1 1.000E+000 -2.000E+000 Two --- 7 -8 after)
fi

echo "The manual's two loops print the same four values, which are 2 - 2 cos(k pi / 101)"
awk '/^```/ { file = /^```c$/ ? "part" ++count ".c" : ""; next } file { print >file }' "$SOURCE/docs/arpack.md"
awk 'BEGIN { for (k = 1; k <= 4; k++) printf "%.8f\n", 2 - 2 * cos(k * atan2(0, -1) / 101) }' >exact
for part in 2 3; do
    cat part1.c "part$part.c" >loop.c
    "${cc[@]}" loop.c "${link[@]}" -larpack -lritzpack -o loop
    ./loop | diff exact -
done

echo "It installs beside no other libarpack, and pkg-config finds it there"
run_make() {
    MAKEFLAGS='' make --silent -C "$SOURCE" BUILD="$(realpath --relative-to "$SOURCE" "$BUILD")" \
        prefix="$PWD/root" libdir="$PWD/root/lib" includedir="$PWD/root/include" "$@"
}
run_make install-arpack
[ "$(find root -name 'libarpack*' -printf '%h\n' | uniq)" = root/lib/ritzpack ]
read -ra flags <<<"$(PKG_CONFIG_LIBDIR=root/lib/pkgconfig pkg-config --cflags --libs ritzpack_arpack)"
cat part1.c part2.c >loop.c
"${cc[@]}" loop.c "${flags[@]}" -o loop
[[ $(ldd loop) == *"libarpack.so.2 => $PWD/root/lib/ritzpack/"* ]]
./loop | diff exact -
run_make uninstall-arpack
if find root ! -type d | grep .; then exit 1; fi
