#include "vectors/random.hpp"

#include <utility>

#include "dense/digest.hpp"
#include "platform/threads.hpp"
#include "vectors/entries.hpp"

namespace ritzpack {

template <Scalar T>
void Random::fill(View<T> x, Index first_row) {
    constexpr Index kDrawsForThreads = 100'000;            // fewer do not repay waking a thread
    constexpr std::uint64_t kGolden = 0x9e3779b97f4a7c15;  // SplitMix64's increment
    const std::uint64_t before = std::exchange(columns_, columns_ + std::uint64_t(x.cols));
    const OneThread alone(x.rows * x.cols <= kDrawsForThreads);
    for_each_share(x.cols, [&](Index j) {
        const std::uint64_t stream =
            scramble(scramble(seed_) + (before + std::uint64_t(j + 1)) * kGolden);
        for (Index i = 0; i < x.rows; ++i) {
            const std::uint64_t bits = scramble(stream + std::uint64_t(first_row + i) * kGolden);
            const Complex entry(std::int32_t(bits) + 0.5, std::int32_t(bits >> 32) + 0.5);
            x(i, j) = narrow<T>(entry * 0x1p-31);
        }
    });
}

template <Scalar T>
void Random::fill(Vectors<T> x, Index first_row) {
    fill(entries(x), first_row);
}

template <Scalar T>
void Random::flip_signs(Vectors<T> x, Vectors<T> z, Index first_row) {
    const View<T> in = entries(x), out = entries(z);
    fill(out, first_row);
    for (Index j = 0; j < z.cols; ++j)
        for (Index i = 0; i < z.rows; ++i) {
            const T entry = x.cols > 0 ? in(i, j) : T(1);
            out(i, j) = std::real(out(i, j)) < 0 ? -entry : entry;
        }
}

template <Scalar T>
VectorArray<T> sample_rows(Vectors<T> x, Index first_row, Index stride) {
    List<Index> rows;
    for (Index start = first_row / stride * stride; start < first_row + x.rows; start += stride) {
        const auto within = Index(scramble(std::uint64_t(start)) % std::uint64_t(stride));
        const Index row = start + within - first_row;
        if (0 <= row && row < x.rows) rows.push_back(row);
    }
    VectorArray<T> sample(rows.size(), x.cols);
    const View<T> in = entries(x), out = entries(sample);
    for (Index j = 0; j < x.cols; ++j)
        for (Index i = 0; i < sample.rows; ++i) out(i, j) = in(rows[i], j);
    return sample;
}

#define RITZ_INSTANTIATE(T)                                          \
    template void Random::fill(View<T>, Index);                      \
    template void Random::fill(Vectors<T>, Index);                   \
    template void Random::flip_signs(Vectors<T>, Vectors<T>, Index); \
    template VectorArray<T> sample_rows(Vectors<T>, Index, Index);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
