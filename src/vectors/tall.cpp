#include "vectors/tall.hpp"

#include <atomic>

#include "dense/agreement.hpp"
#include "platform/threads.hpp"
#include "vectors/tiles.hpp"

namespace ritzpack {
namespace {

constexpr Index kWorkPerThread = 100'000;  // entries touched; less does not repay waking a thread
constexpr Index kPanelBytes = 192 << 10;   // of the narrow operand, which stays in the L2 cache
constexpr Index kLongestPanel = 1536;      // rows; long enough to stream from memory
constexpr Index kLongestShared = 4096;     // rows of a block that may be a copy on every process

// The rows, cut into panels and dealt to the threads in runs. Sums are taken share by share, so a
// result depends on the number of threads but not on their timing.
struct Panels {
    Index rows;
    Index height;
    Index shares;

    Panels(Index total, Index work_per_row, Index bytes_per_row) : rows(total) {
        constexpr Index kUnit = Tiles<double>::kRows;
        const Index fits = kPanelBytes / std::max<Index>(bytes_per_row, 1);
        height = std::clamp(std::min(fits, rows + kUnit) / kUnit * kUnit, 4 * kUnit, kLongestPanel);
        const Index useful = std::min(rows * work_per_row / kWorkPerThread, count());
        shares = is_portable() ? 1 : std::clamp<Index>(useful, 1, threads_at_hand());
    }
    bool is_portable() const {
        return rows <= kLongestShared && Agreement::products_are_portable();
    }
    Instructions instructions() const {
        return is_portable() ? Instructions::kBaseline : best_instructions();
    }
    Index count() const { return (rows + height - 1) / height; }

