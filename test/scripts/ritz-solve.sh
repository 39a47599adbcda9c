#!/usr/bin/env bash
# ritz solve and ritz info give the closed-form answers, in each of their forms of output.
# shellcheck source=test/scripts/ritz-common.bash
source "$SOURCE/test/scripts/ritz-common.bash"

tridiagonal 400 -1 2 -1 >string.mtx
tridiagonal 400 0 4 0 >mass.mtx
tridiagonal 400 1 -2 1 >negative.mtx
tridiagonal 400 "0 1" "2 0" "0 -1" >hermitian.mtx
tridiagonal 3 -1 2 -1 >tiny.mtx
tridiagonal 41 -1 -1 1 >rotation.mtx # -1 + 2i cos(k pi / 42)

run 0 info string.mtx
shows out '^structure +hermitian'
run 0 info rotation.mtx --json
holds '(n, entries, scalar, structure) == (41, 121, "real", "general")'

run 0 solve string.mtx
shows out '^ +1 +6\.1377[0-9]*e-05 '
shows out '^complete +proved'
[ ! -s err ] || fail "progress was shown without a terminal"

run 0 solve string.mtx --json
holds 'near([wave(k, 400) for k in range(1, 7)]) and max(residuals) <= 1e-10'
holds '(status, n, complete) == ("converged", 400, "proved") and seconds > 0'
holds 'list(counts) == ["a", "b", "precondition", "solve", "factor"] and counts["factor"] > 0'
run 0 solve tiny.mtx --json
holds 'near([wave(k, 3) for k in (1, 2, 3)])'
run 0 solve --json --nev=2 --which largest string.mtx mass.mtx --matrix-free
holds 'near([wave(k, 400) / 4 for k in (400, 399)]) and counts["factor"] == 0'

# Negative values are values, not options.
for target in -1.5 -.15e1 -1.5,0; do
    run 0 solve negative.mtx --nev 1 --which nearest --target "$target" --json
    holds 'near([min((-wave(k, 400) for k in range(1, 401)), key=lambda x: abs(x + 1.5))])'
done

# Bare triplets, packed and through a pipe.
awk 'NR > 2 && $1 <= $2 { print $1 - 1 "," $2 - 1 "," $3 }' tiny.mtx | gzip >triangle.csv.gz
run 0 solve /dev/stdin --symmetric --from-zero --json < <(cat triangle.csv.gz)
holds 'near([wave(k, 3) for k in (1, 2, 3)])'

tridiagonal 5 0 7 0 >multiple.mtx
run 0 solve multiple.mtx --nev 2
shows out '^ +2 .*cut cluster'
run 0 solve multiple.mtx --nev 2 --json
holds '"cut-cluster" in remarks[1]'

run 0 solve string.mtx --vectors modes.mtx --json
holds 'solves("modes.mtx", -1, 2, -1)'
run 0 solve hermitian.mtx --vectors modes.mtx --json
holds 'near([wave(k, 400) for k in range(1, 7)]) and solves("modes.mtx", 1j, 2, -1j)'
run 0 solve rotation.mtx --nev 41 --vectors right.mtx --left-vectors left.mtx --json
holds 'solves("right.mtx", -1, -1, 1) and solves("left.mtx", -1, -1, 1, left=True)'
holds 'len(conditions) == 41 and all(abs(c - 1) < 1e-8 for c in conditions)' # a normal matrix
run 0 solve rotation.mtx --nev 1 --which nearest --target -1,2 --form both
shows out 'imaginary part +residual +error +condition'
shows out '^ +1 +-(1\.0000|9\.9999)[0-9e+-]* +1\.9944075'
run 0 solve rotation.mtx --nev 4 --form schur --vectors schur.mtx
shows schur.mtx '^%%MatrixMarket matrix array real general'

run 0 solve string.mtx --nev 2 --transform cayley --json
holds 'method == "cayley" and near([wave(1, 400), wave(2, 400)])'

# Saved vectors spare most of the work.
run 0 solve string.mtx --matrix-free --nev 2 --tol 1e-8 --vectors saved.mtx --json
cold=$(python3 -c 'import json; print(json.load(open("out"))["counts"]["a"])')
run 0 solve string.mtx --matrix-free --nev 2 --tol 1e-8 --start saved.mtx --vectors saved.mtx --json
holds "near([wave(1, 400), wave(2, 400)]) and counts['a'] < $cold"
refuses 'saved.mtx: the vectors have 400 rows' solve tiny.mtx --start saved.mtx
run 0 solve rotation.mtx --start right.mtx

# A chain with free ends has the constant vector as its null space.
sed -e 's/^1 1 2$/1 1 1/' -e 's/^400 400 2$/400 400 1/' string.mtx >free.mtx
seq -f '%g 1 1' 400 >constant.txt
for way in nullspace reduction; do
    run 0 solve free.mtx --nullspace constant.txt --constraint "$way" --nev 2 --vectors modes.mtx --json
    holds 'near([wave(1, 399), wave(2, 399)]) and all(abs(sum(x)) < 1e-8 for x in columns("modes.mtx"))'
done

# A hostile name stays text.
name=$'<b>&"\\\e[31m\xff\xc3\xa9.mtx'
cp rotation.mtx "$name"
run 0 info "$name" --json
holds 'file == "<b>&\"\\\x1b[31m\ufffd\xe9.mtx"'
run 0 solve "$name" --plot plane.svg
run 0 solve string.mtx --matrix-free --plot line.svg
python3 - <<'END' || fail "the plots"
from xml.etree.ElementTree import parse

plane, line = parse("plane.svg"), parse("line.svg")
texts = [text.text for text in plane.iterfind(".//{*}text")]
assert '<b>&"\\?[31m?\xe9.mtx' in texts and "imaginary part" in texts, texts
heights = [float(dot.get("cy")) for dot in line.iterfind(".//{*}circle")]
assert len(heights) == 6 and heights == sorted(heights, reverse=True), heights
assert len(line.findall(".//{*}polyline")) == 6
END

python3 - "$ritz" <<'END' >screen || fail "the run on a terminal"
import os, pty, sys

os.environ["TERM"] = "xterm"
sys.exit(pty.spawn([sys.argv[1], "solve", "string.mtx"]) != 0)
END
shows screen '\[[#.]{20}\] [0-6]/6'
