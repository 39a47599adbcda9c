#!/usr/bin/env bash
# Holds what is written by hand to the C headers: the C++ header, the manual, and the wrappers in
# the Fortran modules. The rest of the Fortran layers is generated from those headers.
set -euo pipefail
# shellcheck source=test/support/test.bash
source "$SOURCE/test/support/test.bash"
include=$SOURCE/include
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
for name in $(functions core.i | grep -vxE 'ritz_(version|option_at|rigid_motions)'); do
    grep -q "$name(" "$include/ritzpack.hpp" || { echo "$name is missing" && exit 1; }
done

echo "The C++ header is C++11, in all four scalar types"
{
    echo '#include <ritzpack.hpp>'
    printf 'template class ritz::Solver<%s>;\n' {float,double} 'std::complex<'{float,double}'>'
} >old.cpp
"${cxx[@]}" -std=c++11 -pedantic -Wall -Wextra -Wconversion -Wshadow -Werror -fno-exceptions \
    -fsyntax-only -I"$include" old.cpp

echo "Each entry point in the generator's table exists, and the manual lists all of them and no other"
nm -D --defined-only "$BUILD"/lib/libritzpack{,_sparse}.so | grep -oE ' rz[a-z0-9]+' | tr -d ' ' |
    tr '[:lower:]' '[:upper:]' | sort >entries
entries_in() { grep -v '^#' "$SOURCE/$1" | grep -oE '\bRZ[A-Z]{4}\b' | sort -u; }
if entries_in tools/bindings/functions.txt | comm -23 - entries | grep .; then exit 1; fi
entries_in docs/fortran.md | diff entries -

if [ "${#fc[@]}" -eq 0 ]; then
    skip_part "the Fortran modules, as there is no Fortran compiler"
    exit
fi

echo "The modules have every function and constant"
{
    { functions core.i && constants core.i; } | sed 's/.*/use ritzpack, only: &/'
    { functions all.i && constants all.i; } | sed "s/.*/use $top, only: &/"
    echo end
} >names.f90
"${fc[@]}" -fsyntax-only -I"$BUILD/include" names.f90
