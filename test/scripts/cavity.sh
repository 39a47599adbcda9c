#!/usr/bin/env bash
# The cavity example: convergence by every solver, the pillbox, and meshes of the user's own.
set -euo pipefail
# shellcheck source=test/support/test.bash
source "$SOURCE/test/support/test.bash"
cavity=$BUILD/examples/cavity

fail() {
    echo "FAIL: $*" >&2
    exit 1
}

# values FILE FLAG...: the example's eigenvalues, one a line
values() {
    local file=$1
    shift
    "$cavity" "$@" >log || fail "cavity $*: $(cat log)"
    awk '$3 == "MHz" { print $4 }' log >"$file"
}

# agree FILE FILE TOLERANCE
agree() {
    paste "$1" "$2" | awk -v limit="$3" '
        NF != 2 || !(($1 / $2 - 1) ^ 2 < limit ^ 2) { print; bad = 1 }
        END { exit bad || NR == 0 }' || fail "$1 and $2 differ by more than $3"
}

# The box of 1 x 0.75 x 0.5, by its modes l m n. Those with no zero are double.
printf '%s\n' '1 1 0' '1 0 1' '2 1 0' '0 1 1' '1 1 1' '1 1 1' '2 0 1' '1 2 0' '2 1 1' '2 1 1' |
    awk '{ printf "%.12g\n", atan2(0, -1) ^ 2 * ($1 ^ 2 + ($2 / 0.75) ^ 2 + ($3 / 0.5) ^ 2) }' >exact

# A lost copy or a value near zero would shift the list, and so spoil the order.
for constraint in nullspace reduction; do
    for method in lobpcg brqmin jd gcg; do
        values coarse --cells 8 --tol 1e-6 --method "$method" --constraint "$constraint"
        values fine --cells 12 --tol 1e-6 --method "$method" --constraint "$constraint"
        paste coarse fine exact | awk '
            { order = log(($1 - $3) / ($2 - $3)) / log(12 / 8) }
            !(order > 3.5 && order < 4.5) { print $0, "order", order; bad = 1 }
            END { exit bad || NR != 10 }' || fail "$method, $constraint: not of fourth order"
    done
done

values factored --nev 4
for constraint in nullspace reduction; do
    values cycled --nev 4 --constraint "$constraint" --nullspace-solver multigrid
    agree factored cycled 1e-9
done

"$cavity" --compare --cells 3 --nev 3 --tol 1e-6 >table || fail "the comparison: $(cat table)"
[ "$(grep -cE '^(nullspace|reduction) .*[0-9]$' table)" -eq 24 ] || fail "rows: $(cat table)"

# refuses FILE WORDS: the mesh is turned down as bad input, in these words
refuses() {
    local status=0
    "$cavity" --mesh "$1" >log 2>&1 || status=$?
    [ "$status" -eq 2 ] || fail "$1: status $status"
    grep -q "$2" log || fail "$1: $(cat log)"
}
refuses absent.msh 'cannot read absent.msh'
refuses exact 'MeshFormat, but the file ends'

if ! command -v gmsh >/dev/null; then
    skip_part "the meshes of Gmsh, which is not installed (Debian: gmsh)"
    exit
fi

values pillbox --mesh pillbox --cells 7 --nev 1
awk 'BEGIN { printf "%.12g\n", (2.404826 / 0.5) ^ 2 }' >tm010
agree pillbox tm010 2e-4

# The inner conductor of this cavity can hold a charge, whose static field is no mode.
cat >hollow.geo <<'END'
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 1, 1, 1};
Box(2) = {0.3, 0.3, 0.3, 0.4, 0.4, 0.4};
BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};
MeshSize{PointsOf{Volume{3};}} = 0.6;
END
gmsh -v 1 hollow.geo -3 -format msh41 -o linear.msh
gmsh -v 1 hollow.geo -3 -format msh22 -order 2 -o quadratic.msh
values linear --mesh linear.msh --nev 3
values quadratic --mesh quadratic.msh --nev 3 --constraint reduction
agree linear quadratic 1e-7
awk '!($1 > 1) { exit 1 }' linear || fail "a static field among the modes: $(cat linear)"

gmsh -v 1 hollow.geo -2 -o surface.msh
gmsh -v 1 hollow.geo -3 -bin -o binary.msh
head -n -20 linear.msh >cut.msh
refuses surface.msh 'expected tetrahedra'
refuses binary.msh 'binary.msh:2: expected a text file'
refuses cut.msh 'but the file ends'