    // body(share, first row, number of rows) must not throw.
    template <class Body>
    void each(Body body) const {
        for_each_share(shares, [&](Index share) {
            for (Index p = count() * share / shares; p < count() * (share + 1) / shares; ++p)
                body(share, p * height, std::min(height, rows - p * height));
        });
    }
};

// A complex column is a real one of twice the length, so the real tiles serve all four types.
template <Scalar T>
constexpr Index kParts = kIsComplex<T> ? 2 : 1;

template <Scalar T>
View<RealOf<T>> as_real(View<T> x) {
    return {reinterpret_cast<RealOf<T> *>(x.data), kParts<T> * x.rows, x.cols, kParts<T> * x.ld};
}

template <Scalar T>
T times_i(T value) {
    if constexpr (kIsComplex<T>) return {-value.imag(), value.real()};
    return value;
}

// Without the library's check for infinities, which stops vectorisation.
template <Scalar T>
T times(T a, T b) {
    if constexpr (kIsComplex<T>) return a.real() * b + a.imag() * times_i(b);
    return a * b;
}

// w = v c, or w -= v c
template <Scalar T>
void multiply(View<T> v, View<T> c, View<T> w, bool subtracts) {
    assert(v.rows == w.rows && v.cols == c.rows && c.cols == w.cols);
    const Index width = kParts<T> * w.cols;
    Matrix<RealOf<T>> parts(width, c.rows);  // [Re c, Im c]^T
    for (Index j = 0; j < width; ++j)
        for (Index i = 0; i < c.rows; ++i) {
            const T entry = subtracts ? -c(i, j % c.cols) : c(i, j % c.cols);
            parts(j, i) = j < c.cols ? std::real(entry) : std::imag(entry);
        }

    const Panels panels(v.rows, (v.cols + w.cols) * (1 + width / 4), width * Index(sizeof(T)));
    const Matrix<T> buffers = Matrix<T>::vectors(panels.height, width * panels.shares);
    const auto tiles = Tiles<RealOf<T>>::choose(panels.instructions());
    panels.each([&](Index share, Index first, Index count) {
        const View<T> sums = buffers.part(0, share * width, count, width),
                      out = w.band(first, count);
        if constexpr (kIsComplex<T>) {
            tiles.product(as_real(v.band(first, count)), parts, as_real(sums), false,
                          as_real(sums));
            for (Index j = 0; j < w.cols; ++j) {
#pragma omp simd
                for (Index i = 0; i < count; ++i)
                    out(i, j) = (subtracts ? out(i, j) : T(0)) +
                                (sums(i, j) + times_i(sums(i, j + w.cols)));
            }
        } else {
            tiles.product(v.band(first, count), parts, subtracts ? out : sums, subtracts, out);
        }
    });
}

}  // namespace

template <Scalar T>
Matrix<T> local_inner(View<T> v, View<T> w) {
    assert(v.rows == w.rows);
    const Index width = kParts<T> * w.cols;
    const Panels panels(v.rows, (v.cols + w.cols) * (1 + width / 4), width * Index(sizeof(T)));
    const Matrix<RealOf<T>> sums(v.cols, width * panels.shares);
    const Matrix<T> buffers =
        Matrix<T>::vectors(panels.height, kIsComplex<T> ? width * panels.shares : 0);
    const auto work = Matrix<RealOf<T>>::vectors(
        kParts<T> * panels.height * Tiles<RealOf<T>>::work_per_row(width), panels.shares);
    const auto tiles = Tiles<RealOf<T>>::choose(panels.instructions());
    panels.each([&](Index share, Index first, Index count) {
        View<T> right = w.band(first, count);
        if constexpr (kIsComplex<T>) {  // Im(v^H w) = Re(v^H (-i w))
            const View<T> both = buffers.part(0, share * width, count, width);
            copy(right, both.left(w.cols));
            for (Index j = 0; j < w.cols; ++j)
                for (Index i = 0; i < count; ++i) both(i, j + w.cols) = -times_i(right(i, j));
            right = both;
        }
        tiles.add_inner(as_real(v.band(first, count)), as_real(right),
                        sums.columns(share * width, width), work.column(share));
    });

    Matrix<T> c(v.cols, w.cols);
    for (Index k = 0; k < sums.cols; ++k)
        for (Index i = 0; i < c.rows; ++i)
            c(i, k % w.cols) += k % width < w.cols ? T(sums(i, k)) : times_i(T(sums(i, k)));
    return c;
}

template <Scalar T>
List<Complex> local_dots(View<T> x, View<T> y) {
    assert(x.rows == y.rows && x.cols == y.cols);
    const Panels panels(x.rows, 2 * x.cols, 1);
    List<Complex> sums(x.cols * panels.shares);
    [[maybe_unused]] const auto tiles = Tiles<double>::choose(panels.instructions());
    panels.each([&](Index share, Index first, Index count) {
        for (Index j = 0; j < x.cols; ++j) {
            if constexpr (std::is_same_v<T, double>) {
                sums[share * x.cols + j] += tiles.dot(&x(first, j), &y(first, j), count);
                continue;
            }
            double real = 0;
            double imag = 0;
#pragma omp simd reduction(+ : real, imag) simdlen(8)
            for (Index i = first; i < first + count; ++i) {
                const double a = std::real(x(i, j));
                const double b = std::real(y(i, j));
                real += a * b;
                if constexpr (kIsComplex<T>) {
                    real += double(x(i, j).imag()) * y(i, j).imag();
                    imag += a * y(i, j).imag() - b * x(i, j).imag();
                }
            }
            sums[share * x.cols + j] += Complex(real, imag);
        }
    });
    for (Index k = x.cols; k < sums.size(); ++k) sums[k % x.cols] += sums[k];
    sums.resize(x.cols);
    return sums;
}

template <Scalar T>
void combine(View<T> v, View<T> c, View<T> w) {
    multiply(v, c, w, false);
}

template <Scalar T>
void subtract_product(View<T> v, View<T> c, View<T> w) {
    if (v.cols > 0) multiply(v, c, w, true);
}

template <Scalar T>
void blend(const List<Complex> &alpha, View<T> x, const List<Complex> &beta, View<T> y) {
    assert(x.rows == y.rows && x.cols == y.cols);
    Panels(x.rows, 2 * x.cols, 1).each([&](Index, Index first, Index count) {
        for (Index j = 0; j < x.cols; ++j) {
            const T a = narrow<T>(alpha[j]);
            const T b = narrow<T>(beta[j]);
            const T *in = &x(first, j);
            T *out = &y(first, j);
            // NOLINTNEXTLINE(bugprone-branch-clone): it does not look inside OpenMP loops
            if (b == T(0)) {
#pragma omp simd
                for (Index i = 0; i < count; ++i) out[i] = times(a, in[i]);
            } else {
#pragma omp simd
                for (Index i = 0; i < count; ++i) out[i] = times(a, in[i]) + times(b, out[i]);
            }
        }
    });
}

template <Scalar T>
Squares local_residuals(View<T> ax, const List<double> &values, View<T> bx) {
    using R = RealOf<T>;
    const Panels panels(kParts<T> * bx.rows, 2 * bx.cols, 1);
    const Matrix<double> sums(2 * bx.cols, panels.shares);
    panels.each([&](Index share, Index first, Index count) {
        for (Index j = 0; j < bx.cols; ++j) {
            const R *in = &as_real(ax)(first, j), value = R(values[j]);
            R *out = &as_real(bx)(first, j);
            double before = 0, after = 0;
#pragma omp simd reduction(+ : before, after) simdlen(4)
            for (Index i = 0; i < count; ++i) {
                before += double(out[i]) * out[i];
                out[i] = in[i] - value * out[i];
                after += double(out[i]) * out[i];
            }
            sums(2 * j, share) += before;
            sums(2 * j + 1, share) += after;
        }
    });
    Squares squares{List<Complex>(bx.cols), List<Complex>(bx.cols)};
    for (Index share = 0; share < panels.shares; ++share)
        for (Index j = 0; j < bx.cols; ++j) {
            squares.before[j] += sums(2 * j, share);
            squares.after[j] += sums(2 * j + 1, share);
        }
    return squares;
}

template <Scalar T>
void recur(double alpha, View<T> y, double beta, View<T> x, View<T> older, double weight,
           View<T> sum) {
    using R = RealOf<T>;
    Panels(kParts<T> * x.rows, 4 * x.cols, 1).each([&](Index, Index first, Index count) {
        for (Index j = 0; j < x.cols; ++j) {
            const R *product = &as_real(y)(first, j);
            const R *in = &as_real(x)(first, j);
            R *out = &as_real(older)(first, j);
#pragma omp simd
            for (Index i = 0; i < count; ++i)
                out[i] = R(alpha) * product[i] + R(beta) * in[i] - out[i];
            if (weight == 0) continue;
            R *total = &as_real(sum)(first, j);
#pragma omp simd
            for (Index i = 0; i < count; ++i) total[i] += R(weight) * out[i];
        }
    });
}

template <Scalar T>
bool all_finite(View<T> x) {
    const View<RealOf<T>> entries = as_real(x);
    const Panels panels(entries.rows, x.cols, 1);
    const auto tiles = Tiles<RealOf<T>>::choose();
    std::atomic<bool> finite = true;
    panels.each([&](Index, Index first, Index count) {
        for (Index j = 0; j < x.cols; ++j)
            if (!tiles.all_finite(&entries(first, j), count)) finite = false;
    });
    return finite;
}

#define RITZ_INSTANTIATE(T)                                                              \
    template Matrix<T> local_inner(View<T>, View<T>);                                    \
    template List<Complex> local_dots(View<T>, View<T>);                                 \
    template void combine(View<T>, View<T>, View<T>);                                    \
    template void subtract_product(View<T>, View<T>, View<T>);                           \
    template void blend(const List<Complex> &, View<T>, const List<Complex> &, View<T>); \
    template Squares local_residuals(View<T>, const List<double> &, View<T>);            \
    template void recur(double, View<T>, double, View<T>, View<T>, double, View<T>);     \
    template bool all_finite(View<T>);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
