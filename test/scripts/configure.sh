#!/usr/bin/env bash
# ./configure works in a clone, make repeats it with its arguments, and a release needs no autoconf.
set -euo pipefail
# shellcheck source=test/support/test.bash
source "$SOURCE/test/support/test.bash"
command -v autoconf >/dev/null || skip "autoconf is not installed"
export MAKEFLAGS=''
arguments=(--prefix='/opt/two words' --without-mpi --cache-file="$PWD/cache")
for name in CC CXX CPPFLAGS LDFLAGS LAPACK_LIBS; do
    arguments+=("$name=$(setting "$name")")
done
has_prefix() { grep -qx 'prefix = /opt/two words' config.mk; }

mkdir clone without
cp -R "$SOURCE"/{Makefile,configure,configure.ac,pyproject.toml,setup.py,LICENSE,src,include,examples,test,tools,docs} \
    "$SOURCE"/{.ci,.clang-format,.clang-tidy,.gitignore} clone
printf '#!/bin/sh\nexit 1\n' >without/autoconf
chmod +x without/autoconf
without_autoconf=$PWD/without:$PATH

echo "A clone configures itself, and leaves its script as it was"
cd clone
./configure "${arguments[@]}"
has_prefix
cmp configure "$SOURCE/configure"

echo "A LAPACK whose integers have the other width is refused"
mkdir ../refused && cp -R configure configure.ac include tools ../refused
if (cd ../refused && ./configure --with-blas64 LAPACK_LIBS="$(setting LAPACK_LIBS)") >../log 2>&1; then exit 1; fi
grep 'does not run with 64-bit integers' ../log

echo "macOS gets its own names and flags"
make --dry-run FORMAT=mach-o build/lib/libritzpack.dylib >../log
grep -q -- '-dynamiclib -Wl,-install_name,@rpath/libritzpack.0.dylib' ../log

echo "make configures again, with the same arguments"
rm -rf build config.mk
make dist
has_prefix

echo "A release configures itself without autoconf"
tar -xzf build/ritzpack-*.tar.gz -C ..
cd ../ritzpack-*/
PATH=$without_autoconf ./configure "${arguments[@]}"
has_prefix
PATH=$without_autoconf make --dry-run install >/dev/null
