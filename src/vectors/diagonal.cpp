#include "vectors/diagonal.hpp"

#include "platform/threads.hpp"
#include "vectors/entries.hpp"

namespace ritzpack {

template <Scalar T>
Diagonal Diagonal::row_maxima(Vectors<T> x) {
    const View<T> in = entries(x);
    Diagonal maxima(x.rows, 0.0);
    for (Index j = 0; j < x.cols; ++j)
        for (Index i = 0; i < x.rows; ++i)
            maxima.entries_[i] = std::max<double>(maxima.entries_[i], std::abs(in(i, j)));
    return maxima;
}

template <Scalar T>
void Diagonal::multiply(int power, double factor, Vectors<T> x, Vectors<T> y) const {
    constexpr Index kEntriesForThreads = 50'000;  // fewer do not repay waking a thread
    const View<T> in = entries(x), out = entries(y);
    const double *d = entries_.data();
    const Index shares = x.rows * x.cols > kEntriesForThreads ? threads_at_hand() : 1;
    for_each_share(shares, [&](Index share) {
        const Index begin = x.rows * share / shares, end = x.rows * (share + 1) / shares;
        for (Index j = 0; j < x.cols; ++j) {
#pragma omp simd
            for (Index i = begin; i < end; ++i)
                out(i, j) = in(i, j) * RealOf<T>(power > 0 ? factor * d[i] : factor / d[i]);
        }
    });
}

template <Scalar T>
List<double> Diagonal::local_squares(int power, double factor, Vectors<T> x) const {
    const View<T> in = entries(x);
    List<double> squares(x.cols);
    for (Index j = 0; j < x.cols; ++j)
        for (Index i = 0; i < x.rows; ++i)
            squares[j] += std::norm(widen(in(i, j)) *
                                    (power > 0 ? factor * entries_[i] : factor / entries_[i]));
    return squares;
}

#define RITZ_INSTANTIATE(T)                                                      \
    template Diagonal Diagonal::row_maxima(Vectors<T>);                          \
    template void Diagonal::multiply(int, double, Vectors<T>, Vectors<T>) const; \
    template List<double> Diagonal::local_squares(int, double, Vectors<T>) const;
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
