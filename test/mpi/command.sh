#!/usr/bin/env bash
# ritz-mpi beside ritz: the same results, files and refusals.
# shellcheck source=test/scripts/ritz-common.bash
source "$SOURCE/test/scripts/ritz-common.bash"
sequential=$ritz
ritz=launch
launch() { "$SOURCE/tools/mpirun-here" 600 "$processes" "$BUILD/bin/ritz-mpi" "$@"; }

# agrees ARGUMENT...: one JSON object with the keys, words and values of the sequential command
agrees() {
    "$sequential" "$@" --json >expected
    run 0 "$@" --json
    holds 'list(result) == list(old := json.load(open("expected"))) and all(
        result[key] == old[key] for key in old.keys() & {"status", "method", "n", "complete",
                                                         "count", "entries", "structure",
                                                         "rigid_body_modes", "directions"}
    ) and near([complex(*value) for value in old.get("eigenvalues", [])])'
}

tridiagonal 400 -1 2 -1 >string.mtx
tridiagonal 400 1 4 1 >mass.mtx
tridiagonal 50 -1 0.5 1 >skew.mtx
tridiagonal 50 '0 1' '2 0' '0 -1' >complex.mtx
tridiagonal 2 -1 2 -1 >tiny.mtx
# Its rows are so scattered that the processes take new ones from METIS.
awk 'NR > 2 { $1 = $1 * 97 % 400 + 1; $2 = $2 * 97 % 400 + 1 } 1' string.mtx >scattered.mtx

processes=2
agrees solve string.mtx mass.mtx --interval 0.001,0.004 --plot plot.svg
shows plot.svg '</svg>'
agrees count string.mtx mass.mtx --interval 0.1,0.4
agrees solve string.mtx --nev 2 --method pase
agrees polynomial string.mtx string.mtx mass.mtx --nev 4
run 0 solve skew.mtx --nev 2 --method arnoldi --vectors x.mtx --left-vectors y.mtx --json
holds 'solves("x.mtx", -1, 0.5, 1) and solves("y.mtx", -1, 0.5, 1, left=True)'

processes=3
agrees info complex.mtx
run 0 solve complex.mtx --method lanczos --vectors x.mtx --json
holds 'solves("x.mtx", 1j, 2, -1j)'
agrees solve scattered.mtx --nev 3 --vectors x.mtx
holds 'all(abs(abs(x[i * 97 % 400]) - math.sqrt(2 / 401) * abs(math.sin(k * i * math.pi / 401)))
           < 1e-8 for k, x in enumerate(columns("x.mtx"), 1) for i in range(1, 401))'

echo "Singular values, and modes of matrices whose labels must be matched"
agrees svd skew.mtx --nev 2 --which smallest --left-vectors u.npy
holds 'abs(singular_values[1] / json.load(open("expected"))["singular_values"][1] - 1) < 1e-9'
awk 'NR > 2 && $1 >= $2 { print 3 * $1 ", 1, " 3 * $2 ", 1, " $3 ".0" }' string.mtx >k_STIF1.mtx
seq 2 2 400 | awk '{ print 3 * $1 ", 1, " 3 * $1 ", 1, 2.5" }' >k_MASS1.mtx
agrees solve k_STIF1.mtx k_MASS1.mtx --hertz --mass-share 0.9 --vectors x.csv
holds 'abs(cumulative_masses[-1][0] - json.load(open("expected"))["cumulative_masses"][-1][0]) < 1e-9'
[ "$(cut -d, -f1 x.csv | tr '\n' ' ')" = "node $(seq -s ' ' 3 3 1200) " ] || fail "x.csv has other rows"

processes=4
agrees solve tiny.mtx --vectors x.mtx
holds 'solves("x.mtx", -1, 2, -1)'

processes=2
run 1 solve string.mtx --matrix-free --max-steps 3 --json
holds 'status == "not-converged"'
refuses 'absent.mtx' solve absent.mtx
[ "$(grep -c '^ritz:' err)" -eq 1 ] || fail "the error is not given once"
refuses 'did you mean --nev' solve string.mtx --new 3
refuses 'has 400 rows, but skew.mtx has 50' solve string.mtx skew.mtx
refuses 'cannot be written' solve string.mtx --vectors absent/x.mtx
run 2 solve string.mtx --nev 20 --vectors /dev/full
shows err '^ritz: /dev/full: cannot be written'
processes=1
refuses '"solve string.mtx --nev 3" on process 1' \
    solve string.mtx : -n 1 "$BUILD/bin/ritz-mpi" solve string.mtx --nev 3

echo "A signal to one process stops all of them"
tridiagonal 200000 -1 2 -1 >long.mtx
cat >signalled <<END
#!/bin/sh
# The signal is ignored until the solve begins, and is sent until the process has gone.
trap '' TERM
(while kill -TERM \$\$ 2>/dev/null; do sleep 1; done) >/dev/null 2>&1 &
exec "$BUILD/bin/ritz-mpi" "\$@"
END
chmod +x signalled
long=(solve long.mtx --matrix-free --products costly --json)
run 1 "${long[@]}" : -n 1 ./signalled "${long[@]}"
holds 'status == "stopped"'
