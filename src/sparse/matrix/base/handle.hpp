// The boundary with C: exceptions become statuses, and a ritz_scalar becomes a type.
#pragma once

#include <algorithm>
#include <functional>
#include <new>
#include <string>
#include <variant>
#include <vector>

#include "platform/guest.hpp"
#include "sparse/matrix/base/basics.hpp"

namespace ritzpack::sparse {

// The alternatives are in the order of ritz_scalar.
template <template <class> class Of>
using AnyScalar =
    std::variant<Of<float>, Of<double>, Of<std::complex<float>>, Of<std::complex<double>>>;

template <Scalar T>
constexpr int kScalarOf = RITZ_REAL32 + 2 * is_complex<T> + std::is_same_v<Real<T>, double>;

// Calls act with a zero of the type that `scalar` names.
template <class Act>
void with_scalar(int scalar, Act act) {
    switch (scalar) {
    case RITZ_REAL32: return act(float{});
    case RITZ_REAL64: return act(double{});
    case RITZ_COMPLEX64: return act(std::complex<float>{});
    case RITZ_COMPLEX128: return act(std::complex<double>{});
    default:
        fail(RITZ_BAD_ARGUMENT, "the scalar type is ", scalar,
             "; use RITZ_REAL32, RITZ_REAL64, RITZ_COMPLEX64 or RITZ_COMPLEX128");
    }
}

constexpr const char *kOutOfMemory = "out of memory";

struct Handle {
    int status = RITZ_OK;
    std::string message;
    const Group *known_to = nullptr;  // all these processes have the same error

    void record(int code, const char *text) noexcept;
    void record_current_exception() noexcept;

    // Does the work, unless there is an error already, and keeps the error that it throws.
    template <class Work>
    int attempt(Work work) noexcept {
        if (status != RITZ_OK) return status;
        try {
            as_guest(std::ref(work));
        } catch (...) {
            record_current_exception();
        }
        return status;
    }
};

inline int status_of(const Handle *handle) { return handle ? handle->status : RITZ_OUT_OF_MEMORY; }

inline const char *message_of(const Handle *handle) {
    if (handle && !handle->message.empty()) return handle->message.c_str();
    return status_of(handle) == RITZ_OK ? "no error" : kOutOfMemory;
}

// A view of a block that the caller gave.
template <class T, class Void>
Block<T> checked_block(const char *name, Void *data, Index rows, Index columns, Index ld) {
    if (columns < 0) fail(RITZ_BAD_ARGUMENT, "the number of columns, ", columns, ", is negative");
    if (!data && columns > 0 && rows > 0) fail(RITZ_BAD_ARGUMENT, name, " is NULL");
    if (ld < rows)
        fail(RITZ_BAD_ARGUMENT, "the leading dimension of ", name, " is ", ld,
             "; it must be at least the number of rows, ", rows);
    return {static_cast<T *>(data), rows, columns, ld};
}

// The caller's input and output. If they share memory, x views a copy, so work in place is right.
template <Scalar T>
class Operands {
public:
    Operands(Index columns, const void *from, Index x_rows, Index ldx, void *to, Index y_rows,
             Index ldy)
        : x(checked_block<const T>("x", from, x_rows, columns, ldx)),
          y(checked_block<T>("y", to, y_rows, columns, ldy)) {
        if (std::min({columns, x_rows, y_rows}) == 0 || precedes(x, y) || precedes(y, x)) return;
        copy_.reserve(std::size_t(x_rows * columns));
        for (Index j = 0; j < columns; ++j) copy_.insert(copy_.end(), &x(0, j), &x(0, j) + x_rows);
        x = {copy_.data(), x_rows, columns, x_rows};
    }
    Operands(const Operands &) = delete;
    Operands &operator=(const Operands &) = delete;

    Block<const T> x;
    Block<T> y;

private:
    static bool precedes(Block<const T> one, Block<const T> other) {
        return std::less<>()(&one(one.rows - 1, one.columns - 1), other.data);
    }

    std::vector<T> copy_;
};

}  // namespace ritzpack::sparse
