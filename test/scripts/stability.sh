#!/usr/bin/env bash
# The flow examples beyond their defaults, and their pencils through the ritz command.
set -euo pipefail
examples=$BUILD/examples

fail() {
    echo "FAIL: $*" >&2
    exit 1
}

# All six settings with both transforms, and the Hopf point. The example checks its values.
"$examples/double_diffusion" --full >log || fail "$(cat log)"
grep -q ' 4859 unknowns' log || fail "not the paper's size: $(head -1 log)"
# The check must also complete with the paper's short basis and loose tolerance.
"$examples/double_diffusion" --full --nev 2 --basis 20 --tol 1e-6 >log || fail "$(cat log)"
"$examples/double_diffusion" --compare >log || fail "$(cat log)"

while read -r ra rs real imaginary; do
    "$examples/double_diffusion" --cells 16 --ra "$ra" --rs "$rs" --matrices layer >/dev/null
    "$BUILD/bin/ritz" solve layer_A.mtx layer_B.mtx --which leftmost --json >result.json
    python3 - "$real" "$imaginary" <<'END' || fail "Ra = $ra, Rs = $rs: $(cat result.json)"
import json, sys
pair = complex(*map(float, sys.argv[1:]))
known = sorted([pair, pair.conjugate(), 0.098696, 0.394797, 0.888410], key=lambda z: z.real)
found = [complex(*z) for z in json.load(open("result.json"))["eigenvalues"]]
sys.exit(not all(abs(found[i] - z) < 1e-5 for i, z in enumerate(known)))
END
done <<'END'
2440 2000 0.449462 24.560939
2480 2000 0.047512 24.501845
2520 2000 -0.350684 24.437235
2440 1900 -0.460043 23.799749
2440 1950 -0.007465 24.185169
2440 1975 0.220447 24.374237
END

# Each of these runs compares itself with dense QZ.
for elements in assembled elemental; do
    for reynolds in 40 200; do
        "$examples/cylinder" --re "$reynolds" --elements "$elements" >log || fail "$(cat log)"
        grep -q '^ok .*dense QZ' log || fail "no comparison with QZ: $(cat log)"
    done
done

mkdir factors
"$examples/expansion" --out-of-core factors >log || fail "$(cat log)"
rmdir factors || fail "the factors were left behind"
if "$examples/expansion" --out-of-core factors >log 2>&1; then fail "a missing folder passed"; fi
grep -q factors log || fail "the missing folder is not named: $(cat log)"
