#!/usr/bin/env bash
# Functions and a constant that are added to a copy of ritzpack.h reach Fortran 77 and Fortran 2003,
# and the generator refuses what it cannot translate.
set -euo pipefail
# shellcheck source=test/support/test.bash
source "$SOURCE/test/support/test.bash"
read -ra cxx <<<"$(setting CXX)"
read -ra fc <<<"$(setting FC)"
table=tools/bindings/functions.txt
mkdir -p tools/bindings

# generate DECLARATIONS ROW...
generate() {
    cp -R "$SOURCE/include" .
    sed -i "/^RITZ_API const char \*ritz_version/a $1" include/ritzpack.h
    printf '%s\n' "${@:2}" | cat "$SOURCE/$table" - >$table
    python3 -B "$SOURCE/tools/bindings/generate.py" . .
}

# refuses WORDS DECLARATIONS ROW...
refuses() {
    if generate "${@:2}" 2>log; then echo "no refusal with '$1'" && exit 1; fi
    grep -qF "$1" log || { cat log && exit 1; }
}
simple='RITZ_API int ritz_new(ritz_solver *solver);'
arrays='RITZ_API int ritz_new(ritz_solver *solver, const int32_t *list);'
refuses "ritz_new has no row in $table" "$simple"
refuses 'no header declares ritz_gone' "$simple" 'ritz_new -' 'ritz_gone -'
refuses 'ritz_new has a row already' "$simple" 'ritz_new -' 'ritz_new -'
refuses 'RZ and four capitals' "$simple" 'ritz_new RZTOOLONG'
refuses "has the note 'optinal'" "$simple" 'ritz_new - optinal=solver'
refuses "has no argument 'x'" "$simple" 'ritz_new - optional=x'
refuses 'Fortran 77 has no rule for the type int32_t*' "$arrays" 'ritz_new RZNEWW'
refuses 'no rule for its argument list' "$arrays" 'ritz_new -'
refuses 'NAME = decimal number' 'enum ritz_new { RITZ_NEW = 1 << 3 };'

if [ "${#fc[@]}" -eq 0 ]; then
    skip_part "calls of the new functions, as there is no Fortran compiler"
    exit
fi

generate 'enum ritz_trial { RITZ_TRIAL = -9 }; /* RITZ_API is no function here; */ \
RITZ_API double ritz_trial_get(const ritz_solver *solver, int64_t i); \
RITZ_API int ritz_trial_put(ritz_solver *solver, const double *left, const double *right);' \
    'ritz_trial_get RZTGET' 'ritz_trial_put RZTPUT optional=left,right'
cat >trial.cpp <<'CODE'
#include "src/api/fortran77_generated.cpp"
static double kept[2];
int ritz_trial_put(ritz_solver *solver, const double *left, const double *right) {
    kept[0] = left ? left[1] : -1;
    kept[1] = right ? right[1] : -1;
    return int(ritz_rows(solver));
}
double ritz_trial_get(const ritz_solver *solver, int64_t i) { return kept[i] * ritz_rows(solver); }
CODE
cat >modern.f90 <<'CODE'
use ritzpack
type(ritz_solver) :: solver
integer :: status
solver = ritz_create(RITZ_REAL64, RITZ_HERMITIAN, 10, 1)
call ritz_trial_put(solver, right=[2d0, 3d0], status=status)
print '(4(1x, i0))', nint(ritz_trial_get(solver, 1)), nint(ritz_trial_get(solver, 2)), status, RITZ_TRIAL
call ritz_destroy(solver)
call old()
end
CODE
cat >old.f <<'CODE'
      SUBROUTINE OLD
      INCLUDE 'ritzpack.inc'
      INTEGER S(RITZ_HANDLE)
      DOUBLE PRECISION X(3), FIRST, SECOND
      DATA X /4, 5, 6/
      CALL RZOPEN(S, RITZ_REAL64, RITZ_HERMITIAN, 100, 1)
      CALL RZTPUT(S, X(1), X(2))
      CALL RZTGET(S, 1, FIRST)
      CALL RZTGET(S, 2, SECOND)
      PRINT '(3(1X,I0))', NINT(FIRST), NINT(SECOND), RITZ_TRIAL
      CALL RZFREE(S)
      END
CODE
"${cxx[@]}" -std=c++20 -Iinclude -I"$SOURCE/src" -c trial.cpp
"${fc[@]}" -Iinclude include/ritzpack.F90 modern.f90 old.f trial.o -o trial \
    -L"$BUILD/lib" -Wl,-rpath,"$BUILD/lib" -lritzpack -lstdc++
./trial | diff - <(printf '%s\n' ' -10 30 10 -9' ' 500 600 -9')
