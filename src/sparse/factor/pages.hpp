// Large arrays on huge pages. Faulting in small pages takes a quarter of a factorisation's time.
#pragma once

#include <sys/mman.h>

#include <new>

#include "sparse/basics.hpp"

namespace ritzpack::sparse {

template <class T>
class Pages {
public:
    Pages() = default;
    Pages(const Pages &) = delete;
    Pages &operator=(const Pages &) = delete;
    ~Pages() { release(); }

    // Room for `count` entries. What was there is lost if it has to grow.
    T *reserve(Index count) {
        const std::size_t bytes = std::size_t(count) * sizeof(T);
        if (bytes <= bytes_) return data_;
        release();
        void *start =
            mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        if (start == MAP_FAILED) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
        madvise(start, bytes, MADV_HUGEPAGE);
#endif
        bytes_ = bytes;
        return data_ = static_cast<T *>(start);
    }

private:
    void release() {
        if (data_) munmap(data_, bytes_);
        data_ = nullptr;
        bytes_ = 0;
    }

    T *data_ = nullptr;
    std::size_t bytes_ = 0;
};

}  // namespace ritzpack::sparse
