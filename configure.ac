AC_INIT([ritzpack], [0.2.0])
AC_CONFIG_SRCDIR([include/ritzpack.h])

: "${CFLAGS=-O2}" "${CXXFLAGS=-O2}" "${FCFLAGS=-O2}"
AC_PROG_CC
AC_PROG_CXX

AC_ARG_WITH([fortran], [AS_HELP_STRING([--without-fortran], [leave out the Fortran modules])])
AC_ARG_WITH([sparse],
  [AS_HELP_STRING([--without-sparse], [leave out libritzpack_sparse and the ritz command])])
AC_ARG_WITH([mpi], [AS_HELP_STRING([--without-mpi], [leave out libritzpack_mpi and ritz-mpi])])
AC_ARG_WITH([blas64],
  [AS_HELP_STRING([--with-blas64], [use a BLAS and LAPACK with 64-bit integers, for the core alone])])
AC_ARG_WITH([link-test],
  [AS_HELP_STRING([--without-link-test], [do not look for LAPACK, as for a static library alone])])

AC_PROG_FC([gfortran])
AC_LANG([Fortran])
AC_MSG_CHECKING([for a Fortran 2003 compiler with the flags of gfortran])
ritz_fcflags=$FCFLAGS
FCFLAGS="$FCFLAGS -std=f2003 -J."
AS_IF([test "$with_fortran" = no || test -z "$FC"], [FC=],
  [AC_COMPILE_IFELSE([AC_LANG_PROGRAM([], [[      use, intrinsic :: iso_c_binding]])], [], [FC=])])
FCFLAGS=$ritz_fcflags
AC_MSG_RESULT([${FC:-no}])

dnl Only a tutorial includes this file. gfortran does not look in /usr/include by itself.
AC_ARG_VAR([MUMPS_FCFLAGS], [Fortran flags that find dmumps_struc.h])
for ritz_choice in $CPPFLAGS -I/usr/local/include -I/usr/include; do
  AS_IF([test -z "$MUMPS_FCFLAGS" && test -f "${ritz_choice#-I}/dmumps_struc.h"],
    [MUMPS_FCFLAGS=$ritz_choice])
done

AC_LANG([C++])

dnl RITZ_FIND(VARIABLE, function, choices): VARIABLE becomes the first quoted choice of link flags
dnl that has the function, or stays empty. A VARIABLE that the user set is the only choice.
AC_DEFUN([RITZ_FIND], [
  AC_ARG_VAR([$1], [link flags that provide $2])
  AC_MSG_CHECKING([for $2])
  ritz_given=$[$1] ritz_libs=$LIBS
  $1=
  for ritz_choice in $3; do
    LIBS="${ritz_given:-$ritz_choice} $ritz_libs"
    AC_LINK_IFELSE([AC_LANG_CALL([], [$2])], [$1=${ritz_given:-$ritz_choice}; break])
  done
  LIBS=$ritz_libs
  AC_MSG_RESULT([${$1:-no}])])

