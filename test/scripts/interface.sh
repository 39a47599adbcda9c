#!/usr/bin/env bash
# Holds the libraries and the command to test/interface.txt, the record of all that programs may rely
# on. A line may be added there, but never changed or removed.
set -euo pipefail
# shellcheck source=test/support/test.bash
source "$SOURCE/test/support/test.bash"
include=$SOURCE/include
ritz=$BUILD/bin/ritz
read -ra cc <<<"$(setting CC)"
record=$SOURCE/test/interface.txt
libraries=(-L"$BUILD/lib" "-Wl,-rpath,$BUILD/lib")
export LC_ALL=C
is_built() { [ -e "$BUILD/lib/lib$1.so" ]; }
is_built ritzpack || { echo "libritzpack is not built" && exit 1; }
if is_built ritzpack_sparse; then libraries+=(-DSPARSE -lritzpack_sparse); fi

# leave_out PATTERN REASON: these lines of the record are about something that is not built.
cp "$record" expected.txt
leave_out() {
    sed -i -E "/$1/d" expected.txt
    skip_part "$2"
}
is_built ritzpack_sparse || leave_out '^(symbol ritzpack_sparse|(option|choice) pencil) ' \
    "the symbols and options of libritzpack_sparse, which is not built"
is_built ritzpack_mpi || leave_out '^symbol ritzpack_mpi ' \
    "the symbols of libritzpack_mpi, which is not built"
[ -x "$ritz" ] || leave_out '^(flag|key) ' "the flags and JSON keys of ritz, which is not built"

"${cc[@]}" -E -P "$include/ritzpack_mpi.h" | tr -s ' \n' ' ' |
    sed -E 's/__attribute__\(\(visibility\("default"\)\)\) //g' >headers.i

symbols() {
    for name in ritzpack ritzpack_sparse ritzpack_mpi; do
        is_built $name || continue
        nm -D --defined-only "$BUILD/lib/lib$name.so" | awk -v name="$name" '{ print "symbol", name, $3 }'
    done
}

# Without the names of the arguments
prototypes() {
    tr ';' '\n' <headers.i | grep -E 'ritz_[a-z0-9_]+\)?\(' |
        sed -E 's/^ //; s/([ *])[a-z_0-9]+(,|\)$)/\1\2/g; s/ (,|\))/\1/g; s/^/function /'
}

members() { grep -oE "struct $1 \{[^}]*" headers.i | grep -oE '[a-z_]+(\[[0-9]\])?;' | sed 's/[[;].*//'; }

constants_layouts_and_options() {
    {
        cat <<'END'
#include <ritzpack_sparse.h>
#include <stddef.h>
#include <stdio.h>
#include <string.h>
#define MEMBER(s, m) printf("member %s.%s at %d size %d\n", #s, #m, (int)offsetof(s, m), (int)sizeof(((s *)0)->m));
static void options(const char *owner, const ritz_option *(*at)(int64_t)) {
    for (int i = 0; at(i); ++i) {
        char choices[999];
        printf("option %s %s %s default '%s'\n", owner, at(i)->name, at(i)->type, at(i)->initial);
        if (strcmp(at(i)->type, "choice") != 0) continue;
        for (char *one = strtok(strcpy(choices, at(i)->range), "|"); one; one = strtok(0, "|"))
            printf("choice %s %s %s\n", owner, at(i)->name, one);
    }
}
int main(void) {
    int major = -1, minor = -1;
    sscanf(ritz_version(), "%d.%d", &major, &minor);
    if (major != RITZ_VERSION_MAJOR || minor != RITZ_VERSION_MINOR) puts("the header has another version");
    options("solver", ritz_option_at);
#ifdef SPARSE
    options("pencil", ritz_pencil_option_at);
#endif
END
        grep -oE '\bRITZ_[A-Z0-9_]+' headers.i | sed 's/.*/printf("constant & %d\\n", &);/'
        for type in ritz_request ritz_option; do members $type | sed "s/.*/MEMBER($type, &)/"; done
        echo '}'
    } >list.c
    "${cc[@]}" -I"$include" list.c -o list "${libraries[@]}" -lritzpack
    ./list
}

keys() {
    "$ritz" "$@" --json | python3 -c '
import json, sys
for key, value in json.load(sys.stdin).items():
    kind = {int: "number", float: "number", str: "text", list: "list", dict: "object"}[type(value)]
    print("key", sys.argv[1], key, kind)
    for inner in value if kind == "object" else []:
        print("key", sys.argv[1], key + "." + inner)' "$1"
}

command_line() {
    for verb in solve polynomial svd count info; do
        "$ritz" $verb --help | grep -oE '^ +(-[a-z],)?--[a-z-]+' | sed "s/.*--/flag $verb --/"
    done
    printf '%s\n' '%%MatrixMarket matrix coordinate real general' '2 2 2' '1 1 1' '2 2 2' >two.mtx
    sed '2s/.*/2 2 3\n1 2 1/' two.mtx >general.mtx
    keys solve general.mtx --form both
    keys solve two.mtx --interval 0,3
    { echo '%%MatrixMarket matrix coordinate real general'; echo 99 99 99; seq 99 | sed 's/.*/& & &/'; } >long.mtx
    keys solve long.mtx --matrix-free --method lanczos --max-steps 9 --estimates on 2>/dev/null || true
    keys count two.mtx --interval 0,3
    keys polynomial two.mtx two.mtx two.mtx
    keys info two.mtx
    keys svd general.mtx
    printf '%s\n' '7,1,7,1,1.5' '7,2,7,2,2.5' >labelled.mtx
    keys solve labelled.mtx --hertz --participation
    keys polynomial two.mtx two.mtx two.mtx --hertz
    keys info labelled.mtx
    printf '%s\n' '1.5 2.5' >row.txt
    keys info row.txt
    printf '%s\n' 'DMIG,K,0,6,1' 'DMIG,M,0,6,1' >several.pch
    keys info several.pch
}

{
    symbols
    prototypes
    constants_layouts_and_options
    if [ -x "$ritz" ]; then command_line; fi
} | sort -u >offered.txt
[ -z "${RITZ_RECORD:-}" ] || sort -u -o "$record" offered.txt "$record"

echo "Nothing on record is gone or changed"
if comm -23 expected.txt offered.txt | grep .; then exit 1; fi
echo "Nothing is offered that is not on record; RITZ_RECORD=1 adds it"
if comm -13 "$record" offered.txt | grep .; then exit 1; fi

echo "The manual has every option of the pencil"
awk '$1 == "option" && $2 == "pencil" { print $3 }' offered.txt | while read -r name; do
    grep -q "^| \`$name\` |" "$SOURCE/docs/options.md" || { echo "$name is missing" && exit 1; }
done
