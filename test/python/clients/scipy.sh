#!/usr/bin/env bash
# SciPy's own tests of eigsh, eigs and svds, where they lie, with our functions in their place.
# substitute.py lists those that are left out.
# shellcheck source=test/python/common.bash
source "$SOURCE/test/python/common.bash"
run_pytest -p substitute --pyargs scipy.sparse.linalg._eigen.{arpack.tests.test_arpack,tests.test_svds}
