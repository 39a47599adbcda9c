#!/usr/bin/env bash
# The square example checks its own results: here on the cube, and with variable coefficients.
set -euo pipefail
square=$BUILD/examples/square

"$square" --cube --cells 16 --algebraic
"$square" --variable --cells 16 --nev 40 --batch 12 --compare | tee log
[ "$(awk '$2 == "batch" { n++; sum += $4 } END { print (n > 1), sum }' log)" = "1 40" ]
"$square" --cells 32 --nev 24 --batch 12 --variant published
