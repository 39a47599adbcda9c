#!/usr/bin/env bash
# The tests of libritzpack_mpi, on 1, 2, 3 and 4 processes.
set -euo pipefail
# shellcheck source=test/support/test.bash
source "$SOURCE/test/support/test.bash"
run_on() {
    "$SOURCE/tools/mpirun-here" 900 "$1" "$BUILD/test/mpi" "${@:2}" >log 2>&1 ||
        { cat log && echo "failed on $1 processes" && exit 1; }
}
RITZ_TRIALS=1 run_on 2 memory.cpp # with no allocation passed over
for processes in 1 2 3 4; do run_on "$processes"; done
grep '^skipped: ' log | sort -u || true
if [ -x "$BUILD/test/mpi_module" ]; then
    "$SOURCE/tools/mpirun-here" 600 2 "$BUILD/test/mpi_module"
else
    skip_part "the module ritzpack_mpi, whose test needs MPI for Fortran"
fi
grep -m 1 -oE '[0-9]+ tests' log
