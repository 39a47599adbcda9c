# What the scripts for the clients share. test/run starts them.
set -euo pipefail
DROP_IN=${BUILD:?}/lib/ritzpack

stock() { "$@"; }
ours() { LD_LIBRARY_PATH=$DROP_IN${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH} "$@"; }

fail() {
    echo "$*" >&2
    exit 1
}

# need PROGRAM: it exists, and `ours` and `stock` do give it different libraries.
need() {
    local path
    path=$(command -v "$1") || fail "$1 is missing; tools/quickstart clients installs it"
    [[ $(ours ldd "$path") == *"libarpack.so.2 => $DROP_IN/"* ]] || fail "$1 does not load the drop-in"
    [[ $(stock ldd "$path") != *"$DROP_IN/"* ]] || fail "$1 does not load the system's ARPACK"
}

# agree COUNT COMMAND...: on each library the command prints COUNT lines "= NAME NUMBER", and the
# numbers agree to eight places.
agree() {
    local side
    for side in stock ours; do
        "$side" "${@:2}" >"$side.log" || fail "$(cat "$side.log") $2 failed on $side"
        grep '^= ' "$side.log" >"$side.txt"
    done
    paste stock.txt ours.txt | awk -v count="$1" '
        function abs(x) { return x < 0 ? -x : x }
        $2 != $5 || $6 !~ /^-?[0-9]/ || abs($3 - $6) > 1e-8 * (1 + abs($3)) { print; wrong = 1 }
        END { if (wrong || NR != count) exit 1; print NR " tests: the numbers agree" }'
}
