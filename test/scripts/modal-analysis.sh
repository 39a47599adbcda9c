#!/usr/bin/env bash
# The commands of docs/modal-analysis.md run, and give the figures that it states.
set -euo pipefail
# shellcheck source=test/support/test.bash
source "$SOURCE/test/support/test.bash"
command -v ccx >/dev/null || skip "ccx is not installed (Debian: calculix-ccx)"
page=$SOURCE/docs/modal-analysis.md

cp "$SOURCE"/examples/calculix/* .
awk '/^```/ { inside = /^```sh$/; next } inside' "$page" | PATH=$BUILD/bin:$PATH bash -eu
for table in modes enough band buckling; do grep -q '^complete *proved' $table.txt; done

grep '^| [0-9]' "$page" | tr -d '|' >rows
[ "$(wc -l <rows)" = 2 ]
while read -r mode hertz their_hertz mass their_mass; do
    grep -E "^ +$mode +$hertz " modes.txt
    grep -E "^ +$mode +$mass " modes.txt
    grep -E "^ +$mode " own.dat | grep -F " $their_hertz "
    grep -E "^ +$mode +$their_mass " own.dat
done <rows

enough=$(head -n 1 modes.csv | awk -F , '{ print NF - 2 }')
grep -q "here $enough\." "$page"
[ "$(grep -cE '^ +[0-9]+ ' band.txt)" = 4 ]
loads() { awk '$1 ~ /^[12]$/ { printf "%.3f ", $2 }' "$1"; }
read -r first second their_first their_second <<<"$(loads buckling.txt) $(loads buckle.dat)"
grep "at $first kN and $second kN, where CalculiX has $their_first and $their_second\." "$page"
echo "4 tests"
