#!/usr/bin/env bash
# The tests of the Python package.
# shellcheck source=test/python/common.bash
source "$SOURCE/test/python/common.bash"
run_pytest -W error "$SOURCE"/test/python/test_*.py
