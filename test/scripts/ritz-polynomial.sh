#!/usr/bin/env bash
# ritz polynomial: a string with stiffness-proportional damping, whose values have a closed form.
# shellcheck source=test/scripts/ritz-common.bash
source "$SOURCE/test/scripts/ritz-common.bash"

tridiagonal 400 -1e6 2e6 -1e6 >k.mtx
tridiagonal 400 -1e3 2e3 -1e3 >c.mtx
tridiagonal 400 0 1 0 >m.mtx
tridiagonal 50 0 1 0 >small.mtx
mode='lambda k, s: (lambda w: complex(-500 * w, s * (1e6 * w - (500 * w) ** 2) ** 0.5))(wave(k, 400))'

run 0 polynomial k.mtx c.mtx m.mtx --nev 4 --json --vectors x.mtx --left-vectors y.mtx --plot plot.svg
holds "near([($mode)(k, s) for k in (1, 2) for s in (1, -1)]) and complete == 'checked'"
holds 'counts["coefficient"] > 0 and max(residuals) < 1e-10 and len(conditions) == 4 and n == 400'
holds 'all(abs(abs(x[i - 1]) - math.sqrt(2 / 401) * abs(math.sin((j // 2 + 1) * i * math.pi / 401)))
           < 1e-8 for name in "xy" for j, x in enumerate(columns(name + ".mtx")) for i in range(1, 401))'
shows plot.svg 'k.mtx, c.mtx, m.mtx'
run 0 polynomial k.mtx c.mtx m.mtx --nev 4 --json --start x.mtx
holds "near([($mode)(k, s) for k in (1, 2) for s in (1, -1)])"

# The fifth mode has 39.17 radians a second, less a little for its damping.
run 0 polynomial k.mtx c.mtx m.mtx --nev 2 --target 0,40
shows out 'frequency +damping ratio'
shows out ' 6\.2328[0-9]+e\+00 +1\.9584[0-9]+e-02 '
run 0 polynomial small.mtx small.mtx small.mtx small.mtx small.mtx --nev 3 --json
holds 'method == "dense" and all(abs(value ** 5 - 1) < 1e-9 for value in values)'

refuses 'has 400 rows, but small.mtx has 50; all coefficients' polynomial k.mtx c.mtx small.mtx
refuses 'A1 is required' polynomial k.mtx
refuses 'no option --interval' polynomial k.mtx c.mtx m.mtx --interval 1,2
refuses 'no Schur vectors' polynomial k.mtx c.mtx m.mtx --form schur
refuses 'is named twice' polynomial k.mtx c.mtx m.mtx --vectors m.mtx
refuses 'no option --degree' solve k.mtx --degree 2
