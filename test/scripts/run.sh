#!/usr/bin/env bash
# test/run tells apart programs that pass, fail, skip, and skip a part, and counts them.
set -euo pipefail

# program NAME COMMANDS
program() {
    printf '#!/usr/bin/env bash\nsource "%s"\n%s\n' "$SOURCE/test/support/test.bash" "$2" >"$1"
    chmod +x "$1"
}
program passes 'echo quiet; echo 3 tests'
program fails 'skip_part lost; echo the cause; exit 1'
program skips 'skip no tool; exit 1'
program partly 'skip_part one part; skip_part another'
program mute 'exit 77'

# gives STATUS PROGRAM...: test/run has this status, and prints the standard input but for its times
gives() {
    local status=0
    "$SOURCE/test/run" "$BUILD" "${@:2}" >log || status=$?
    diff - <(sed -E 's/ \([0-9]+ s\)//; s/ $//' log)
    [ "$status" -eq "$1" ] || { echo "${*:2}: status $status" && exit 1; }
}

gives 0 passes <<'OUTPUT'
ok    passes 3 tests
1 passed, 0 failed
OUTPUT
gives 0 skips partly <<'OUTPUT'
skip  skips: no tool
ok    partly
skip  partly: one part
skip  partly: another
1 passed, 0 failed, 3 skipped
OUTPUT
gives 1 fails mute passes <<'OUTPUT'
skipped: lost
the cause
FAIL  fails
FAIL  mute
ok    passes 3 tests
1 passed, 2 failed
OUTPUT
# A run that has tested nothing is no success.
gives 1 skips <<'OUTPUT'
skip  skips: no tool
0 passed, 0 failed, 1 skipped
OUTPUT
echo "4 tests"
