#!/usr/bin/env bash
# The tests of libritzpack_mpi, on 1, 2, 3 and 4 processes.
set -euo pipefail
for processes in 1 2 3 4; do
    "$SOURCE/tools/mpirun-here" 900 "$processes" "$BUILD/test/mpi" >log 2>&1 ||
        { cat log && echo "failed on $processes processes" && exit 1; }
done
if [ -x "$BUILD/test/mpi_module" ]; then "$SOURCE/tools/mpirun-here" 600 2 "$BUILD/test/mpi_module"; fi
grep -m 1 -oE '[0-9]+ tests' log
