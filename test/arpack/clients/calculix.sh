#!/usr/bin/env bash
# Every deck of CalculiX's own tests that asks for eigenvalues gets the same ones from both libraries.
# shellcheck source=test/arpack/clients/common.bash
source "$(dirname "$0")/common.bash"
decks=/usr/share/doc/calculix-ccx-test/examples/test

need ccx
[ -d $decks ] || fail "$decks is missing; tools/quickstart clients installs it"

# Lines of "table value", sorted within each table, because a general problem's order is not fixed.
eigenvalues() {
    awk '/[A-Z] [A-Z] [A-Z] [A-Z]/ { table = /E I G E N V A L U E   O U T|B U C K/ ? ++tables : 0 }
        /for set/ { table = 0 }
        table && $1 ~ /^[0-9]+$/ { print table, ($2 ~ /^[0-9]+$/ ? $3 : $2) }' "$1" |
        LC_ALL=C sort -k1,1n -k2,2g
}

# compare DECK BOUND. Two decks stop in a later step, on either library.
compare() {
    local side status
    for side in stock ours; do
        mkdir "$side"
        cp "$1" "$side/job.inp"
        status=0
        (cd "$side" && "$side" ccx job >log 2>&1) || status=$?
        { echo "status $status" && eigenvalues "$side/job.dat"; } >"$side.txt"
        rm -r "$side"
    done
    paste stock.txt ours.txt | awk -v deck="$1" -v bound="$2" '
        $1 != $3 || $4 !~ /^-?[0-9]/ || ($2 - $4) ^ 2 > (bound * $2) ^ 2 { print deck, $0; wrong = 1 }
        END { if (NR < 2) print deck " gave no values"; exit wrong || NR < 2 }'
}

cp $decks/*.inp $decks/*.inp.gz .
gunzip ./*.gz
count=0
wrong=0
for deck in *.inp; do
    if grep -qiE '^\*(FREQUENCY|BUCKLE)' "$deck"; then
        bound=2e-6 # the printed digits
    elif grep -qiE '^\*HEAT TRANSFER.*FREQUENCY' "$deck"; then
        # CalculiX's own bound. It asks ARPACK for two digits, and in the clusters of these decks
        # neither library gives more than four.
        bound=1e-3
    else
        continue
    fi
    count=$((count + 1))
    compare "$deck" "$bound" || wrong=$((wrong + 1))
done
echo "$count tests: $wrong decks differ"
[ $count -gt 0 ] && [ $wrong -eq 0 ]
