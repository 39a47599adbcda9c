#include "arpack/checks.hpp"

#include <limits>

namespace ritzpack::arpack {
namespace {

struct Fault {
    bool found;
    int code;
};

int first_of(std::initializer_list<Fault> faults) {
    for (const Fault &fault : faults)
        if (fault.found) return fault.code;
    return 0;
}

// What can be wrong with the arguments that *aupd and *eupd share. The order in which the routines
// look for these decides the code when there are several, and it differs between them.
struct Faults {
    Fault n, nev, ncv, which, bmat, lworkl, mode, regular_with_b, both_ends;

    Faults(const Settings &s, bool extracting) {
        const bool real = s.family == Family::kReal;
        const Index spare = real || (extracting && !s.symmetric()) ? 2 : 1;
        const Index columns = s.symmetric() ? s.ncv + 8 : 3 * s.ncv + (real ? 6 : 5 - extracting);
        const int modes = s.symmetric() ? kCayley : real ? kBuckling : kShiftInvert;
        n = {s.n <= 0, -1};
        nev = {s.nev <= 0, -2};
        ncv = {s.ncv < s.nev + spare || s.ncv > s.n, -3};
        which = {s.which == Which::kUnknown, -5};
        bmat = {s.bmat != 'I' && s.bmat != 'G', -6};
        lworkl = {double(s.lworkl) < double(s.ncv) * double(columns), -7};
        mode = {s.mode < kRegular || s.mode > modes, -10};
        regular_with_b = {s.mode == kRegular && s.weighted(), -11};
        both_ends = {s.nev == 1 && s.which == Which::kBothEnds, extracting ? -12 : -13};
    }
};

}  // namespace

Which read_which(Family family, const char *letters) {
    const bool symmetric = family == Family::kSymmetric;
    const bool large = letters[0] == 'L';
    if (symmetric && letters[0] == 'B' && letters[1] == 'E') return Which::kBothEnds;
    if (!large && letters[0] != 'S') return Which::kUnknown;
    if (letters[1] == 'M') return large ? Which::kLargestMagnitude : Which::kSmallestMagnitude;
    if (letters[1] == (symmetric ? 'A' : 'R'))
        return large ? Which::kLargestReal : Which::kSmallestReal;
    if (letters[1] == 'I' && !symmetric)
        return large ? Which::kLargestImaginary : Which::kSmallestImaginary;
    return Which::kUnknown;
}

int check_iteration(const Settings &s) {
    const Faults f(s, false);
    const Fault limit{s.limit <= 0, -4};
    const Fault shifts{s.family != Family::kComplex && s.own_shifts != 0 && s.own_shifts != 1, -12};
    // ipntr must be able to point at the last third of workd.
    const Fault rows{s.ldv < s.n || 2 * s.n >= std::numeric_limits<int>::max(), f.n.code};
    if (s.symmetric())
        return first_of({f.mode, f.regular_with_b, shifts, f.both_ends, f.lworkl, f.bmat, f.which,
                         limit, f.n, f.nev, f.ncv, rows});
    return first_of({f.n, f.nev, f.ncv, limit, f.which, f.bmat, f.lworkl, f.mode, f.regular_with_b,
                     shifts, rows});
}

int check_extraction(const Settings &s, const Output &output, Index count) {
    const Faults f(s, true);
    const bool known = output.howmny == 'A' || output.howmny == 'P' || output.howmny == 'S';
    const bool unknown = output.vectors && !known;
    const bool selected = output.howmny == 'S';
    const Fault none{count <= 0, -14};
    const Fault too_many{count > s.nev + (s.family == Family::kReal), count_mismatch(s)};
    const Fault rows{s.ldv < s.n || (output.vectors && output.ldz < s.n), f.n.code};
    if (!s.symmetric())
        return first_of({f.mode,
                         f.regular_with_b,
                         none,
                         f.n,
                         f.nev,
                         f.ncv,
                         f.which,
                         f.bmat,
                         f.lworkl,
                         {unknown, -13},
                         {selected, -12},
                         too_many,
                         rows});
    if (count == 0) return 0;
    return first_of({f.both_ends,
                     f.regular_with_b,
                     f.mode,
                     {f.lworkl.found && output.vectors, -7},
                     {selected && output.vectors, -16},
                     {unknown, -15},
                     f.bmat,
                     f.which,
                     f.ncv,
                     f.nev,
                     f.n,
                     none,
                     f.lworkl,
                     too_many,
                     rows});
}

}  // namespace ritzpack::arpack
