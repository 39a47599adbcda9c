# What the scripts for the Python package share.
set -euo pipefail
# shellcheck source=test/support/test.bash
source "$SOURCE/test/support/test.bash"
python=$(setting PYTHON)
[ -n "$python" ] || skip "configure has found no Python with SciPy and pytest"
export PYTHONDONTWRITEBYTECODE=1

# run_pytest ARGUMENT...: on the package in the build tree
run_pytest() {
    PYTHONPATH=$BUILD/python:$SOURCE/test/python/clients \
        "$python" -m pytest --quiet -p no:cacheprovider "$@" | tee output.txt
    sed -nE 's/^([0-9]+) passed.*/\1 tests/p' output.txt
}
