#!/usr/bin/env bash
# Holds the Fortran modules, ritzpack.inc and the C++ header to the C headers.
set -euo pipefail
include=$SOURCE/include
setting() { sed -n "s/^$1 = //p" "$SOURCE/config.mk"; }
read -ra cc <<<"$(setting CC)"
read -ra cxx <<<"$(setting CXX)"
read -ra fc <<<"$(setting FC)"

# The header and the module that hold all the others
top=ritzpack_sparse
if [ -n "$(setting HAVE_MPI)" ]; then top=ritzpack_mpi; fi

# The headers without their comments and macros.
"${cc[@]}" -E -P "$include/ritzpack.h" >core.i
"${cc[@]}" -E -P "$include/$top.h" >all.i
functions() { grep -oE '\britz_[a-z0-9_]+\(' "$1" | tr -d '(' | sort -u; }
constants() { grep -oE '\bRITZ_[A-Z0-9_]+' "$1" | sort -u; }
[ "$(functions core.i | wc -l)" -gt 30 ] && [ "$(constants core.i | wc -l)" -gt 30 ] || exit 1

echo "The C++ header wraps every function of a solver"
for name in $(functions core.i | grep -vxE 'ritz_(version|option_at)'); do
    grep -q "$name(" "$include/ritzpack.hpp" || { echo "$name is missing" && exit 1; }
done

echo "The C++ header is C++11, in all four scalar types"
{
    echo '#include <ritzpack.hpp>'
    printf 'template class ritz::Solver<%s>;\n' {float,double} 'std::complex<'{float,double}'>'
} >old.cpp
"${cxx[@]}" -std=c++11 -pedantic -Wall -Wextra -Wconversion -Wshadow -Werror -fno-exceptions \
    -fsyntax-only -I"$include" old.cpp

echo "The manual lists every Fortran 77 entry point, and no other"
diff <(nm -D --defined-only "$BUILD"/lib/libritzpack{,_sparse}.so | grep -oE ' rz[a-z0-9]+' |
    tr -d ' ' | tr '[:lower:]' '[:upper:]' | sort) \
    <(grep -oE '\bRZ[A-Z]{4}\b' "$SOURCE/docs/fortran.md" | sort -u)

[ "${#fc[@]}" -gt 0 ] || exit 0

echo "The modules have every function and constant"
{
    { functions core.i && constants core.i; } | sed 's/.*/use ritzpack, only: &/'
    { functions all.i && constants all.i; } | sed "s/.*/use $top, only: &/"
    echo end
} >names.f90
"${fc[@]}" -fsyntax-only -I"$BUILD/include" names.f90

echo "The constants have their C values, in fixed form too"
{
    printf '#include <ritzpack_sparse.h>\n#include <stdio.h>\nint main(void) {\n'
    constants all.i | sed 's/.*/printf("& %d\\n", &);/'
    echo '}'
} >values.c
{
    printf '      %s\n' 'IMPLICIT NONE' "INCLUDE 'ritzpack.inc'"
    for name in $(constants all.i); do printf '     %s\n' " PRINT '(A,I0)', '$name '," "& $name"; done
    echo '      END'
} >values.f
"${cc[@]}" -I"$include" values.c -o values_c
"${fc[@]}" -I"$include" values.f -o values_f
diff <(./values_c) <(./values_f)

echo "The modules pass each argument, and lay out each structure, as C does"
for module in ritzpack ritzpack_sparse ritzpack_mpi; do
    "${fc[@]}" -fsyntax-only -fc-prototypes "$include/$module.F90"
done | tr '\n' ' ' | sed -E 's, ?/\*[^*]*\*/,,g' >seen.txt
{
    cat <<'END'
#include <ritzpack_mpi.h>
#include <cstddef>
#include <type_traits>
// Fortran sees every pointer as a plain address.
template <class T> using Seen = std::conditional_t<std::is_pointer_v<T>, void *, T>;
template <class R, class... A> auto seen(R (*)(A...)) -> Seen<R> (*)(Seen<A>...);
#define SAME(f) static_assert(std::is_same_v<decltype(seen(f)), decltype(seen(fortran::f))>);
#define SAME_MEMBER(s, m) static_assert(offsetof(ritz_##s, m) == offsetof(fortran::c_##s, m) && \
    std::is_same_v<Seen<decltype(ritz_##s::m)>, Seen<decltype(fortran::c_##s::m)>>);
namespace fortran {
END
    grep -oE -e 'typedef struct c_[a-z]+ \{[^}]*\} c_[a-z]+;' \
        -e '[a-z0-9_]+ \*?ritz_[a-z0-9_]+ \([^)]*\);' seen.txt | sort -u
    echo '}'
    # The module reaches ritz_matrix_from_routine through Fortran 77.
    functions all.i | grep -vx ritz_matrix_from_routine | sed 's/.*/SAME(&)/'
    for type in request option; do
        echo "static_assert(sizeof(ritz_$type) == sizeof(fortran::c_$type));"
        sed -n "/struct ritz_$type {/,/}/p" all.i |
            sed -nE "/\}/d; s/.*[ *]([a-z_]+)(\[[0-9]\])?;.*/SAME_MEMBER($type, \1)/p"
    done
} >signatures.cpp
"${cxx[@]}" -std=c++17 -fsyntax-only -I"$include" signatures.cpp
