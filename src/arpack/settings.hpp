// ARPACK's scalar arguments in words, and its codes.
#pragma once

#include <new>

#include "dense/list.hpp"

namespace ritzpack::arpack {

enum class Family { kSymmetric, kReal, kComplex };  // *saupd, the real *naupd, the complex *naupd

enum class Which {
    kLargestMagnitude,
    kSmallestMagnitude,
    kLargestReal,
    kSmallestReal,
    kLargestImaginary,
    kSmallestImaginary,
    kBothEnds,
    kUnknown
};

enum Mode { kRegular = 1, kInverse, kShiftInvert, kBuckling, kCayley };

// The values of ido.
enum class Request : std::int8_t {
    kStart = 0,
    kImage = -1,   // y = OP x
    kProduct = 1,  // y = OP x, with B x supplied
    kMass = 2,     // y = B x
    kShifts = 3,
    kDone = 99
};

// The values of info that the iteration gives. Those for bad arguments are in checks.cpp.
enum Info {
    kSuccess = 0,
    kLimitReached = 1,
    kLapackFailed = -8,
    kZeroStart = -9,
    kNoBasis = -9999
};

// Ends the iteration with this code and no result.
struct Stop {
    Info info;
};

// For use within a handler. ARPACK has no code for a lack of memory.
inline Info info_of_exception() noexcept {
    try {
        throw;
    } catch (const Stop &stop) {
        return stop.info;
    } catch (const std::bad_alloc &) {
        return kNoBasis;
    } catch (...) {
        return kLapackFailed;
    }
}

// Places in iparam, counted from 0.
enum Parameter {
    kOwnShifts = 0,
    kCycles = 2,
    kConverged = 4,
    kMode = 6,
    kShiftCount,
    kProducts,
    kMassProducts,
    kSecondPasses
};

struct Settings {
    Family family;
    char bmat;
    Which which;
    Index n, nev, ncv, ldv, lworkl;
    int mode;
    int own_shifts;  // 1, or 0 if the caller gives them
    int limit;       // of restarts
    double tol;
    double epsilon;

    bool symmetric() const { return family == Family::kSymmetric; }
    bool weighted() const { return bmat == 'G'; }
    bool transformed() const { return mode >= kShiftInvert; }

    // The eigenvalue that OP has on the null space of a singular B.
    double null_value() const { return mode == kCayley ? 1 : 0; }
};

}  // namespace ritzpack::arpack
