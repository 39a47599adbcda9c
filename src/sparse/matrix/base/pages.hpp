// Large arrays on huge pages. Touching fresh memory in pages of 4 KB costs more than filling it.
#pragma once

#include <vector>

#include "platform/system.hpp"
#include "sparse/matrix/base/threads.hpp"

namespace ritzpack::sparse {

inline void prefer_huge_pages(void *start, std::size_t bytes) {
    platform::advise(start, bytes, platform::Advice::kHuge);
}

// Writes to each page of the range, on all threads.
void touch_pages(void *start, std::size_t bytes);

template <class T>
void reserve_in_huge_pages(std::vector<T> &array, std::size_t count) {
    array.reserve(count);
    prefer_huge_pages(array.data(), count * sizeof(T));
}

// Touches the reserved pages up to `count` entries, on all threads. The system clears fresh
// pages on the thread that first touches them, and that takes longer than most uses of them.
template <class T>
void touch_room(std::vector<T> &array, std::size_t count) {
    if (count <= array.size() || count > array.capacity()) return;
    touch_pages(array.data() + array.size(), (count - array.size()) * sizeof(T));
}

// array.resize(count), for a large array
template <class T>
void grow(std::vector<T> &array, std::size_t count) {
    reserve_in_huge_pages(array, count);
    touch_room(array, count);
    array.resize(count);
}

// Workspace that takes memory only where it is touched.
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
        void *start = platform::map_pages(bytes);
        prefer_huge_pages(start, bytes);
        bytes_ = bytes;
        return data_ = static_cast<T *>(start);
    }

    // The content is lost, and the system has the pages of a large array back.
    void give_back() { platform::advise(data_, bytes_, platform::Advice::kGiveBack); }

    // The content is lost. The system takes the pages back if it needs them, and otherwise they
    // need not be cleared again for the next use.
    void lend() { platform::advise(data_, bytes_, platform::Advice::kLend); }

private:
    void release() {
        if (data_) platform::unmap_pages(data_, bytes_);
        data_ = nullptr;
        bytes_ = 0;
    }

    T *data_ = nullptr;
    std::size_t bytes_ = 0;
};

}  // namespace ritzpack::sparse
