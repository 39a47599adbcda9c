#!/usr/bin/env bash
# Octave's own tests of eigs and svds pass on the drop-in.
# shellcheck source=test/arpack/clients/common.bash
source "$(dirname "$0")/common.bash"

need octave-cli
# The system's library fails the last line, so that line also shows which library has answered.
ours octave-cli --no-init-file --no-history --eval '
    [passed(1), total(1)] = test ("eigs", "quiet", stdout);
    [passed(2), total(2)] = test ("svds", "quiet", stdout);
    printf ("%d tests: eigs passes %d of %d, svds %d of %d\n", sum (total), [passed; total]);
    assert (all (total > 0) && isequal (passed, total));
    assert (sort (eigs (sparse (diag (0:39)), 4, "sa")), (0:3)(:), 1e-12);'
