#!/usr/bin/env bash
# Each tutorial compares its values with the closed form.
set -euo pipefail
# shellcheck source=test/support/test.bash
source "$SOURCE/test/support/test.bash"
for tutorial in "$BUILD"/examples/mpi/*; do
    for processes in 1 3; do "$SOURCE/tools/mpirun-here" 600 "$processes" "$tutorial"; done
done
compgen -G "$BUILD/examples/mpi/*_fortran" >/dev/null ||
    skip_part "the Fortran tutorials, which need MPI for Fortran"
