#include "sparse/precondition/panel.hpp"

#include "sparse/threads.hpp"

namespace ritzpack::sparse {
namespace {

constexpr Index kCacheLine = 64;
constexpr Index kHalfPanel = kPanelColumns / 2;

// sums += value * row, on reals. The imaginary part of a complex value has sums of its own.
template <Scalar T, int Count>
[[gnu::always_inline]] inline void add_row(T value, const Real<T> *row, Real<T> (&sums)[2][Count]) {
#pragma omp simd simdlen(Count)
    for (int j = 0; j < Count; ++j) {
        sums[0][j] += std::real(value) * row[j];
        if constexpr (is_complex<T>) sums[1][j] += std::imag(value) * row[j];
    }
}

template <Scalar T, int Width>
RITZ_SPARSE_KERNEL void subtract_rows(const T *from, const Csr<T> &matrix, const T *x, T *y,
                                      Sweep sweep) {
    using R = Real<T>;
    constexpr int kReals = is_complex<T> ? 2 * Width : Width;
    static constexpr R kZeros[kReals] = {};
    const Index *starts = matrix.starts.data();
    const Row *indices = matrix.indices.data();
    const T *values = matrix.values.data();
    const auto row = [](const T *panel, Index i) {
        return reinterpret_cast<const R *>(panel + i * Width);
    };
    // Entries are taken in the sweep's direction, so that the row just written is needed last.
    const Index step = sweep.backward ? -1 : 1;
    Index i = sweep.backward ? sweep.end - 1 : sweep.begin;
    for (Index rows = sweep.end - sweep.begin; rows > 0; --rows, i += step) {
        R even[2][kReals] = {}, odd[2][kReals] = {};  // two sums hide the multiply-add's latency
        Index k = sweep.backward ? starts[i + 1] - 1 : starts[i], left = starts[i + 1] - starts[i];
        for (; left > 1; left -= 2, k += 2 * step) {
            add_row(values[k], row(x, indices[k]), even);
            add_row(values[k + step], row(x, indices[k + step]), odd);
        }
        if (left == 1) add_row(values[k], row(x, indices[k]), even);
        const R *first = from ? row(from, i) : kZeros;
        R *result = reinterpret_cast<R *>(y + i * Width);
#pragma omp simd simdlen(kReals)
        for (int j = 0; j < kReals; ++j) result[j] = first[j] - (even[0][j] + odd[0][j]);
        if constexpr (is_complex<T>)
            for (int j = 0; j < kReals; j += 2) {
                result[j] += even[1][j + 1] + odd[1][j + 1];
                result[j + 1] -= even[1][j] + odd[1][j];
            }
    }
}

// Calls act(i) for each row of a panel, on several threads unless the caller has them already.
template <class Act>
void for_rows(Index rows, Index width, Act act) {
    in_parallel(omp_in_parallel() ? 0 : rows * width, [&](Index part, Index parts) {
        for (Index i = rows * part / parts; i < rows * (part + 1) / parts; ++i) act(i);
    });
}

}  // namespace

template <Scalar T>
void Panel<T>::shape(Index rows, Index columns) {
    width_ = columns == 1 ? 1 : columns <= kHalfPanel ? kHalfPanel : kPanelColumns;
    const auto size = std::size_t(rows * width_ + kCacheLine);
    if (storage_.size() < size) storage_ = std::vector<T>(size);
    const auto past = Index(reinterpret_cast<std::uintptr_t>(storage_.data()) % kCacheLine);
    offset_ = (kCacheLine - past) / Index(sizeof(T));
}

template <Scalar T>
void Panel<T>::load(Block<const T> x, const Reals<T> &scale) {
    for_rows(x.rows, width_, [&](Index i) {
        T *row = data() + i * width_;
        for (Index j = 0; j < width_; ++j) row[j] = j < x.columns ? at(scale, i) * x(i, j) : T(0);
    });
}

template <Scalar T>
void Panel<T>::store(Block<T> y, const Reals<T> &scale) const {
    for_rows(y.rows, width_, [&](Index i) {
        const T *row = data() + i * width_;
        for (Index j = 0; j < y.columns; ++j) y(i, j) = at(scale, i) * row[j];
    });
}

template <Scalar T>
void Panel<T>::subtract(const Panel *from, const Csr<T> &matrix, const Panel &x, Sweep sweep) {
    const T *first = from ? from->data() : nullptr;
    if (width_ == 1)
        subtract_rows<T, 1>(first, matrix, x.data(), data(), sweep);
    else if (width_ == kHalfPanel)
        subtract_rows<T, kHalfPanel>(first, matrix, x.data(), data(), sweep);
    else
        subtract_rows<T, kPanelColumns>(first, matrix, x.data(), data(), sweep);
}

#define INSTANTIATE(T) template class Panel<T>;
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
