#!/usr/bin/env bash
# What ritz does when the usage or the input is wrong, the output has no room, or time is up.
# shellcheck source=test/scripts/ritz-common.bash
source "$SOURCE/test/scripts/ritz-common.bash"

tridiagonal 400 -1 2 -1 >string.mtx
tridiagonal 3 -1 2 -1 >tiny.mtx

run 0 --version
shows out '^ritz [0-9]+\.'
run 0 solve --help
shows out '--which .*'
shows out '--out-of-core'
if grep -E 'host|RITZ_|--(agreement|[a-z]+-cost|block-gain|reports-inertia|first-row)' out; then fail "the help speaks to programs"; fi
shows out 'exact\|zero; default'
# The manual page names the command's own options, and nothing that the command lacks.
while read -r flag; do shows out "$flag"; done < <(
    sed 's/\\-/-/g' "$SOURCE/docs/ritz.1" | grep -oE -- '--[a-z][a-z-]+' | grep -v version | sort -u)

refuses 'expected "ritz solve'
refuses 'expected "ritz solve' string.mtx
refuses 'A is required' solve
refuses 'one file too many' solve tiny.mtx tiny.mtx tiny.mtx
refuses 'did you mean --which' solve tiny.mtx --wich largest
refuses 'lowest' solve tiny.mtx --which lowest
refuses 'tol' solve absent.mtx --tol tight # before any file is read
refuses 'no option --first-row' solve tiny.mtx --first-row 1
for name in weight restart-shifts; do refuses 'is for a program' solve tiny.mtx "--$name" host; done
refuses 'belongs to method cayley, not arnoldi' solve string.mtx --method arnoldi --transform cayley
refuses 'target' solve tiny.mtx --target
for nev in 0 -1 2.5 many; do refuses 'whole number' solve tiny.mtx --nev "$nev"; done
refuses 'nev' solve tiny.mtx --nev 4 --json
refuses 'needs a file' solve tiny.mtx --vectors --json
refuses 'no vectors' solve tiny.mtx --form none --vectors x.mtx
refuses 'string.mtx has 400 rows, but tiny.mtx has 3' solve string.mtx tiny.mtx
refuses 'absent.mtx: cannot be opened' info absent.mtx
head -n 100 string.mtx >cut.mtx
refuses 'cut.mtx, line [0-9]+: .*cut off' solve cut.mtx
printf '1 1 2.5\n1 2 -1\n2 2 2.5\n' >triangle.txt
refuses '--symmetric' solve triangle.txt

# An honest header that is too large for a limit is refused before any memory is taken.
printf '%%%%MatrixMarket matrix coordinate real general\n900000000 900000000 1\n1 1 1\n' >huge.mtx
(
    ulimit -v 4000000
    OMP_NUM_THREADS=1 refuses 'huge.mtx, line 2: .* MiB of memory' solve huge.mtx
)

# Under a tighter limit OpenBLAS would wait for its buffers for ever, while it loads or later.
for kibibytes in 150000 300000 420000; do
    status=0
    (ulimit -v "$kibibytes" && OMP_NUM_THREADS=2 timeout -s KILL 60 "$ritz" solve string.mtx) >out 2>err ||
        status=$?
    case $status in
    0) shows out '^complete' ;;
    2) shows err '^ritz: .*memory' ;;
    *) fail "under ulimit -v $kibibytes the status is $status" ;;
    esac
done

# Output files are whole, or as they were.
mkdir results
echo old >results/modes.mtx
refuses 'absent/modes.mtx: cannot be written' solve tiny.mtx --vectors absent/modes.mtx
refuses 'is a folder' solve tiny.mtx --plot results
refuses 'would be overwritten' solve tiny.mtx --vectors ./tiny.mtx
refuses 'would be overwritten' solve tiny.mtx --start results/modes.mtx --plot results/modes.mtx
(
    ulimit -f 8
    run 2 solve string.mtx --vectors results/modes.mtx
    shows err 'results/modes.mtx: cannot be written'
    shows out '^complete'
)
[ "$(ls -A results)$(cat results/modes.mtx)" = modes.mtxold ] || fail "a failed write left a trace"
ln -s results/modes.mtx link.mtx
run 0 solve tiny.mtx --vectors link.mtx
shows results/modes.mtx '^3 3$'
if [ -c /dev/full ]; then
    if "$ritz" info tiny.mtx >/dev/full 2>err; then fail "a full disk went unnoticed"; fi
    shows err 'standard output cannot be written: No space'
else
    echo "skipped: a full disk, as there is no /dev/full"
fi

# Two values stand far apart and converge at once. The rest take many minutes with products alone.
tridiagonal 100000 -1 2 -1 | sed -e 's/^1 1 2$/1 1 -100/' -e 's/^100000 100000 2$/100000 100000 -50/' >slow.mtx
"$ritz" solve slow.mtx --matrix-free --method lanczos --vectors part.mtx --json >out 2>err &
sleep 3
kill -INT $!
status=0
wait $! || status=$?
[ "$status" -eq 1 ] || fail "an interrupted solve gave status $status"
holds 'status == "stopped" and complete == "unknown" and near([-100 - 1 / 102, -50 - 1 / 52])'
holds 'len(columns("part.mtx")) == 2'

"$ritz" solve slow.mtx --matrix-free --method lanczos --estimates on --json >out 2>err &
sleep 3
kill -INT $!
wait $! || true
holds 'status == "stopped" and len(values) == 2 and len(estimates) == 4'
holds 'all(0 < one["value"][0] < 0.1 and one["residual"] > 1e-10 for one in estimates)'
run 1 solve slow.mtx --matrix-free --method lanczos --estimates on --max-steps 60
shows out '^Not converged'
