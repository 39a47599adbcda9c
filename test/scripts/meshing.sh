#!/usr/bin/env bash
# The examples that make their own meshes: bad flags, other runs than the default, the reuse of Gmsh's mesh, and the picture.
set -euo pipefail
# shellcheck source=test/support/test.bash
source "$SOURCE/test/support/test.bash"

fail() {
    echo "FAIL: $*" >&2
    exit 1
}

# refuses WORDS PROGRAM FLAG...
refuses() {
    local status=0
    "$BUILD/examples/$2" "${@:3}" >log 2>&1 || status=$?
    [ "$status" -eq 2 ] || fail "${*:2}: status $status"
    grep -q -- "$1" log || fail "${*:2}: $(cat log)"
}
refuses 'hydrogen, prism or both' adaptive --domain helium
refuses 'between 0 and 1' adaptive --share 0
refuses 'above 0' adaptive --box -4
refuses 'above 0' horn --size 0
refuses 'above 0' dumbbell --size -1

"$BUILD/examples/adaptive" --domain hydrogen --box 4 >log || fail "the paper's box: $(cat log)"

if ! command -v gmsh >/dev/null; then
    skip_part "the meshes of Gmsh, which is not installed (Debian: gmsh)"
    exit
fi

lowest=(--method lanczos --interval '1,2')
dumbbell() { "$BUILD/examples/dumbbell" "${lowest[@]}" "$@" >log 2>&1; }
dumbbell || fail "$(cat log)"
"$BUILD/examples/dumbbell" --filters >log || fail "$(cat log)"
PATH=$PWD dumbbell --picture 2 || fail "the same geometry needed gmsh again: $(cat log)"
grep -q '^<path fill="rgb(.*z"/>$' dumbbell.svg || fail "the picture has no region"
refuses 'at most 2' dumbbell "${lowest[@]}" --picture 3
if PATH=$PWD dumbbell --size 0.3; then fail "another geometry took the old mesh"; fi
grep -q 'install the package gmsh' log || fail "$(cat log)"
[ ! -e dumbbell.msh ] || fail "the old mesh stays beside the new geometry"
