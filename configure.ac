AC_INIT([ritzpack], [0.1.0])
AC_CONFIG_SRCDIR([include/ritzpack.h])

: "${CFLAGS=-O2}" "${CXXFLAGS=-O2}" "${FCFLAGS=-O2}"
AC_PROG_CC
AC_PROG_CXX

AC_ARG_WITH([fortran], [AS_HELP_STRING([--without-fortran], [leave out the Fortran modules])])
AC_ARG_WITH([sparse],
  [AS_HELP_STRING([--without-sparse], [leave out libritzpack_sparse and the ritz command])])
AC_ARG_WITH([mpi], [AS_HELP_STRING([--without-mpi], [leave out libritzpack_mpi and ritz-mpi])])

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
AS_IF([test "$with_sparse" = no], [HAVE_SPARSE=])
AS_IF([test -z "$MUMPS_LIBS" || test -z "$METIS_LIBS" || test -z "$ZLIB_LIBS"], [HAVE_SPARSE=])
AC_CHECK_HEADERS([dmumps_c.h metis.h zlib.h fast_float/fast_float.h], [], [HAVE_SPARSE=], [/**/])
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
  AC_MSG_CHECKING([for the headers of MPI, and of a real hypre with 32-bit indices])
  ritz_cppflags=$CPPFLAGS
  CPPFLAGS="$CPPFLAGS $MPI_CPPFLAGS -DOMPI_SKIP_MPICXX -DMPICH_SKIP_MPICXX"
  AC_COMPILE_IFELSE([AC_LANG_PROGRAM([[#include <mpi.h>
                                       #include <_hypre_parcsr_ls.h>]],
      [[static_assert(sizeof(HYPRE_BigInt) == 4 && sizeof(HYPRE_Complex) == 8);]])], [HAVE_MPI=yes])
  CPPFLAGS=$ritz_cppflags
  AC_MSG_RESULT([${HAVE_MPI:-no}])
  AS_IF([test -z "$MPI_LIBS" || test -z "$HYPRE_LIBS" || test -z "$PARALLEL_MUMPS_LIBS"], [HAVE_MPI=])
  RITZ_FIND([PARPACK_LIBS], [pdsaupd_c], ["-lparpack"])])
AS_IF([test "$with_mpi" = yes && test -z "$HAVE_MPI"],
  [AC_MSG_ERROR([--with-mpi needs all of libritzpack_sparse, and MPI, parallel MUMPS and hypre
(Debian: mpi-default-dev mpi-default-bin libmumps-dev libhypre-dev pkg-config)])])
CXXFLAGS=$ritz_cxxflags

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
RITZ_PART([$HAVE_SPARSE], [libritzpack_sparse], [sequential MUMPS, METIS, zlib and fast_float])
RITZ_PART([$HAVE_TOOL], [the ritz command], [libritzpack_sparse, CLI11 and nlohmann-json])
RITZ_PART([$HAVE_MPI], [libritzpack_mpi], [libritzpack_sparse, MPI, parallel MUMPS and hypre])
RITZ_PART([$FC], [the Fortran 2003 modules], [gfortran])
RITZ_PART([$CUNIT_LIBS], [the tests of make check], [CUnit])
RITZ_PART([$ARPACK_LIBS], [the comparison of make bench], [arpack-ng])
