#!/usr/bin/env bash
# ritz speaks of its flags, says what was asked for, and passes on the notes on the matrices.
# shellcheck source=test/scripts/ritz-common.bash
source "$SOURCE/test/scripts/ritz-common.bash"

tridiagonal 400 -1 2 -1 >string.mtx
tridiagonal 400 -1 2 -1.000000000001 >rounded.mtx
tridiagonal 400 -1 2 -1.000001 >rough.mtx
tridiagonal 400 1 4 1 >mass.mtx
tridiagonal 400 1 0 1 >indefinite.mtx

run 0 solve string.mtx
shows out '^wanted +the 6 smallest, the default for a Hermitian'
run 0 solve string.mtx --nev 2 --target 1.5
shows out '^wanted +the 2 nearest to 1.5$'
run 0 solve string.mtx --which largest
shows out '^wanted +the 6 largest$'
run 0 solve string.mtx --interval 1,1.1
shows out '^wanted +all in the interval 1,1.1$'
run 0 solve string.mtx indefinite.mtx
shows out '^wanted +the 6 smallest-magnitude, the default for buckling'
run 0 solve indefinite.mtx <(tridiagonal 400 1 0.1 1)
shows out '^wanted +the 6 largest-magnitude, the default for a general'

run 0 solve rounded.mtx --json
holds 'complete == "proved" and abs(values[0] / wave(1, 400) - 1) < 1e-6 and "Hermitian part" in message'
run 0 solve rounded.mtx --structure general
shows out '^wanted +the 6 largest-magnitude'
run 0 solve rough.mtx
shows out '^wanted +the 6 largest-magnitude'
shows out '^note +A is Hermitian but for .* taken as general; .* --structure'
refuses 'Hermitian problems.* --structure' solve rough.mtx --interval 0,1
run 0 solve rough.mtx --structure hermitian
shows out '^wanted +the 6 smallest'

# A multiplier holds node 200 of the string, and two more do the same.
{
    sed '2s/.*/403 403 1204/' string.mtx
    for multiplier in 401 402 403; do printf '%s\n' "$multiplier 200 0.3" "200 $multiplier 0.3"; done
} >held.mtx
tridiagonal 400 0 1 0 | sed '2s/400 400/403 403/' >unit.mtx
run 0 solve held.mtx unit.mtx --nev 2 --json
holds 'near([wave(1, 200), wave(1, 199)]) and complete == "proved" and "2 constraints are redundant" in message'
run 0 solve held.mtx unit.mtx
shows out '^note +2 constraints are redundant'
run 0 count held.mtx unit.mtx --interval 0,0.0005
shows out '^2$'
shows err '2 constraints are redundant'

refuses 'cayley needs factors; leave out --matrix-free$' solve string.mtx --method cayley --matrix-free
refuses 'needs factors; leave out --preconditioner$' \
    solve string.mtx --transform shift-invert --method lanczos --preconditioner ssor
refuses '--target has no meaning when --which is largest' solve string.mtx --which largest --target 1
refuses 'B is indefinite.*--structure general$' solve string.mtx indefinite.mtx --problem definite
refuses 'there is no null space; set --nullspace$' solve string.mtx --constraint reduction
refuses 'choices are box\|triangle\|gauss$' solve string.mtx --weight hst
mkdir host
printf '1 1 1.5\n2 1 1\n2 2 1.5\n' >'host/ritz_nev "tol".txt'
refuses 'host/ritz_nev "tol".txt: .*give --symmetric, and' solve 'host/ritz_nev "tol".txt'

# Every text in the library's sources goes through the rewording, reachable or not.
cat >reword.cpp <<'END'
#include <iostream>

#include "advice.hpp"

int main() {
    cli::Command plain, matrix_free;
    matrix_free.pencil_options = {{"matrix-free", "on"}};
    for (std::string line; std::getline(std::cin, line);)
        std::cout << reworded(line, plain) << '\n' << reworded(line, matrix_free) << '\n';
}
END
c++ -std=c++20 -I"$SOURCE/include" -I"$SOURCE/tools/ritz" reword.cpp "$SOURCE/tools/ritz/advice.cpp" \
    -L"$BUILD/lib" -Wl,-rpath,"$BUILD/lib" -lritzpack_sparse -lritzpack -o reword
python3 - "$SOURCE/src" <<'END' >messages
import pathlib, re, sys

for path in sorted(pathlib.Path(sys.argv[1]).rglob("*.?pp")):
    code = re.sub(r"(?m)^\s*(//|#).*", "", path.read_text())
    pieces = []
    for raw, text, end in re.findall(r"""R"\((.*?)\)"|"((?:[^"\\\n]|\\.)*)"|'\\?.'|(;)""", code):
        pieces += [raw + text.replace('\\"', '"')] if " " in raw + text else []
        if end and pieces:
            print(" ".join(piece.strip() for piece in pieces))
            pieces = []
END
shows messages 'RITZ_SOLVE_B'
./reword <messages >out
tests=$((tests + 1))
if grep -E 'RITZ_|\britz_|(^|[^"[:alpha:]])host' out; then fail "a message speaks to programs"; fi
if grep -E '^$|[;,] *$|[;,] *[;,]' out | grep -vxFf messages; then fail "a message has lost its end"; fi
