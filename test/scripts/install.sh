#!/usr/bin/env bash
# Stages an installation, builds tutorials and three hosts against it through pkg-config and through
# CMake, and removes it again.
set -euo pipefail
# shellcheck source=test/support/test.bash
source "$SOURCE/test/support/test.bash"
read -ra cc <<<"$(setting CC)"
read -ra cxx <<<"$(setting CXX)"
read -ra fc <<<"$(setting FC)"
examples=$SOURCE/examples
hosts=$SOURCE/test/installed
stage=$PWD/stage
root=$stage/opt/ritzpack

# Every folder is named, so that none of the configured ones leaks in.
run_make() {
    MAKEFLAGS='' make --silent -C "$SOURCE" BUILD="$(realpath --relative-to "$SOURCE" "$BUILD")" \
        DESTDIR="$stage" prefix=/opt/ritzpack bindir=/opt/ritzpack/bin libdir=/opt/ritzpack/lib \
        includedir=/opt/ritzpack/include mandir=/opt/ritzpack/share/man "$@"
}
run_make install

echo "Nothing installed names the stage or the sources, and the command runs from there"
if grep -rIlF -e "$stage" -e "$SOURCE/" "$stage"; then exit 1; fi
ldd "$root/bin/ritz" >libraries.txt
grep -q "libritzpack.so.* => $root/" libraries.txt
"$root/bin/ritz" --help >/dev/null
grep -q '^.TH RITZ 1' "$root/share/man/man1/ritz.1"

# try PACKAGE SOURCE COMPILER...
try() {
    local flags
    echo "pkg-config: ${2##*/}"
    read -ra flags <<<"$(PKG_CONFIG_LIBDIR=$root/lib/pkgconfig \
        pkg-config --define-variable=prefix="$root" --cflags --libs "$1")"
    "${@:3}" "$2" "${flags[@]}" -lm -o program
    LD_LIBRARY_PATH=$root/lib${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH} ./program >/dev/null
}
try ritzpack "$hosts/operator.c" "${cc[@]}" -std=c99
try ritzpack "$examples/01_matrix_free_cpp.cpp" "${cxx[@]}" -std=c++11
try ritzpack_sparse "$examples/03_sparse_host_c.c" "${cc[@]}" -std=c99
if pkg-config --exists eigen3; then
    read -ra eigen <<<"$(pkg-config --cflags eigen3)"
    try ritzpack_sparse "$hosts/eigen.cpp" "${cxx[@]}" -std=c++11 "${eigen[@]}"
else
    skip_part "the host with Eigen, which is not installed (Debian: libeigen3-dev)"
fi
if [ "${#fc[@]}" -gt 0 ]; then
    try ritzpack_fortran "$examples/01_matrix_free_fortran.f90" "${fc[@]}"
    try ritzpack_sparse_fortran "$hosts/elements.f90" "${fc[@]}"
    try ritzpack_sparse "$examples/05_elements_fortran77.f" "${fc[@]}"
    echo "The installed sources of the modules compile"
    mkdir modules
    (cd modules && "${fc[@]}" -fsyntax-only "$root"/include/ritzpack/ritzpack{,_sparse}.F90)
else
    skip_part "the Fortran hosts, as there is no Fortran compiler"
fi

if [ -n "$(setting HAVE_MPI)" ] && [ -n "$(setting MPIEXEC)" ]; then
    echo "pkg-config: a host with MPI"
    read -ra flags <<<"$(setting MPI_CPPFLAGS) $(PKG_CONFIG_LIBDIR=$root/lib/pkgconfig \
        pkg-config --define-variable=prefix="$root" --cflags --libs ritzpack_mpi) $(setting MPI_LIBS)"
    "${cc[@]}" "$examples/mpi/07_pase_cube_c.c" "${flags[@]}" -lm -Wl,-rpath,"$root/lib" -o program
    "$SOURCE/tools/mpirun-here" 120 1 ./program >/dev/null
    "$SOURCE/tools/mpirun-here" 120 1 "$root/bin/ritz-mpi" --version >/dev/null
else
    skip_part "the host with MPI, as configure has found no MPI or no launcher"
fi

echo "The static library links"
read -ra flags <<<"$(sed -n 's/^Libs.private://p' "$root/lib/pkgconfig/ritzpack.pc")"
"${cc[@]}" -I"$root/include" "$examples/01_matrix_free_c.c" "$root/lib/libritzpack.a" \
    "${flags[@]}" -o program
./program >/dev/null

if command -v cmake >/dev/null; then
    echo "CMake"
    cat >CMakeLists.txt <<END
cmake_minimum_required(VERSION 3.13)
project(host C)
find_package(ritzpack 999 QUIET)
if(ritzpack_FOUND)
    message(FATAL_ERROR "a version from the future was found")
endif()
find_package(ritzpack $(setting VERSION) REQUIRED COMPONENTS sparse)
add_executable(host_c "$examples/03_sparse_host_c.c")
target_link_libraries(host_c ritzpack::sparse m)
if(TARGET ritzpack::sparse_fortran)
    enable_language(Fortran)
    add_executable(host_fortran "$examples/04_buckling_fortran.f90")
    target_link_libraries(host_fortran ritzpack::sparse_fortran)
endif()
END
    CC="${cc[*]}" FC="${fc[*]}" cmake -S . -B cmake -DCMAKE_PREFIX_PATH="$root" >/dev/null
    MAKEFLAGS='' cmake --build cmake >/dev/null
    cmake/host_c >/dev/null
    if [ "${#fc[@]}" -gt 0 ]; then cmake/host_fortran >/dev/null; fi
else
    skip_part "the CMake package, as cmake is not installed"
fi

echo "uninstall leaves no file"
run_make uninstall
if find "$stage" ! -type d | grep .; then exit 1; fi
