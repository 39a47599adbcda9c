#include "sparse/precondition/panel.hpp"

#include <bit>

namespace ritzpack::sparse {
namespace {

// Rows that are turned from columns into a panel at a time, within the first cache.
constexpr Index kTileRows = 128;

// Added to each entry that is rounded to single precision. Sweeps on a localised vector would
// otherwise fill it with subnormal
// numbers, which are slow on many processors.
constexpr float kFloor = 0x1p-90F;

// Entries are taken in the sweep's direction, so that the row just written is needed last.
template <Scalar T, int Width, int Step>
RITZ_STREAMING_KERNEL void subtract_rows(const T *first, const T *second, Real<T> sign,
                                         const Csr<T> &matrix, const T *x, T *y, Sweep sweep) {
    const Index *starts = matrix.starts.data();
    const Row *indices = matrix.indices.data();
    const T *values = matrix.values.data();
    Index i = Step > 0 ? sweep.begin : sweep.end - 1;
    for (Index rows = sweep.end - sweep.begin; rows > 0; --rows, i += Step) {
        Lanes<T, Width> sums;
        if (first) sums.add(1, first + i * Width);
        if (second) sums.add(sign, second + i * Width);
        const Index length = starts[i + 1] - starts[i];
        const Index k = starts[i] + (Step > 0 || length == 0 ? 0 : length - 1);
        sums.template add_row<-1, Step>(indices + k, values + k, length, x);
        sums.store(y + i * Width);
    }
}

// Calls act(width), where the width is a compile-time constant.
template <Scalar T, class Act>
void with_width(Index width, Act act) {
    if (width == 1) return act(std::integral_constant<int, 1>());
    if constexpr (2 < kPerVector<T>)
        if (width == 2) return act(std::integral_constant<int, 2>());
    if constexpr (4 < kPerVector<T>)
        if (width == 4) return act(std::integral_constant<int, 4>());
    with_constant<kPanelParts>(width / kPerVector<T>, [&](auto parts) {
        act(std::integral_constant<int, parts * kPerVector<T>>());
    });
}

// Calls act(first row, rows) for each tile, on several threads unless the caller has them already.
template <class Act>
void for_tiles(Index rows, Index width, Act act) {
    in_parallel(rows * width, [&](Index part, Index parts) {
        const Index end = rows * (part + 1) / parts;
        for (Index i = rows * part / parts; i < end; i += kTileRows)
            act(i, std::min(kTileRows, end - i));
    });
}

template <Scalar T>
RITZ_SPARSE_KERNEL void transpose_tile(const T *x, Index stride, Block<T> y) {
    transpose(x, stride, y);
}

template <Scalar From, Scalar To>
RITZ_SPARSE_KERNEL void convert(const From *from, const double *scales, double factor, To *to,
                                Index rows) {
    constexpr Real<To> kAdded = sizeof(To) < sizeof(From) ? kFloor : 0;
#pragma omp simd
    for (Index i = 0; i < rows; ++i)
        to[i] = To(Wide<From>(from[i]) * (scales[i] * factor)) + kAdded;
}

template <Scalar T>
RITZ_SPARSE_KERNEL double largest_part(const T *x, const double *scales, Index rows) {
    double largest = 0;
#pragma omp simd reduction(max : largest)
    for (Index i = 0; i < rows; ++i) {
        const double size = scales[i] * (std::abs(std::real(x[i])) + std::abs(std::imag(x[i])));
        largest = size > largest ? size : largest;
    }
    return largest;
}

}  // namespace

template <Scalar T>
Rescaling::Rescaling(const std::vector<double> &of_rows, Block<const T> x) : Rescaling(of_rows) {
    in_parallel(x.rows * x.columns, [&](Index part, Index parts) {
        for (Index j = part; j < x.columns; j += parts) {
            const double largest = largest_part(x.data + j * x.ld, rows.data(), x.rows);
            at(columns, j) = largest == 0             ? HUGE_VAL
                             : std::isnormal(largest) ? std::ldexp(1, -std::ilogb(largest))
                                                      : 1;
        }
    });
}

template <Scalar T>
void Panel<T>::shape(Index rows, Index columns) {
    width_ = columns < kPerVector<T> ? Index(std::bit_ceil(std::size_t(columns)))
                                     : ((columns - 1) / kPerVector<T> + 1) * kPerVector<T>;
    data_ = aligned_room(storage_, rows * width_);
}

template <Scalar T>
template <Scalar U>
void Panel<T>::load(Block<const U> x, const Rescaling &scaling) {
    for_tiles(x.rows, width_, [&](Index first, Index rows) {
        alignas(kCacheLine) Real<T> storage[Lanes<T, kPanelColumns<T>>::kReals * kTileRows];
        T *tile = reinterpret_cast<T *>(storage);
        for (Index j = 0; j < width_; ++j) {
            const double factor = at(scaling.columns, j);
            if (j < x.columns && factor < HUGE_VAL)
                convert(&x(first, j), &at(scaling.rows, first), factor, tile + j * kTileRows, rows);
            else
                std::fill_n(tile + j * kTileRows, rows, T(0));
        }
        transpose_tile<T>(tile, kTileRows, {data_ + first * width_, width_, rows, width_});
    });
}

template <Scalar T>
template <Scalar U>
void Panel<T>::store(Block<U> y, const Rescaling &scaling) const {
    for_tiles(y.rows, width_, [&](Index first, Index rows) {
        alignas(kCacheLine) Real<T> storage[Lanes<T, kPanelColumns<T>>::kReals * kTileRows];
        T *tile = reinterpret_cast<T *>(storage);
        transpose_tile<T>(data_ + first * width_, width_, {tile, rows, y.columns, kTileRows});
        for (Index j = 0; j < y.columns; ++j)
            convert(tile + j * kTileRows, &at(scaling.rows, first), 1 / at(scaling.columns, j),
                    &y(first, j), rows);
    });
}

template <Scalar T>
void Panel<T>::subtract(Sum from, const Csr<T> &matrix, const Panel &x, Sweep sweep) {
    const T *first = from.first ? from.first->data_ : nullptr;
    const T *second = from.second ? from.second->data_ : nullptr;
    with_width<T>(width_, [&](auto width) {
        if (sweep.backward)
            subtract_rows<T, width, -1>(first, second, from.sign, matrix, x.data_, data_, sweep);
        else
            subtract_rows<T, width, 1>(first, second, from.sign, matrix, x.data_, data_, sweep);
    });
}

template <Scalar T>
void Panel<T>::assign(Index rows, const Panel &first, const Panel *second) {
    for_tiles(rows, width_, [&](Index row, Index count) {
        const T *one = first.data_ + row * width_;
        T *to = data_ + row * width_;
        if (!second) return void(std::copy_n(one, count * width_, to));
        const T *other = second->data_ + row * width_;
#pragma omp simd
        for (Index k = 0; k < count * width_; ++k) to[k] = one[k] + other[k];
    });
}

#define INSTANTIATE_COPIES(T, U)                                     \
    template void Panel<T>::load(Block<const U>, const Rescaling &); \
    template void Panel<T>::store(Block<U>, const Rescaling &) const;
#define INSTANTIATE(T)                                                          \
    template class Panel<T>;                                                    \
    template Rescaling::Rescaling(const std::vector<double> &, Block<const T>); \
    INSTANTIATE_COPIES(T, T)
RITZ_FOR_EACH_SCALAR(INSTANTIATE)
INSTANTIATE_COPIES(float, double)
INSTANTIATE_COPIES(std::complex<float>, std::complex<double>)

}  // namespace ritzpack::sparse
