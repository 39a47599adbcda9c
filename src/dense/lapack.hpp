// The BLAS and LAPACK routines in use, each reached as lapack::name<T>(...) with arguments by
// value.
#pragma once

#include <stdexcept>
#include <string>
#include <string_view>
#include <tuple>

#include "dense/block.hpp"
#include "dense/lapack_int.hpp"
#include "platform/threads.hpp"

// Fortran passes everything by address, so one untyped prototype serves every routine with as many
// arguments. Each character argument adds its length at the end.
namespace ritzpack::lapack {

template <class Argument>
void *address(Argument &argument) {
    if constexpr (std::is_pointer_v<Argument>) return argument;
    return &argument;
}

template <class Argument>
auto fortran(Argument argument) {
    static_assert(!std::is_same_v<Argument, int *> || std::is_same_v<Int, int>);
    if constexpr (std::is_same_v<Argument, Index> || std::is_same_v<Argument, int>)
        return static_cast<Int>(argument);
    else
        return argument;
}

template <class Argument>
auto hidden_length() {
    if constexpr (std::is_same_v<Argument, char>)
        return std::tuple<size_t>(1);
    else
        return std::tuple<>();
}

// A routine's first integer is its order, or its number of rows.
template <class First, class... Rest>
Int order_of(First first, Rest... rest) {
    if constexpr (std::is_same_v<First, Int>)
        return first;
    else
        return order_of(rest...);
}

// A decomposition waits for its threads at every column. Below this order they save a tenth of its
// time, but double it when another program holds a core.
constexpr int least_threaded(std::string_view name) { return name == "gemm" ? 200 : 1000; }

template <class... Arguments>
void call_with(void (*routine)(), int threaded_from, Arguments... arguments) {
    const OneThread alone(order_of(arguments...) < threaded_from);
    std::apply(
        [&](auto... all) { reinterpret_cast<void (*)(decltype(all)...)>(routine)(all...); },
        std::tuple_cat(std::make_tuple(address(arguments)...), hidden_length<Arguments>()...));
}

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names
#define RITZ_ROUTINE(name, real_name, complex_name)                                              \
    extern "C" void s##real_name##_(), d##real_name##_(), c##complex_name##_(),                  \
        z##complex_name##_();                                                                    \
    template <Scalar T, class... Arguments>                                                      \
    void name(Arguments... arguments) {                                                          \
        constexpr void (*kRoutines[])() = {s##real_name##_, d##real_name##_, c##complex_name##_, \
                                           z##complex_name##_};                                  \
        call_with(kRoutines[kScalarCode<T> - RITZ_REAL32], least_threaded(#name),                \
                  fortran(arguments)...);                                                        \
    }
// NOLINTEND(bugprone-macro-parentheses)

RITZ_ROUTINE(gemm, gemm, gemm)
RITZ_ROUTINE(trsm, trsm, trsm)
RITZ_ROUTINE(heevd, syevd, heevd)
RITZ_ROUTINE(potrf, potrf, potrf)
RITZ_ROUTINE(gesv, gesv, gesv)
RITZ_ROUTINE(geqrf, geqrf, geqrf)
RITZ_ROUTINE(ungqr, orgqr, ungqr)
RITZ_ROUTINE(gesvd, gesvd, gesvd)
RITZ_ROUTINE(gesdd, gesdd, gesdd)
RITZ_ROUTINE(gees, gees, gees)
RITZ_ROUTINE(trexc, trexc, trexc)
RITZ_ROUTINE(trevc, trevc, trevc)
RITZ_ROUTINE(gges, gges, gges)
RITZ_ROUTINE(tgexc, tgexc, tgexc)

// The longest workspace has 2 n^2 + 6 n + 1 entries.
inline void demand_order(Index n) {
    constexpr Index kLargest = 32'000;
    if (sizeof(Int) == 4 && n > kLargest)
        throw TooLarge("a dense problem of order " + std::to_string(n) +
                       " is too large for LAPACK's 32-bit integers; ask for fewer pairs at a time");
}

// Calls routine(work, its length, info) twice: to learn the length, and to do the job.
template <Scalar T, class Routine>
void with_workspace(const char *name, Routine routine) {
    T wanted = 0;
    Int info = 0;
    routine(&wanted, -1, &info);
    // A float cannot hold a large length exactly, so it is rounded up.
    List<T> work(static_cast<Index>(1.001 * std::real(wanted)) + 1);
    routine(work.data(), static_cast<Int>(work.size()), &info);
    if (info != 0)
        throw std::runtime_error(std::string("LAPACK's ") + name + " gave " + std::to_string(info));
}

}  // namespace ritzpack::lapack
