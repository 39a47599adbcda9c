// How the products share their work among threads and instruction sets.
#pragma once

#include "platform/threads.hpp"
#include "sparse/matrix/base/basics.hpp"

// RITZ_SPARSE_KERNEL compiles a kernel for each level of x86-64, and the loader picks one. Clang
// cannot clone templates. RITZ_STREAMING_KERNEL leaves out AVX-512, for the kernels that wait for
// memory and work on vectors of 32 bytes at every level.
#if !defined(__x86_64__) || !defined(__GLIBC__) || defined(__clang__) || \
    defined(__SANITIZE_THREAD__)
#define RITZ_STREAMING_KERNEL
#define RITZ_SPARSE_KERNEL
#else
#define RITZ_STREAMING_KERNEL __attribute__((target_clones("arch=x86-64-v3", "default")))
#ifdef RITZ_WITHOUT_AVX512
#define RITZ_SPARSE_KERNEL RITZ_STREAMING_KERNEL
#else
#define RITZ_SPARSE_KERNEL \
    __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#endif
#endif

namespace ritzpack::sparse {

// a b, without the library's slow recovery of infinities from a complex NaN.
template <Scalar T>
[[gnu::always_inline]] inline T times(T a, T b) {
    if constexpr (is_complex<T>)
        return {a.real() * b.real() - a.imag() * b.imag(),
                a.real() * b.imag() + a.imag() * b.real()};
    else
        return a * b;
}

// About 30 microseconds of multiply-adds, which is several times the cost of waking a thread.
constexpr Index kWorkPerThread = 50000;

// Calls body(part, parts) on each of as many threads as `work` multiply-adds can keep busy.
template <class Body>
void in_parallel(Index work, Body body) {
    const Index parts = std::clamp<Index>(work / kWorkPerThread, 1, threads_at_hand());
    for_each_share(parts, [&](Index part) { body(part, parts); });
}

// Calls body(k) for k from 0 to count - 1, on a thread each if there are that many.
template <class Body>
void each_in_parallel(Index count, Body body) {
    in_parallel(count * kWorkPerThread, [&](Index part, Index parts) {
        for (Index k = part; k < count; k += parts) body(k);
    });
}

}  // namespace ritzpack::sparse
