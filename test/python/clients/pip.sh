#!/usr/bin/env bash
# pip builds the package from the release's archive, and from the last commit by its git URL. It
# then works with those sources gone. Each build takes about two minutes.
# shellcheck source=test/python/common.bash
source "$SOURCE/test/python/common.bash"
export MAKEFLAGS=''

# try REQUIREMENT
try() {
    rm -rf venv
    "$python" -m venv --system-site-packages venv
    venv/bin/pip install --quiet --no-index --no-build-isolation --no-cache-dir "$1"
    rm -rf sources
    if grep -r --text -l -F "$SOURCE/build" venv/lib/*/site-packages/ritzpack; then exit 1; fi
    venv/bin/python - <<END
import numpy, ritzpack, scipy.sparse
assert ritzpack.__file__.startswith("$PWD/venv") and ritzpack.__version__ == "$(setting VERSION)"
values = ritzpack.eigsh(scipy.sparse.diags(numpy.arange(1.0, 1001)), 3, sigma=0)[0]
assert numpy.allclose(values, [1, 2, 3], rtol=1e-13), values
assert all(line.split()[-1].startswith("$PWD/venv") for line in open("/proc/self/maps") if "libritz" in line)
END
}

make --silent -C "$SOURCE" dist BUILD="$PWD/sources"
try sources/ritzpack-*.tar.gz
if [ -e "$SOURCE/.git" ]; then
    git clone --quiet "$SOURCE" sources
    try "git+file://$PWD/sources"
else
    skip_part "the git URL, as these sources are no clone"
fi
