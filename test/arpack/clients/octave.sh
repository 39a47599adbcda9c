#!/usr/bin/env bash
# Octave's own tests of eigs and svds pass on the drop-in. Those may fail which allow only a few
# restarts and then demand NaN for values that ARPACK does not reach.
# shellcheck source=test/arpack/clients/common.bash
source "$(dirname "$0")/common.bash"

need octave-cli
# The system's library fails the last line, so that line also shows which library has answered.
ours octave-cli --no-init-file --no-history --eval '
    [passed(1), total(1)] = test ("eigs", "quiet", "eigs.log");
    [passed(2), total(2)] = test ("svds", "quiet", stdout);
    failures = strsplit (fileread ("eigs.log"), "***** ")(2:end);
    demand = "opts.maxit = \\d+;.*assert \\(d\\([0-9:]+\\), \\[?NaN";
    excused = ! cellfun ("isempty", regexp (failures, demand, "once"));
    printf ("%s", failures{! excused});
    printf ("%d tests: svds passes %d of %d, eigs %d of %d, and %d demand a failure to converge\n",
            sum (total), passed(2), total(2), passed(1), total(1), sum (excused));
    assert (all (total > 0) && isequal (passed + [sum(excused), 0], total));
    assert (sort (eigs (sparse (diag (0:39)), 4, "sa")), (0:3)(:), 1e-12);'
