#!/usr/bin/env bash
# The matrices that CalculiX exports give the eigenvalues and the effective masses that CalculiX itself prints.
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

# shell_deck ELEMENT SUPPORT SOLVER: a tapered plate of 4 x 3 shells, clamped along one side.
shell_deck() {
    awk -v element="$1" -v thickness="${thickness:-6}" -v solver="$3" -v modes="$modes" '
    function node(i, j) { return 1 + i + 9 * j }
    BEGIN {
        print "*NODE"
        for (j = 0; j <= 6; j++) for (i = 0; i <= 8; i++)
            if (i % 2 + j % 2 < 2) print node(i, j) ", " 20 * i ", " j * (15 - i) ", " 3 * i
        print "*ELEMENT, TYPE=" element ", ELSET=PLATE"
        split("00 20 22 02 10 21 12 01", at)
        for (j = 0; j < 6; j += 2) for (i = 0; i < 8; i += 2) {
            line = ++count
            for (a = 1; a <= 8; a++) line = line ", " node(i + substr(at[a], 1, 1), j + substr(at[a], 2, 1))
            print line
        }
        print "*BOUNDARY"
        for (j = 0; j <= 6; j++) print node(0, j) ", 1, 6"
        print "*MATERIAL, NAME=STEEL\n*ELASTIC\n210000, 0.3\n*DENSITY\n7.85e-9"
        print "*SHELL SECTION, ELSET=PLATE, MATERIAL=STEEL\n" thickness
        print "*STEP\n*FREQUENCY" solver "\n" modes "\n*END STEP"
    }'
}

# masses_agree DIRECTIONS: each effective mass, to a millionth of its direction's largest
masses_agree() {
    awk -v modes="$modes" -v directions="$1" '
        /^Effective masses|E F F E C T I V E   M O D A L/ { left = modes }
        !left || $1 !~ /^[0-9]+$/ { next }
        { left--; for (j = 1; j <= directions; j++) { mass[FILENAME, $1, j] = $(j + 1); if ($(j + 1) > top[j]) top[j] = $(j + 1) } }
        END {
            for (m = 1; m <= modes; m++) for (j = 1; j <= directions; j++) {
                ours = mass["table", m, j]; theirs = mass["own.dat", m, j]
                if (ours == "" || theirs == "" || (ours - theirs) ^ 2 > (1e-6 * top[j]) ^ 2) {
                    print "mode " m ", direction " j ": " ours ", not " theirs; exit 1
                }
            }
        }' table own.dat
}

# compare ELEMENT SUPPORT RIGID: the first RIGID values are zero, so both codes print noise there.
compare() {
    local deck=deck directions=6
    echo "$1, $2"
    if [[ $1 == S* ]]; then deck=shell_deck directions=3; fi
    $deck "$1" "$2" "" >own.inp
    $deck "$1" "$2" ", SOLVER=MATRIXSTORAGE" >job.inp
    awk '/^\*/ { inside = /^\*NODE/; next } inside' job.inp >nodes.txt
    ccx own >ccx.log
    ccx job >ccx.log
    if [ "$2" = clamped ]; then
        "$ritz" solve job.sti job.mas --nev "$modes" --coordinates nodes.txt --vectors modes.csv | tee table
        masses_agree "$directions"
    else
        "$ritz" solve job.sti job.mas --nev "$modes" --hertz | tee table
        [ "$(grep -cE '^ +[0-9]+ .*rigid' table)" = "$3" ]
        "$ritz" solve job.sti job.mas --nev "$modes" | tee table
    fi
    grep -q '^complete *proved' table
    awk -v modes="$modes" -v rigid="$3" '
        $1 !~ /^[0-9]+$/ { next }
        FILENAME == "table" { if (!($1 in ours)) ours[$1] = $2; next }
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
compare S8 clamped 0
grep -m 1 '^[0-9]*,1,expanded node 2 of [23],' modes.csv

echo "The export of a thin plate spoils its first mode, and the error says by how much"
thickness=0.3 shell_deck S8 clamped "" >own.inp
thickness=0.3 shell_deck S8 clamped ", SOLVER=MATRIXSTORAGE" >job.inp
ccx own >ccx.log
ccx job >ccx.log
"$ritz" solve job.sti job.mas --nev 1 --hertz | tee table
grep -E '^ +1 .*spoilt' table
awk '$1 != 1 || seen[FILENAME]++ { next } FILENAME == "table" { hertz = $2; error = $3; next }
    { off = hertz > $4 ? hertz - $4 : $4 - hertz; print off, error; exit off > error || error > 100 * off }' table own.dat
echo "7 tests"
