#!/usr/bin/env bash
# Each application must fail when it is made to compute something wrong. The solver itself succeeds
# in all but the last of these runs, so it is the example's own check that must notice.
set -euo pipefail
# shellcheck source=test/support/test.bash
source "$SOURCE/test/support/test.bash"

# notices CHECK PROGRAM FLAG...
notices() {
    local status=0
    "$BUILD/examples/$2" "${@:3}" >log 2>&1 || status=$?
    if [ "$status" -ne 1 ] || ! grep -q "^FAIL .*$1" log; then
        cat log
        echo "FAIL: ${*:2} has status $status, and should have failed in '$1'" >&2
        exit 1
    fi
}

shift_invert=(--method arnoldi --which nearest --target 0)
notices 'beam theory' structure --cells 1 --which nearest --target 1e8
notices 'exact values' double_diffusion --cells 6 "${shift_invert[@]}"
notices 'dense QZ' cylinder --which nearest --target 5 --method arnoldi
notices 'published value' expansion --re 90 "${shift_invert[@]}"
notices '(k h)' cavity --cells 3 --nev 3 --method lanczos --preconditioner none --which nearest --target 300
notices 'closed form' square --cells 16 --method lanczos --preconditioner none --which largest
notices 'polynomials' square --variable --cells 8 --method lanczos --preconditioner none --which nearest --target 300
notices 'upper bounds' adaptive --domain prism --nev 2 --method lobpcg --which largest --unknowns 300
notices 'closed form' rotor --cells 1 --speeds 2
if command -v gmsh >/dev/null; then
    notices 'as many as' dumbbell --size 0.6 --count-only on
    notices 'is the note' horn --size 0.12 --method lanczos --interval 1,2
else
    skip_part "the dumbbell and the horn, since Gmsh is not installed (Debian: gmsh)"
fi
notices 'every row has converged' cavity --compare --cells 3 --nev 3 --max-steps 2
