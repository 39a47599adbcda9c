// Small column-major matrices: View borrows its entries, as a span does, and Matrix owns them.
#pragma once

#include <algorithm>
#include <cassert>
#include <memory>
#include <new>
#include <stdexcept>
#include <utility>

#include "dense/list.hpp"
#include "platform/system.hpp"

namespace ritzpack {

struct TooLarge : std::runtime_error {
    using runtime_error::runtime_error;
};

template <Scalar T>
struct View {
    T *data = nullptr;
    Index rows = 0;
    Index cols = 0;
    Index ld = 1;

    T &operator()(Index i, Index j) const { return data[i + j * ld]; }
    T *column(Index j) const { return data + j * ld; }

    View part(Index row, Index col, Index height, Index width) const {
        assert(row >= 0 && height >= 0 && row + height <= rows);
        assert(col >= 0 && width >= 0 && col + width <= cols);
        return {height > 0 && width > 0 ? data + row + col * ld : data, height, width, ld};
    }
    View columns(Index first, Index count) const { return part(0, first, rows, count); }
    View left(Index count) const { return columns(0, count); }
    View from(Index first) const { return columns(first, cols - first); }
    View band(Index first, Index count) const { return part(first, 0, count, cols); }
};

template <Scalar T>
void fill(View<T> x, std::type_identity_t<T> value) {
    for (Index j = 0; j < x.cols; ++j) std::fill_n(x.column(j), x.rows, value);
}

// The blocks may overlap if `to` starts at an earlier column.
template <Scalar T>
void copy(View<T> from, View<T> to) {
    assert(from.rows == to.rows && from.cols == to.cols);
    if (from.data == to.data) return;
    for (Index j = 0; j < from.cols; ++j) std::copy_n(from.column(j), from.rows, to.column(j));
}

template <Scalar T>
class Matrix : public View<T> {
public:
    Matrix() = default;
    Matrix(Index height, Index width) : Matrix(height, width, std::max<Index>(height, 1)) {
        fill(*this, T(0));
    }
    explicit Matrix(View<T> other)
        : Matrix(other.rows, other.cols, std::max<Index>(other.rows, 1)) {
        copy(other, *this);
    }
    Matrix(Matrix &&other) noexcept { *this = std::move(other); }
    Matrix &operator=(Matrix &&other) noexcept {
        std::swap<View<T>>(*this, other);
        std::swap(storage_, other.storage_);
        return *this;
    }
    ~Matrix() = default;

    static Matrix identity(Index order) {
        Matrix result(order, order);
        for (Index i = 0; i < order; ++i) result(i, i) = 1;
        return result;
    }

    // Left unset, so that unused columns cost no memory. Columns lie an odd number of cache lines
    // apart, so that a row does not crowd into one cache set.
    static Matrix vectors(Index height, Index width) {
        constexpr Index kLine = kAlignment / sizeof(T);
        return Matrix(height, width, ((height + kLine - 1) / kLine | 1) * kLine);
    }

    // The same with no gaps between the columns.
    static Matrix close_vectors(Index height, Index width) {
        return Matrix(height, width, std::max<Index>(height, 1));
    }

    // Closes up the first `width` columns to ld == rows, and gives the pages behind them back.
    void pack(Index width) noexcept {
        const T *end = this->column(this->cols);
        for (Index j = 1; j<width &&this->ld> this->rows; ++j)
            std::copy_n(this->column(j), this->rows, this->data + j * this->rows);
        this->cols = width;
        this->ld = this->rows;
        advise(this->column(width), end, platform::Advice::kGiveBack);
    }

private:
    static constexpr Index kAlignment = 64;

    struct Free {
        void operator()(T *entries) const {
            operator delete(entries, std::align_val_t(kAlignment));
        }
    };

    Matrix(Index height, Index width, Index stride) {
        if (width > 0 && stride > std::numeric_limits<Index>::max() / Index(sizeof(T)) / width)
            throw std::bad_alloc();
        const auto bytes = static_cast<size_t>(stride * width) * sizeof(T);
        storage_.reset(static_cast<T *>(operator new(bytes, std::align_val_t(kAlignment))));
        View<T>::operator=({storage_.get(), height, width, stride});
        advise(this->data, this->column(width), platform::Advice::kHuge);
    }

    static void advise(T *begin, const T *end, platform::Advice advice) noexcept {
        platform::advise(begin, std::size_t(end - begin) * sizeof(T), advice);
    }

    std::unique_ptr<T, Free> storage_;
};

template <Scalar T>
Matrix<T> pick_columns(View<T> x, const List<Index> &positions) {
    Matrix<T> picked(x.rows, positions.size());
    for (Index j = 0; j < picked.cols; ++j) copy(x.columns(positions[j], 1), picked.columns(j, 1));
    return picked;
}

// Column j becomes the old column order[j], in place. `order` may name only the first few.
template <Scalar T>
void permute_columns(View<T> x, const List<Index> &order) noexcept {
    for (Index j = 0; j < order.size(); ++j) {
        Index source = order[j];
        while (source < j) source = order[source];  // where earlier swaps have put it
        if (source != j) std::swap_ranges(x.column(j), x.column(j) + x.rows, x.column(source));
    }
}

}  // namespace ritzpack
