// Reading the caller's arrays, as a ritz_layout describes them.
#pragma once

#include <limits>

#include "sparse/matrix/matrix.hpp"

namespace ritzpack::sparse {

class Layout {
public:
    // `allowed` are the flags that mean something to `function`, beside those of the indices.
    Layout(int flags, int allowed, const char *function) : flags_(flags) {
        if (const int stray = flags & ~(allowed | RITZ_FROM_ONE | RITZ_INDEX64))
            fail(RITZ_BAD_ARGUMENT, "the layout holds ", stray, ", which is no flag of ", function);
        if (has(RITZ_SYMMETRIC) && !has(RITZ_TRIANGLE | RITZ_PACKED_LOWER | RITZ_PACKED_UPPER))
            fail(RITZ_BAD_ARGUMENT, "the layout holds RITZ_SYMMETRIC, but no triangle for it to ",
                 "mirror; add RITZ_TRIANGLE, or for elements RITZ_PACKED_LOWER or "
                 "RITZ_PACKED_UPPER");
    }

    bool has(int flag) const { return (flags_ & flag) != 0; }
    Index first() const { return has(RITZ_FROM_ONE) ? 1 : 0; }

    // What an entry of a triangle stands for on the other side.
    template <Scalar T>
    T mirrored(T value) const {
        return has(RITZ_SYMMETRIC) ? value : conjugate(value);
    }

    // A complex symmetric triangle that is not declared so would be mirrored wrongly. It shows by a
    // diagonal that is not real even to half the digits.
    template <Scalar T>
    bool fits_diagonal(T value) const {
        const Real<T> noise = std::sqrt(std::numeric_limits<Real<T>>::epsilon());
        return has(RITZ_SYMMETRIC) ||
               std::abs(std::imag(value)) <= noise * std::abs(std::real(value));
    }

    // Entry k of an array of indices, as the caller wrote it.
    Index read(const void *array, Index k) const {
        return has(RITZ_INDEX64) ? static_cast<const std::int64_t *>(array)[k]
                                 : static_cast<const std::int32_t *>(array)[k];
    }

    // Checks the count + 1 offsets of an array such as row_starts, and gives the last one's reach.
    Index check_starts(const char *name, const void *starts, Index count) const {
        if (!starts) fail(RITZ_BAD_ARGUMENT, name, " is NULL");
        if (read(starts, 0) != first())
            fail(RITZ_BAD_ARGUMENT, name, " begins with ", read(starts, 0), ", not ", first(),
                 "; check RITZ_FROM_ONE and RITZ_INDEX64 in the layout");
        for (Index k = 1; k <= count; ++k)
            if (read(starts, k) < read(starts, k - 1))
                fail(RITZ_BAD_ARGUMENT, name, " falls from ", read(starts, k - 1), " to ",
                     read(starts, k), " at position ", k + first(),
                     "; it must not decrease (check RITZ_INDEX64 in the layout)");
        return read(starts, count) - first();
    }

private:
    int flags_;
};

constexpr int kFileFlags = RITZ_TRIANGLE | RITZ_RECTANGULAR | RITZ_TABLE | RITZ_TRIPLETS;

inline void check_order(Index n, const char *name = "n") {
    if (n < 1 || n > kLargestOrder)
        fail(RITZ_BAD_ARGUMENT, name, " is ", n, "; it must be from 1 to ", kLargestOrder);
}

// A handle for the matrix that make(T{}) gives, or for its error.
template <class Make>
ritz_matrix *new_matrix(int scalar, Make make) noexcept {
    auto *matrix = new (std::nothrow) ritz_matrix;
    if (!matrix) return matrix_without_memory();
    matrix->attempt([&] { with_scalar(scalar, [&](auto zero) { matrix->content = make(zero); }); });
    return matrix;
}

}  // namespace ritzpack::sparse
