#!/usr/bin/env bash
# Hertz, participation and labels, on a free chain of 400 equal masses and springs along x. Its
# frequencies are 20 sin(k pi / 800) Hz, and its first mode is rigid.
# shellcheck source=test/scripts/ritz-common.bash
source "$SOURCE/test/scripts/ritz-common.bash"

# chain STIFFNESS LAST: in Abaqus's columns, with the nodes 10, 20, ... and a spring of LAST to the wall
chain() {
    awk -v k="$1" -v last="$2" 'BEGIN { for (i = 1; i <= 400; i++) {
        printf "%d,1, %d,1, %.16e\n", 10 * i, 10 * i, k * (i == 1 ? 1 : i < 400 ? 2 : 1 + last)
        if (i > 1) printf "%d,1, %d,1, %.16e\n", 10 * i, 10 * i - 10, -k
    } }'
}
chain 11843.525281307230 0 >free.mtx
chain 11843.525281307230 1 >held.mtx
seq 4000 -10 10 | awk '{ print $1 ",1, " $1 ",1, 3.0e+00" }' >mass.mtx
are='lambda ks: len(ks) == len(frequencies) and all(
    abs(f - 10 * wave(k, 399) ** 0.5) < 1e-5 for f, k in zip(frequencies, ks))'

run 0 solve free.mtx mass.mtx --hertz --nev 4 --participation --plot plot.svg --json
holds "($are)(range(4)) and rigid_body_modes == 1 and 'rigid-body' in remarks[0]"
holds "directions == ['x'] and abs(total_masses[0] - 1200) < 1e-9 and abs(effective_masses[0][0] - 1) < 1e-9"
shows plot.svg 'Hz'
run 0 solve free.mtx mass.mtx --hertz --interval 0,0.4 --json
holds "($are)(range(6)) and complete == 'proved'"
run 0 solve free.mtx mass.mtx --hertz --target 10 --nev 2 --json
holds "($are)([133, 134])"
run 0 solve free.mtx mass.mtx --hertz --disc 10,0,0.1 --json
holds "($are)([132, 133, 134])"
run 0 count free.mtx mass.mtx --hertz --interval 1,2 --json
holds "count == 13"

# Mode k of a bar that is held at one end has 8 / (pi (2 k - 1))^2 of its mass.
run 0 solve held.mtx mass.mtx --mass-share 0.95 --vectors modes.csv --json
holds "len(eigenvalues) == 4 and complete == 'proved' and cumulative_masses[2][0] < 0.95 < cumulative_masses[3][0]"
holds "abs(effective_masses[1][0] - 0.0901) < 3e-4"
shows modes.csv '^node,direction,mode 1,mode 2,mode 3,mode 4$'
shows modes.csv '^4000,1,'
run 0 solve held.mtx mass.mtx --nev 4 --start modes.csv --vectors modes.npy --json
run 0 solve held.mtx mass.mtx --nev 4 --participation modes.npy --json
holds "all(abs(effective_masses[i][j] - (i == j)) < 1e-8 for i in range(4) for j in range(4))"

{ echo node,z,y,x; seq 10 10 4000 | sed 's/.*/&,0,0,&.5/'; } >zyx.csv
refuses 'headings must be x, y and z' solve held.mtx mass.mtx --coordinates zyx.csv
seq 399 >short.txt
awk 'BEGIN { for (i = 1; i <= 400; i++) print "1.5 0" }' >idle.txt
refuses 'short.txt: has 399 rows' solve held.mtx mass.mtx --participation short.txt
refuses 'cannot be reached: direction 2 moves no mass' solve held.mtx mass.mtx --mass-share 0.9 --participation idle.txt
refuses 'mass-share' solve held.mtx mass.mtx --mass-share 90
printf '2.5 -1\n-1 2.5\n' >plain.txt
refuses 'name no nodes' solve plain.txt --participation
