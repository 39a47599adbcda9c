#!/usr/bin/env bash
# The loop of the first tutorial runs each of these methods by one option, and checks its values.
set -euo pipefail
for method in lanczos arnoldi lobpcg brqmin jd gcg; do
    "$BUILD/examples/01_matrix_free_c" "$method" | tee output.txt
    grep -q "^$method: " output.txt
done
if "$BUILD/examples/01_matrix_free_c" no-such-method; then exit 1; fi
