#!/usr/bin/env bash
# The matrices that CalculiX exports give the eigenvalues that CalculiX itself prints.
set -euo pipefail
# shellcheck source=test/support/test.bash
source "$SOURCE/test/support/test.bash"
ritz=$BUILD/bin/ritz
modes=12

command -v ccx >/dev/null || skip "ccx is not installed (Debian: calculix-ccx)"

# deck ELEMENT SUPPORT SOLVER: a steel bar of 8 x 2 x 2 bricks, clamped at one end or free.
deck() {
    awk -v element="$1" -v support="$2" -v solver="$3" -v modes="$modes" '
    # Nodes lie on a grid of half an element.
    function node(i, j, k) { return 1 + i + 17 * (j + 5 * k) }
    BEGIN {
        size = element ~ /20/ ? 20 : 8
        split("000 200 220 020 002 202 222 022 100 210 120 010 102 212 122 012 001 201 221 021", at)
        print "*NODE"
        for (k = 0; k <= 4; k++) for (j = 0; j <= 4; j++) for (i = 0; i <= 16; i++) {
            if (i % 2 + j % 2 + k % 2 > (size == 20)) continue
            print node(i, j, k) ", " 10 * i ", " 6 * j ", " 4 * k
            if (i == 0) clamped = clamped node(i, j, k) ", 1, 3\n"
        }
        print "*ELEMENT, TYPE=" element ", ELSET=BAR"
        for (k = 0; k < 4; k += 2) for (j = 0; j < 4; j += 2) for (i = 0; i < 16; i += 2) {
            line = ++count
            for (a = 1; a <= size; a++)
                line = line (a == 11 ? ",\n" : ", ") \
                    node(i + substr(at[a], 1, 1), j + substr(at[a], 2, 1), k + substr(at[a], 3, 1))
            print line
        }
        if (support == "clamped") printf "*BOUNDARY\n%s", clamped
        print "*MATERIAL, NAME=STEEL\n*ELASTIC\n210000, 0.3\n*DENSITY\n7.85e-9"
        print "*SOLID SECTION, ELSET=BAR, MATERIAL=STEEL"
        print "*STEP\n*FREQUENCY" solver "\n" modes "\n*END STEP"
    }'
}

# compare ELEMENT SUPPORT RIGID: the first RIGID values are zero, so both codes print noise there.
compare() {
    echo "$1, $2"
    deck "$1" "$2" "" >own.inp
    deck "$1" "$2" ", SOLVER=MATRIXSTORAGE" >job.inp
    ccx own >ccx.log
    ccx job >ccx.log
    "$ritz" solve job.sti job.mas --nev "$modes" | tee table
    grep -q '^complete *proved' table
    awk -v modes="$modes" -v rigid="$3" '
        $1 !~ /^[0-9]+$/ { next }
        FILENAME == "table" { ours[$1] = $2; next }
        !($1 in theirs) { theirs[$1] = $2 }
        END {
            for (m = 1; m <= modes; m++) {
                if (!(m in ours) || !(m in theirs)) { print "mode " m " is missing"; exit 1 }
                # CalculiX prints seven digits.
                error = m <= rigid ? ours[m] / theirs[rigid + 1] : ours[m] / theirs[m] - 1
                if (error > 1e-6 || error < -1e-6) { print m ": " ours[m] ", not " theirs[m]; exit 1 }
            }
        }' table own.dat
    rm own.* job.*
}

compare C3D8 clamped 0
compare C3D20 clamped 0
# Reduced integration leaves a mass matrix that is semidefinite only to its printed digits.
compare C3D20R clamped 0
compare C3D8I free 6
compare C3D20R free 6
echo "5 tests"
