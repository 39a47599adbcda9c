#!/usr/bin/env bash
# ritz svd: the differences along a chain, whose singular values are the roots of a string's values.
# shellcheck source=test/scripts/ritz-common.bash
source "$SOURCE/test/scripts/ritz-common.bash"

awk 'BEGIN {
    print "%%MatrixMarket matrix coordinate real general\n401 400 800"
    for (j = 1; j <= 400; j++) print j, j, "1e-30\n" j + 1, j, "-1e-30"
}' >tall.mtx
awk 'NR > 1 { first = $1; $1 = $2; $2 = first } 1' tall.mtx >wide.mtx
are='lambda ks: len(ks) == len(singular_values) and all(
    abs(s / 1e-30 / wave(k, 400) ** 0.5 - 1) < 1e-9 for s, k in zip(singular_values, ks))'

for file in tall.mtx wide.mtx; do
    run 0 svd $file --json
    holds "($are)(range(400, 394, -1)) and complete == 'checked' and m + n == 801 and counts['factor'] == 0"
    run 0 svd $file --which smallest --nev 3 --json
    holds "($are)([1, 2, 3]) and complete == 'proved' and method == 'gkd'"
    run 0 svd $file --target 1e-30 --nev 2 --json
    holds "($are)([134, 133]) and complete == 'proved'"
    run 0 svd $file --which smallest --nev 2 --matrix-free --json
    holds "($are)([1, 2]) and complete == 'checked' and counts['solve'] == 0"
done
run 0 svd tall.mtx --which smallest --nev 1 --vectors v.mtx --left-vectors u.csv --plot plot.svg
shows out 'singular value +residual'
shows plot.svg 'Singular values'
[ "$(grep -vc '^%' v.mtx) $(wc -l <u.csv)" = "401 402" ] || fail "the vectors have other lengths"
run 0 svd tall.mtx --which smallest --nev 1 --start v.mtx --preconditioner diagonal --json
holds "($are)([1]) and counts['precondition'] > 0"
run 0 info wide.mtx --json
holds 'result["n"] == 400 and result["columns"] == 401'

refuses '401 by 400, which is not square' solve tall.mtx
refuses '401 by 400 has only 400' svd tall.mtx --nev 401
refuses 'no option --interval' svd tall.mtx --interval 0,1
refuses 'no meaning for singular values' svd tall.mtx --preconditioner multigrid
refuses 'one file too many' svd tall.mtx wide.mtx
