#!/usr/bin/env bash
# Each tutorial compares its values with the closed form.
set -euo pipefail
for tutorial in "$BUILD"/examples/mpi/*; do
    for processes in 1 3; do "$SOURCE/tools/mpirun-here" 600 "$processes" "$tutorial"; done
done
