#!/usr/bin/env bash
# FreeFEM's symmetric, general and complex solvers give the same values on both libraries.
# shellcheck source=test/arpack/clients/common.bash
source "$(dirname "$0")/common.bash"

need FreeFem++-nw
agree 44 FreeFem++-nw -v 0 "$SOURCE/test/arpack/clients/modes.edp"
