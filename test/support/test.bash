# What the test scripts share. test/run starts them, and counts what they skip.

# skip_part REASON: the script goes on without one part. The reason names the part.
skip_part() { echo "skipped: $*"; }

# skip REASON: the script can test nothing.
skip() {
    skip_part "$@"
    exit 77
}

# setting NAME: what configure has found
setting() { sed -n "s/^$1 = //p" "${SOURCE:?}/config.mk"; }