dnl RITZ_IF_DEFINED(macro, then, else)
AC_DEFUN([RITZ_IF_DEFINED], [AC_COMPILE_IFELSE([AC_LANG_PROGRAM([[#include <cstddef>
#ifndef $1
#error
#endif]])], [$2], [$3])])

RITZ_IF_DEFINED([__APPLE__], [FORMAT=mach-o], [FORMAT=elf])
RITZ_IF_DEFINED([_LIBCPP_VERSION], [CXX_LIBRARY=-lc++], [CXX_LIBRARY=-lstdc++])

dnl Apple's clang takes the second form, with a libomp that is installed apart.
ritz_cxxflags=$CXXFLAGS ritz_libs=$LIBS
OPENMP_CXXFLAGS=
AC_MSG_CHECKING([for C++20 coroutines and OpenMP])
for ritz_choice in -fopenmp:-fopenmp "-Xpreprocessor -fopenmp:-lomp"; do
  CXXFLAGS="$ritz_cxxflags -std=c++20 ${ritz_choice%:*}" LIBS="${ritz_choice##*:} $ritz_libs"
  AC_LINK_IFELSE(
    [AC_LANG_PROGRAM([[#include <coroutine>
                       #include <omp.h>]], [[std::suspend_always s; return omp_get_max_threads();]])],
    [OPENMP_CXXFLAGS=${ritz_choice%:*} OPENMP_LDFLAGS=${ritz_choice##*:}; break])
done
LIBS=$ritz_libs
AC_MSG_RESULT([${OPENMP_CXXFLAGS:-no}])
AS_IF([test -z "$OPENMP_CXXFLAGS"],
  [AC_MSG_ERROR([ritzpack needs C++20 and OpenMP: g++ 12, or clang++ 14 with libomp, or newer])])

LAPACK_BITS=32 ritz_lapack=-llapack ritz_blas=-lblas ritz_both=-lopenblas
AS_IF([test "$with_blas64" = yes],
  [LAPACK_BITS=64 ritz_lapack=-lopenblas64 ritz_blas= ritz_both="-llapack64 -lblas64"])
AS_IF([test "$with_link_test" != no], [
  RITZ_FIND([LAPACK_LIBS], [zheevd_], ["$ritz_lapack $ritz_blas" "$ritz_both"])
  AS_IF([test -z "$LAPACK_LIBS"], [AC_MSG_ERROR([ritzpack needs BLAS and LAPACK
(Debian: libopenblas-openmp-dev, or libopenblas64-openmp-dev for --with-blas64)])])
  dnl Both widths go by the same names. Only a wide one writes the second half of its argument.
  AC_MSG_CHECKING([whether LAPACK has $LAPACK_BITS-bit integers])
  LIBS="$LAPACK_LIBS $ritz_libs"
  AC_RUN_IFELSE([AC_LANG_PROGRAM([[extern "C" void ilaver_(int *, int *, int *);]],
      [[alignas(8) int v[6] = {-1, -1}; ilaver_(v, v + 2, v + 4);
        return (v[1] == -1 ? 32 : 64) != $LAPACK_BITS;]])],
    [AC_MSG_RESULT([yes])],
    [AC_MSG_ERROR([$LAPACK_LIBS does not run with $LAPACK_BITS-bit integers; give --with-blas64
for a LAPACK with 64-bit ones, and only then])],
    [AC_MSG_RESULT([not known before the first solve])])
  LIBS=$ritz_libs])

dnl MUMPS calls the same BLAS, with 32-bit integers.
AS_IF([test "$LAPACK_BITS" = 64 && { test "$with_sparse" = yes || test "$with_mpi" = yes; }],
  [AC_MSG_ERROR([the sparse host needs MUMPS, whose BLAS has 32-bit integers; leave out --with-blas64])])
AS_IF([test "$LAPACK_BITS" = 64], [with_sparse=no])

RITZ_FIND([MUMPS_LIBS], [dmumps_c],
  ["-lsmumps_seq -ldmumps_seq -lcmumps_seq -lzmumps_seq -lmumps_common_seq"])
RITZ_FIND([METIS_LIBS], [METIS_NodeND], ["-lmetis"])
RITZ_FIND([ZLIB_LIBS], [gzopen], ["-lz"])
RITZ_FIND([CUNIT_LIBS], [CU_initialize_registry], ["-lcunit"])
RITZ_FIND([ARPACK_LIBS], [dsaupd_c], ["-larpack"])
AS_IF([test "$LAPACK_BITS" = 64], [ARPACK_LIBS=])

HAVE_SPARSE=yes
AS_IF([test "$with_sparse" = no], [HAVE_SPARSE=])
AS_IF([test -z "$MUMPS_LIBS" || test -z "$METIS_LIBS" || test -z "$ZLIB_LIBS"], [HAVE_SPARSE=])
AC_CHECK_HEADERS([dmumps_c.h metis.h zlib.h fast_float/fast_float.h], [], [HAVE_SPARSE=], [/**/])
AS_IF([test -n "$HAVE_SPARSE"], [
  AC_MSG_CHECKING([whether MUMPS is 5.5 or later, with 32-bit indices])
  AC_COMPILE_IFELSE([AC_LANG_PROGRAM([[#include <dmumps_c.h>]],
      [[constexpr const char *v = MUMPS_VERSION;
        static_assert(v[0] > '5' || (v[0] == '5' && (v[2] >= '5' || v[3] != '.')));
        static_assert(sizeof(MUMPS_INT) == 4);]])],
    [AC_MSG_RESULT([yes])],
    [AC_MSG_ERROR([this MUMPS is older than 5.5, or has 64-bit indices; name another in CPPFLAGS and
MUMPS_LIBS, or give --without-sparse])])])
AS_IF([test "$with_sparse" = yes && test -z "$HAVE_SPARSE"],
  [AC_MSG_ERROR([--with-sparse needs sequential MUMPS, METIS, zlib and fast_float])])

dnl RITZ_OPTIONAL(VARIABLE, name, header, function): a reader's library, which is loaded when a file
dnl needs it. VARIABLE becomes the name to load it by, or stays empty.
AC_DEFUN([RITZ_OPTIONAL], [
  AC_ARG_VAR([$1], [the file of lib$2 to load, or no])
  AS_IF([test -z "$[$1]" && test -n "$HAVE_SPARSE"], [
    AC_MSG_CHECKING([for lib$2])
    ritz_libs=$LIBS LIBS="-l$2 $LIBS"
    AC_LINK_IFELSE([AC_LANG_PROGRAM([[#include <$3>]], [[auto *volatile f = $4; return !f;]])],
      [$1=$(objdump -p conftest$EXEEXT 2>/dev/null | sed -n 's/^ *NEEDED *\(lib$2\..*\)/\1/p')
       AS_IF([test -z "$[$1]"], [AS_IF([test "$FORMAT" = elf], [$1=lib$2.so], [$1=lib$2.dylib])])])
    LIBS=$ritz_libs
    AC_MSG_RESULT([${$1:-no}])])
  AS_IF([test "$[$1]" = no], [$1=])])
RITZ_OPTIONAL([MATIO_FILE], [matio], [matio.h], [Mat_Open])
RITZ_OPTIONAL([LIBZIP_FILE], [zip], [zip.h], [zip_open])
RITZ_FIND([DL_LIBS], [dlopen], ["-ldl" "-lc"])

dnl The system's own Python has the system's SciPy.
AC_ARG_VAR([PYTHON], [the Python that tests the package; it needs SciPy and pytest])
AC_MSG_CHECKING([for a Python with SciPy and pytest])
ritz_given=$PYTHON PYTHON=
for ritz_choice in ${ritz_given:-python3 /usr/bin/python3}; do
  AS_IF(["$ritz_choice" -c 'import scipy, pytest' 2>/dev/null], [PYTHON=$ritz_choice; break])
done
AC_MSG_RESULT([${PYTHON:-no}])

HAVE_TOOL=$HAVE_SPARSE
AC_CHECK_HEADERS([CLI/CLI.hpp nlohmann/json.hpp], [], [HAVE_TOOL=], [/**/])

dnl MPI is a library like the others, so the objects that both hosts share have one compiler.
AC_ARG_VAR([MPI_CPPFLAGS], [flags that find mpi.h and HYPRE.h])
AC_ARG_VAR([MPI_FCFLAGS], [Fortran flags that find the module mpi, for the tutorials])
AC_ARG_VAR([MPI_FCLIBS], [link flags of the module mpi, for the tutorials])
AC_ARG_VAR([MPIEXEC], [the command that starts processes])
HAVE_MPI=
AS_IF([test "$with_mpi" != no && test -n "$HAVE_SPARSE"], [
  AC_CHECK_PROGS([MPIEXEC], [mpirun mpiexec])
  : "${MPI_CPPFLAGS=$(pkg-config --cflags-only-I mpi-c 2>/dev/null) -I/usr/include/hypre}"
  : "${MPI_FCFLAGS=$(mpifort --showme:compile 2>/dev/null)}"
  : "${MPI_FCLIBS=$(pkg-config --libs mpi-fort 2>/dev/null)}"
  ritz_mpi=$(pkg-config --libs mpi-c 2>/dev/null)
  RITZ_FIND([MPI_LIBS], [MPI_Init], ["$ritz_mpi" "-lmpi"])
  RITZ_FIND([HYPRE_LIBS], [HYPRE_BoomerAMGSetup], ["-lHYPRE"])
  RITZ_FIND([PARALLEL_MUMPS_LIBS], [dmumps_c], ["-lsmumps -ldmumps -lcmumps -lzmumps -lmumps_common"])
  AC_MSG_CHECKING([for the headers of MPI, and of a real hypre with 32-bit indices and no GPU])
  ritz_cppflags=$CPPFLAGS
  CPPFLAGS="$CPPFLAGS $MPI_CPPFLAGS -DOMPI_SKIP_MPICXX -DMPICH_SKIP_MPICXX"
  AC_COMPILE_IFELSE([AC_LANG_PROGRAM([[#include <mpi.h>
                                       #include <_hypre_parcsr_ls.h>
                                       #if defined(HYPRE_USING_GPU) || defined(HYPRE_USING_DEVICE_MEMORY)
                                       #error its vectors would lie in the memory of the device
                                       #endif]],
      [[static_assert(sizeof(HYPRE_BigInt) == 4 && sizeof(HYPRE_Complex) == 8);]])], [HAVE_MPI=yes])
  CPPFLAGS=$ritz_cppflags
  AC_MSG_RESULT([${HAVE_MPI:-no}])
  AS_IF([test -z "$MPI_LIBS" || test -z "$HYPRE_LIBS" || test -z "$PARALLEL_MUMPS_LIBS"], [HAVE_MPI=])
  RITZ_FIND([PARPACK_LIBS], [pdsaupd_c], ["-lparpack"])])
AS_IF([test "$with_mpi" = yes && test -z "$HAVE_MPI"],
  [AC_MSG_ERROR([--with-mpi needs all of libritzpack_sparse, and MPI, parallel MUMPS and a hypre for the CPU
(Debian: mpi-default-dev mpi-default-bin libmumps-dev libhypre-dev pkg-config)])])
CXXFLAGS=$ritz_cxxflags

AC_SUBST([FORMAT])
AC_SUBST([CXX_LIBRARY])
AC_SUBST([OPENMP_CXXFLAGS])
AC_SUBST([OPENMP_LDFLAGS])
AC_SUBST([LAPACK_BITS])
AC_SUBST([HAVE_MPI])
AC_SUBST([HAVE_SPARSE])
AC_SUBST([HAVE_TOOL])
AC_CONFIG_FILES([config.mk:tools/config.mk.in])
AC_OUTPUT

dnl RITZ_PART(value, part, needs): a line of the summary. The part is built unless value is empty.
AC_DEFUN([RITZ_PART], [AS_IF([test -n "$1"],
  [AS_ECHO(["  built:     $2"])], [AS_ECHO(["  left out:  $2 (needs $3)"])])])

AS_ECHO([""])
AS_ECHO(["ritzpack $PACKAGE_VERSION, to be installed in $prefix"])
RITZ_PART([yes], [libritzpack, for C, C++ and Fortran 77])
RITZ_PART([$HAVE_SPARSE], [libritzpack_sparse], [a 32-bit BLAS, sequential MUMPS, METIS, zlib and fast_float])
RITZ_PART([$MATIO_FILE], [the reader of MATLAB files], [libritzpack_sparse and matio])
RITZ_PART([$LIBZIP_FILE], [the reader of .npz files], [libritzpack_sparse and libzip])
RITZ_PART([$HAVE_TOOL], [the ritz command], [libritzpack_sparse, CLI11 and nlohmann-json])
RITZ_PART([$HAVE_MPI], [libritzpack_mpi], [libritzpack_sparse, MPI, parallel MUMPS and a hypre for the CPU])
RITZ_PART([$FC], [the Fortran 2003 modules], [gfortran])
RITZ_PART([$CUNIT_LIBS], [the tests of make check], [CUnit])
RITZ_PART([$ARPACK_LIBS], [the comparison of make bench], [arpack-ng])
