#!/usr/bin/env bash
# ritz on regions, for a skew tridiagonal matrix: its values are -1 + 2i cos(k pi / 401).
# shellcheck source=test/scripts/ritz-common.bash
source "$SOURCE/test/scripts/ritz-common.bash"

tridiagonal 400 -1 -1 1 >skew.mtx
tridiagonal 400 -1 2 -1 >string.mtx
exact='[complex(-1, 2 - wave(k, 400)) for k in range(1, 401)]'

# A region below the real axis holds the second of each conjugate pair.
run 0 solve skew.mtx --disc -1,-1,0.1 --json --vectors x.mtx --left-vectors y.mtx --plot plot.svg
holds "near(sorted((v for v in $exact if abs(v + 1 + 1j) < 0.1), key=lambda v: abs(v + 1 + 1j)))"
holds 'len(values) == 14 and complete == "checked"'
holds 'solves("x.mtx", -1, -1, 1) and solves("y.mtx", -1, -1, 1, left=True)'
shows plot.svg '<polygon'
shows plot.svg '<title>shift -0\.99'
run 0 solve skew.mtx --disc -1,-1,0.1 --json --start x.mtx
holds 'len(values) == 14'

# Both kinds of factors give determinants.
for pivoting in auto always; do
    run 0 count skew.mtx --box -1.2,-0.7,0.3,0.9 --pivoting "$pivoting" --json
    holds "count == sum(0.3 < v.imag < 0.9 for v in $exact) and count_error == 0 and counts['solve'] == 0"
done
run 0 count skew.mtx --box -inf,inf,1.9,inf --json
holds "count == sum(v.imag > 1.9 for v in $exact)"

run 0 solve skew.mtx --box 0,inf,-inf,inf --plot plot.svg
shows out 'The region holds no eigenvalue'
shows out 'all in the box 0,inf,-inf,inf'
run 0 solve skew.mtx --which largest-imaginary --nev 3 --json
holds 'near([complex(-1, s * (2 - wave(k, 400))) for k in (1, 2) for s in (1, -1)])'

run 0 solve string.mtx --which below --target 1 --nev 3 --json
holds 'near([wave(k, 400) for k in (133, 132, 131)]) and complete == "proved"'
run 0 solve string.mtx --which both-ends --nev 3 --json
holds 'near([wave(k, 400) for k in (1, 399, 400)])'

refuses 'has no area' solve skew.mtx --disc 0,0,-1
refuses 'no bound on its values' solve skew.mtx --box -inf,inf,-inf,inf
refuses 'give no --nev' solve skew.mtx --disc 0,0,1 --nev 3
refuses 'a region needs factors' solve skew.mtx --disc 0,0,1 --matrix-free
refuses 'or --disc or --box' count skew.mtx
