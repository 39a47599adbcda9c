// How Fortran 77 passes handles and strings. Every argument comes by address, and each string's
// length follows the last argument.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <memory>
#include <new>
#include <string_view>

#include "ritzpack.h"

namespace ritzpack::fortran77 {

using Integer = std::int32_t;
using Length = std::size_t;

// The caller's INTEGER array holds the addresses themselves, so there is no table of handles. It is
// copied bytewise, because an INTEGER array need not be aligned as an address is.
template <class Object>
struct Handle {
    Object *object = nullptr;               // first, which the module ritzpack_sparse relies on
    const ritz_request *request = nullptr;  // a solver's open request
};
constexpr int kHandleLength = 4;  // RITZ_HANDLE in ritzpack.inc
static_assert(sizeof(Handle<void>) <= kHandleLength * sizeof(Integer));

template <class Object>
Handle<Object> load(const Integer *words) {
    Handle<Object> handle;
    std::memcpy(static_cast<void *>(&handle), words, sizeof handle);
    return handle;
}

inline void store(Integer *words, void *object, const ritz_request *request = nullptr) {
    const Handle<void> handle{object, request};
    std::fill_n(words, kHandleLength, 0);
    std::memcpy(words, &handle, sizeof handle);
}

inline ritz_solver *solver_in(const Integer *words) { return load<ritz_solver>(words).object; }

// The request that awaits its answer, or null.
inline const ritz_request *request_in(const Integer *words) {
    const auto [solver, request] = load<ritz_solver>(words);
    return ritz_status(solver) == RITZ_OK ? request : nullptr;
}

inline void solver_lacks_memory(const Integer *words) {
    ritz_report_failure(solver_in(words), RITZ_OUT_OF_MEMORY, "out of memory");
}

// Without the trailing blanks. Null when memory is out.
inline std::unique_ptr<char[]> c_string(const char *text, Length length) {
    while (length > 0 && text[length - 1] == ' ') --length;
    std::unique_ptr<char[]> copy(new (std::nothrow) char[length + 1]());
    if (copy) std::copy_n(text, length, copy.get());
    return copy;
}

// As Fortran assigns a string: cut off, or padded with blanks.
inline void assign(char *to, Length length, const char *from) {
    const Length used = std::string_view(from ? from : "").copy(to, length);
    std::fill(to + used, to + length, ' ');
}

inline std::int64_t from_zero(const Integer *i) { return std::int64_t{*i} - 1; }

inline Integer narrow(std::int64_t count) {
    return static_cast<Integer>(std::min<std::int64_t>(count, INT32_MAX));
}

}  // namespace ritzpack::fortran77
