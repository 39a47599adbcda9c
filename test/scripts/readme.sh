#!/usr/bin/env bash
# The programs of the README and of the pages for tasks run, and print their closed forms.
set -euo pipefail
# shellcheck source=test/support/test.bash
source "$SOURCE/test/support/test.bash"
link=(-Wall -Werror -I"$SOURCE/include" -L"$BUILD/lib" "-Wl,-rpath,$BUILD/lib" -lritzpack)
string='4 * sin(k * angle) ^ 2'

# blocks PAGE LANGUAGE [MOST]
blocks() {
    awk -v fence="\`\`\`$2" -v most="${3:-99}" \
        '/^```/ { inside = $0 == fence && ++count <= most; next } inside' "$SOURCE/$1"
}

# prints COUNT FORMULA: standard input has this many lines of one number, and line k has this value.
prints() {
    tee -a output.txt | awk "BEGIN { angle = atan2(0, -1) / 1002 }
        NF == 1 { ++k; right += (\$1 / ($2) - 1) ^ 2 < 1e-18 } END { exit right != $1 }"
}

blocks README.md c >readme.c
cc -std=c99 readme.c "${link[@]}"
./a.out | prints 5 "$string"
blocks docs/singular-values.md c >singular.c
cc -std=c99 singular.c "${link[@]}"
./a.out | prints 3 '2 * cos(k * angle)'

if [ -n "$(setting HAVE_SPARSE)" ] && pkg-config --exists eigen3; then
    blocks docs/eigen.md cpp 1 >eigen.cpp
    "$(setting CXX)" -std=c++11 -isystem "$(pkg-config --cflags-only-I eigen3 | sed 's/^-I//; s/ *$//')" \
        eigen.cpp -lritzpack_sparse "${link[@]}"
    ./a.out | prints 5 "$string"
else
    skip_part "the page on Eigen, which is not installed (Debian: libeigen3-dev)"
fi

if [ -n "$(setting PYTHON)" ] && [ -d "$BUILD/python" ]; then
    export PYTHONPATH=$BUILD/python
    blocks docs/python.md python >page.py
    "$(setting PYTHON)" -B page.py | prints 5 "$string"
    { blocks docs/python.md python 1; echo 'M = 2 * scipy.sparse.identity(500)'; blocks README.md python; } >readme.py
    "$(setting PYTHON)" -B readme.py | tail -n 5 | prints 5 "$string / 2"
else
    skip_part "the pages on Python, for which configure has found no SciPy"
fi
