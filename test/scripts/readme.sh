#!/usr/bin/env bash
# The README's program compiles, and prints the string's eigenvalues, 4 sin^2(k pi / 1002).
set -euo pipefail
awk '/^```/ { inside = /^```c$/; next } inside' "$SOURCE/README.md" >readme.c
cc -std=c99 -Wall -Werror -I"$SOURCE/include" readme.c -L"$BUILD/lib" -Wl,-rpath,"$BUILD/lib" -lritzpack
./a.out | tee output.txt
awk 'NR > 1 { exact = 4 * sin((NR - 1) * atan2(0, -1) / 1002) ^ 2; right += ($1 / exact - 1) ^ 2 < 1e-18 }
     END { exit right != 5 }' output.txt
