// Processes that share a solve each decompose the same small matrices, and must get the same bits:
// an eigenvector's sign, or the order of two equal values, hangs on the last one. So every result
// of LAPACK passes through `agree`, where the processes compare it or take one process's.
#pragma once

#include <cstring>

#include "dense/block.hpp"

namespace ritzpack {

class Agreement {
public:
    virtual void agree(List<std::byte> &result) = 0;

    // Products, which do not pass through it, must then round alike on any processor.
    bool wants_portable_products = false;

    // That of the solve which this thread is advancing, or null.
    static Agreement *&current() {
        thread_local Agreement *agreement = nullptr;
        return agreement;
    }
    static bool products_are_portable() { return current() && current()->wants_portable_products; }

protected:
    ~Agreement() = default;
};

// Makes an agreement the current one while it lives.
class AgreementScope {
public:
    explicit AgreementScope(Agreement &agreement)
        : outer_(std::exchange(Agreement::current(), &agreement)) {}
    AgreementScope(const AgreementScope &) = delete;
    AgreementScope &operator=(const AgreementScope &) = delete;
    ~AgreementScope() { Agreement::current() = outer_; }

private:
    Agreement *outer_;
};

// Calls visit(address, bytes) for each contiguous piece.
template <Scalar T, class Visit>
void each_piece(const View<T> &block, Visit visit) {
    for (Index j = 0; j < block.cols; ++j) visit(block.column(j), size_t(block.rows) * sizeof(T));
}
template <class T, class Visit>
void each_piece(List<T> &list, Visit visit) {
    if (!list.empty()) visit(list.data(), size_t(list.size()) * sizeof(T));
}
template <std::integral T, class Visit>
void each_piece(T &number, Visit visit) {
    visit(&number, sizeof number);
}

// The parts are blocks, lists or integers, whose sizes the arguments of the decomposition fix.
template <class... Parts>
void agree(Parts &...parts) {
    if (!Agreement::current()) return;
    List<std::byte> all;
    const auto pack = [&](void *piece, size_t bytes) {
        const auto *first = static_cast<const std::byte *>(piece);
        all.insert(all.end(), first, first + bytes);
    };
    (each_piece(parts, pack), ...);
    Agreement::current()->agree(all);
    const std::byte *next = all.data();
    const auto unpack = [&](void *piece, size_t bytes) {
        if (bytes > 0) std::memcpy(piece, std::exchange(next, next + bytes), bytes);
    };
    (each_piece(parts, unpack), ...);
}

}  // namespace ritzpack
