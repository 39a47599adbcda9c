AC_INIT([ritzpack], [0.1.0])
AC_CONFIG_SRCDIR([include/ritzpack.h])

: "${CFLAGS=-O2}" "${CXXFLAGS=-O2}" "${FCFLAGS=-O2}"
AC_PROG_CC
AC_PROG_CXX
AC_PROG_FC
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

ritz_cxxflags=$CXXFLAGS
CXXFLAGS="$CXXFLAGS -std=c++20 -fopenmp"
AC_MSG_CHECKING([for C++20 coroutines and OpenMP])
AC_LINK_IFELSE(
  [AC_LANG_PROGRAM([[#include <coroutine>
                     #include <omp.h>]], [[std::suspend_always s; return omp_get_max_threads();]])],
  [AC_MSG_RESULT([yes])],
  [AC_MSG_ERROR([ritzpack needs C++20 and OpenMP: g++ 12, or clang++ 14 with libomp, or newer])])

RITZ_FIND([LAPACK_LIBS], [zheevd_], ["-llapack -lblas" "-lopenblas"])
AS_IF([test -z "$LAPACK_LIBS"],
  [AC_MSG_ERROR([ritzpack needs BLAS and LAPACK (Debian: libopenblas-openmp-dev)])])

RITZ_FIND([MUMPS_LIBS], [dmumps_c],
  ["-lsmumps_seq -ldmumps_seq -lcmumps_seq -lzmumps_seq -lmumps_common_seq"])
RITZ_FIND([METIS_LIBS], [METIS_NodeND], ["-lmetis"])
RITZ_FIND([ZLIB_LIBS], [gzopen], ["-lz"])
RITZ_FIND([CUNIT_LIBS], [CU_initialize_registry], ["-lcunit"])
RITZ_FIND([ARPACK_LIBS], [dsaupd_c], ["-larpack"])

HAVE_SPARSE=yes
AS_IF([test -z "$MUMPS_LIBS" || test -z "$METIS_LIBS" || test -z "$ZLIB_LIBS"], [HAVE_SPARSE=])
AC_CHECK_HEADERS([dmumps_c.h metis.h zlib.h fast_float/fast_float.h], [], [HAVE_SPARSE=], [/**/])
HAVE_TOOL=$HAVE_SPARSE
AC_CHECK_HEADERS([CLI/CLI.hpp nlohmann/json.hpp], [], [HAVE_TOOL=], [/**/])
CXXFLAGS=$ritz_cxxflags

AC_SUBST([HAVE_SPARSE])
AC_SUBST([HAVE_TOOL])
AC_CONFIG_FILES([config.mk:tools/config.mk.in])
AC_OUTPUT

AS_IF([test -z "$HAVE_SPARSE"],
  [AC_MSG_NOTICE([left out: libritzpack_sparse, which needs sequential MUMPS, METIS, zlib and fast_float])])
AS_IF([test -z "$HAVE_TOOL"],
  [AC_MSG_NOTICE([left out: the ritz command, which needs libritzpack_sparse, CLI11 and nlohmann-json])])
AS_IF([test -z "$FC"], [AC_MSG_NOTICE([left out: the Fortran module, which needs a Fortran compiler])])
AS_IF([test -z "$CUNIT_LIBS"], [AC_MSG_NOTICE([left out: make check, which needs CUnit])])
