// Blocks of long vectors: this process's rows of some columns. Vectors borrows them, and
// VectorArray owns them. Their entries are hidden, so all work on them goes through the kernels of
// this folder.
#pragma once

#include "dense/block.hpp"

namespace ritzpack {

template <Scalar T>
class Vectors {
public:
    Index rows = 0;
    Index cols = 0;

    Vectors() = default;
    // Columns that a host holds, `stride` entries apart.
    Vectors(const void *address, Index height, Index width, Index stride)
        : rows(height),
          cols(width),
          data_(static_cast<T *>(const_cast<void *>(address))),
          ld_(stride) {}

    Vectors columns(Index first, Index count) const {
        return Vectors(view().columns(first, count));
    }
    Vectors column(Index j) const { return columns(j, 1); }
    Vectors left(Index count) const { return columns(0, count); }
    Vectors from(Index first) const { return columns(first, cols - first); }
    Vectors band(Index first, Index count) const { return Vectors(view().band(first, count)); }

    // Of columns that are stacks of `count` equal blocks: one block of each, and all blocks side by
    // side. For the second there must be no gaps between the columns.
    Vectors block(Index k, Index count) const { return band(k * (rows / count), rows / count); }
    Vectors unstacked(Index count) const {
        assert(rows == 0 || ld_ == rows);
        return Vectors(data_, rows / count, cols * count, std::max<Index>(rows / count, 1));
    }

    // For showing them to a host.
    void *address() const { return data_; }
    Index stride() const { return ld_; }

protected:
    explicit Vectors(View<T> x) : Vectors(x.data, x.rows, x.cols, x.ld) {}

private:
    template <Scalar U>
    friend View<U> entries(Vectors<U> x);  // in vectors/entries.hpp

    View<T> view() const { return {data_, rows, cols, ld_}; }

    T *data_ = nullptr;
    Index ld_ = 1;
};

// The entries start unset, and columns cost no memory until they are written.
template <Scalar T>
class VectorArray : public Vectors<T> {
public:
    VectorArray() = default;
    VectorArray(Index height, Index width, bool has_gaps = true)
        : storage_(has_gaps ? Matrix<T>::vectors(height, width)
                            : Matrix<T>::close_vectors(height, width)) {
        show_all();
    }
    VectorArray(VectorArray &&other) noexcept { *this = std::move(other); }
    VectorArray &operator=(VectorArray &&other) noexcept {
        std::swap<Vectors<T>>(*this, other);
        storage_ = std::move(other.storage_);
        return *this;
    }
    ~VectorArray() = default;

    // Closes up the first `width` columns, and frees the others.
    void pack(Index width) noexcept {
        storage_.pack(width);
        show_all();
    }

private:
    void show_all() noexcept {
        Vectors<T>::operator=({storage_.data, storage_.rows, storage_.cols, storage_.ld});
    }

    Matrix<T> storage_;
};

}  // namespace ritzpack
