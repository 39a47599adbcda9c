#!/usr/bin/env bash
# igraph's centralities, embedding and communities are the same on both libraries.
# shellcheck source=test/arpack/clients/common.bash
source "$(dirname "$0")/common.bash"

pkg-config --exists igraph || fail "igraph is missing; tools/quickstart clients installs it"
read -ra cc <<<"$(sed -n 's/^CC = //p' "$SOURCE/config.mk")"
read -ra flags <<<"$(pkg-config --cflags --libs igraph)"
"${cc[@]}" "$SOURCE/test/arpack/clients/karate.c" "${flags[@]}" -o karate
need ./karate
agree 108 ./karate
