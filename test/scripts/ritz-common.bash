#!/usr/bin/env bash
# What the tests of the ritz command share. Python recomputes what they compare with.
set -euo pipefail
ritz=$BUILD/bin/ritz
tests=0
trap 'echo "$tests tests"' EXIT

fail() {
    echo "failed: $*"
    tail -n 20 out err
    exit 1
}

# run STATUS ARGUMENT...: ritz ends with this status, and leaves its output in `out` and `err`.
run() {
    local status=0
    tests=$((tests + 1))
    "$ritz" "${@:2}" >out 2>err || status=$?
    [ "$status" -eq "$1" ] || fail "ritz ${*:2} gave status $status, not $1"
}

shows() { grep -qE -- "$2" "$1" || fail "$1 lacks '$2'"; }

# refuses PATTERN ARGUMENT...
refuses() {
    run 2 "${@:2}"
    shows err "^ritz: .*$1"
    [ ! -s out ] || fail "ritz ${*:2} printed a result"
}

# holds EXPRESSION: true in Python, where the JSON object in `out` gives the variables.
holds() {
    python3 - "$1" <<'END' || fail "$1"
import json, math, sys

result = json.load(open("out", encoding="utf-8"))
values = [complex(*value) for value in result.get("eigenvalues", [])]


def near(expected):
    return len(values) == len(expected) and all(
        abs(x - y) <= 1e-9 * abs(y) for x, y in zip(values, expected))


def wave(k, n):
    """Eigenvalue k of the second difference of order n."""
    return 4 * math.sin(k * math.pi / (2 * n + 2)) ** 2


def columns(path):
    rows = [line.split() for line in open(path) if line[0] != "%"]
    n, count = map(int, rows[0])
    entries = [complex(*map(float, row)) for row in rows[1:]]
    assert len(entries) == n * count == result["n"] * len(values)
    return [entries[j * n:(j + 1) * n] for j in range(count)]


def solves(path, below, diagonal, above, left=False):
    """Whether the file holds the eigenvectors of this tridiagonal matrix."""
    for value, x in zip(values, columns(path)):
        x = [0, *(entry.conjugate() if left else entry for entry in x), 0]
        before, after = (above, below) if left else (below, above)
        residual = max(abs(before * x[i - 1] + (diagonal - value) * x[i] + after * x[i + 1])
                       for i in range(1, len(x) - 1))
        if not residual < 1e-8 * abs(value) * max(map(abs, x)):
            return False
    return bool(values)


sys.exit(not eval(sys.argv[1], {**globals(), **result}))
END
}

# tridiagonal N BELOW DIAGONAL ABOVE: a complex entry is "real imaginary".
tridiagonal() {
    awk -v n="$1" -v below="$2" -v diagonal="$3" -v above="$4" 'BEGIN {
        print "%%MatrixMarket matrix coordinate " (diagonal ~ / / ? "complex" : "real") " general"
        print n, n, 3 * n - 2
        for (i = 1; i <= n; i++) {
            if (i > 1) print i, i - 1, below
            print i, i, diagonal
            if (i < n) print i, i + 1, above
        }
    }'
}
