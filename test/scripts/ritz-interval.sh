#!/usr/bin/env bash
# ritz solve --interval and ritz count give the closed-form answers, with factors and without.
# shellcheck source=test/scripts/ritz-common.bash
source "$SOURCE/test/scripts/ritz-common.bash"

tridiagonal 599 -1 2 -1 >string.mtx # its values 200 and 300 are 1 and 2
tridiagonal 41 -1 -1 1 >rotation.mtx

run 0 solve string.mtx --interval 1,2 --batch 30 --vectors modes.mtx --json
holds 'near([wave(k, 599) for k in range(200, 301)]) and complete == "proved"'
holds 'remarks == [["on-end"], *[[]] * 99, ["on-end"]] and solves("modes.mtx", -1, 2, -1)'
run 0 solve string.mtx --interval -inf,1e-3 --json
holds 'near([wave(k, 599) for k in range(1, 7)])'
run 0 solve string.mtx --interval 5,6 --vectors none.mtx
shows out '^The interval holds no eigenvalue'
[ ! -e none.mtx ] || fail "vectors were written for an empty interval"

run 0 solve string.mtx --interval 1,1.1 --matrix-free --verbose --plot filter.svg --json
holds 'near([wave(k, 599) for k in range(200, 211)]) and (method, complete) == ("wave", "checked")'
shows err '^ritz: method wave: an interval is wanted'
shows filter.svg '>filter'

run 0 count string.mtx --interval 1,2
shows out '^101$'
run 0 count string.mtx --interval 1,2 --matrix-free --json
holds 'abs(count - 101) <= count_error < 10 and counts["factor"] == 0'

refuses 'reversed' solve string.mtx --interval 2,1
refuses 'give no --nev' solve string.mtx --interval 1,2 --nev 3
refuses 'Hermitian' solve rotation.mtx --interval 1,2
refuses 'interval is required' count string.mtx
refuses 'holds 599 eigenvalues' solve string.mtx --interval 0,4 --memory 1
refuses 'unstable' solve string.mtx --interval 1,2 --time-step 1.1
