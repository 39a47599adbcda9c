// The matrix is read once for each panel of columns. A narrow panel is used where it lies. A wide
// one is interleaved first, and if the matrix is banded then only a window that moves along with
// the rows, so that the copy never leaves the cache.
#include "sparse/matrix/csr/product.hpp"

#include <bit>
#include <utility>

#include "sparse/matrix/csr/lanes.hpp"

namespace ritzpack::sparse {
namespace {

// Interleaving costs about as much as this many entries in each row and column.
constexpr Index kInterleaveFromLength = 2;

constexpr int kMostParts = 6;         // of a row of x: two sums of them fill the registers
constexpr int kWidestInPlace = 8;     // columns
constexpr Index kTileRows = 64;       // of results, which wait in the first cache
constexpr Index kWindowsInWhole = 4;  // a longer window gains nothing over a copy of all

struct Rows {
    Index begin, end;
};

// One of `parts` ranges of whole tiles with about equal numbers of entries.
template <Scalar T>
Rows share(const Csr<T> &matrix, Index part, Index parts) {
    const auto boundary = [&](Index p) -> Index {
        if (p == parts) return matrix.rows;
        const auto start = std::ranges::lower_bound(matrix.starts, matrix.entries() / parts * p);
        return (start - matrix.starts.begin()) / kTileRows * kTileRows;
    };
    return {boundary(part), boundary(part + 1)};
}

template <Scalar T, int Width>
RITZ_STREAMING_KERNEL void multiply_in_place(const Csr<T> &matrix, Rows rows, const T *x, Index ldx,
                                             T *y, Index ldy) {
    const Index *starts = matrix.starts.data();
    const Row *indices = matrix.indices.data();
    const T *values = matrix.values.data();
    for (Index i = rows.begin; i < rows.end; ++i) {
        fetch_ahead<1>(indices + starts[i], values + starts[i], starts[i + 1] - starts[i]);
        T sums[Width] = {};
        const auto add = [&](T * to, Index k) __attribute__((always_inline)) {
            const T *row = x + indices[k];
#pragma GCC unroll 8
            for (int j = 0; j < Width; ++j) to[j] += times(values[k], row[j * ldx]);
        };
        Index k = starts[i];
        if constexpr (Width <= 2) {  // a second sum hides the latency of the multiply-add
            T others[Width] = {};
            for (; k + 1 < starts[i + 1]; k += 2) add(sums, k), add(others, k + 1);
            for (int j = 0; j < Width; ++j) sums[j] += others[j];
        }
        for (; k < starts[i + 1]; ++k) add(sums, k);
#pragma GCC unroll 8
        for (int j = 0; j < Width; ++j) y[i + j * ldy] = sums[j];
    }
}

template <Scalar T>
void in_place(const Csr<T> &matrix, Block<const T> x, Block<T> y) {
    in_parallel((matrix.entries() + matrix.rows) * x.columns, [&](Index part, Index parts) {
        for (Index j = 0; j < x.columns; j += kWidestInPlace)
            with_constant<kWidestInPlace>(x.columns - j, [&](auto width) {
                multiply_in_place<T, width>(matrix, share(matrix, part, parts), &x(0, j), x.ld,
                                            &y(0, j), y.ld);
            });
    });
}

template <Scalar T>
RITZ_STREAMING_KERNEL void add_adjoint_rows(const Csr<T> &matrix, Rows rows, const T *x, T *y) {
    const Index *starts = matrix.starts.data();
    const Row *indices = matrix.indices.data();
    const T *values = matrix.values.data();
    for (Index i = rows.begin; i < rows.end; ++i) {
        fetch_ahead<1>(indices + starts[i], values + starts[i], starts[i + 1] - starts[i]);
        const T weight = x[i];
#pragma GCC unroll 2
        for (Index k = starts[i], end = starts[i + 1]; k < end; ++k)
            y[indices[k]] += times(conjugate(values[k]), weight);
    }
}

// The rows of x that a row of the matrix may be expected to need: those near its diagonal.
struct Band {
    double slope;
    Index reach, columns;

    // Beyond the farthest of some rows. Even steps between those might follow a grid's.
    template <Scalar T>
    explicit Band(const Csr<T> &matrix)
        : slope(double(matrix.columns) / double(matrix.rows)), reach(0), columns(matrix.columns) {
        constexpr Index kSamples = 48, kPrime = 1009;
        for (Index s = 1; s <= kSamples; ++s) {
            const Index i = matrix.rows * (s * s * s % kPrime) / kPrime;
            const Index begin = matrix.starts.data()[i], end = matrix.starts.data()[i + 1];
            if (begin == end) continue;
            const Row *row = matrix.indices.data();
            reach = std::max({reach, diagonal(i) - row[begin], row[end - 1] - diagonal(i)});
        }
        reach += reach / 8;
    }

    Index diagonal(Index i) const { return Index(slope * double(i)); }
    Rows around(Rows rows) const {
        return {std::max<Index>(diagonal(rows.begin) - reach, 0),
                std::min(diagonal(rows.end) + reach + 1, columns)};
    }
    Index window() const {
        return Index(std::bit_ceil(std::size_t(diagonal(kTileRows) + 2 * reach + 3)));
    }
};

// Row i of x lies at row i & mask of `data`, which is `width` wide.
template <Scalar T>
struct Interleaved {
    T *data;
    Index width;
    Row mask;
};

// The last column stands in for those that fill up a vector.
template <Scalar T>
RITZ_STREAMING_KERNEL void interleave(Block<const T> x, Rows rows, Interleaved<T> to) {
    constexpr int kEach = kPerVector<T>;
    for (Index first = rows.begin; first < rows.end; first += kTileRows)
        for (Index j = 0; j < to.width; j += kEach) {
            const T *columns[kEach];
            for (int l = 0; l < kEach; ++l) columns[l] = &x(0, std::min(j + l, x.columns - 1));
            for (Index i = first; i < std::min(first + kTileRows, rows.end); ++i) {
                T part[kEach];
#pragma GCC unroll 8
                for (int l = 0; l < kEach; ++l) part[l] = columns[l][i];
                std::memcpy(to.data + (i & to.mask) * to.width + j, part, sizeof(part));
            }
        }
}

// Asks memory for some rows of a block, a few cache lines at a time.
class Lookahead {
public:
    template <class T>
    Lookahead(Block<T> block, Rows rows)
        : column_(reinterpret_cast<const char *>(block.data + rows.begin)),
          stride_(block.ld * Index(sizeof(T))),
          bytes_((rows.end - rows.begin) * Index(sizeof(T))),
          columns_(bytes_ > 0 ? block.columns : 0),
          pace_(((bytes_ + kCacheLine - 1) / kCacheLine * columns_ + kTileRows - 1) / kTileRows) {}

    [[gnu::always_inline]] void step() {
        for (Index line = 0; line < pace_ && columns_ > 0; ++line) {
            __builtin_prefetch(column_ + offset_, 0, 2);
            if ((offset_ += kCacheLine) < bytes_) continue;
            offset_ = 0;
            if (--columns_ > 0) column_ += stride_;
        }
    }

private:
    const char *column_;
    Index stride_, bytes_, columns_, pace_, offset_ = 0;
};

// One tile of rows. `held` are the rows of x in `packed`, and `coming` those that the next tile
// adds. A row that reaches beyond them takes x where it lies.
template <Scalar T, int Width>
RITZ_STREAMING_KERNEL void multiply_tile(const Csr<T> &matrix, Rows rows, Interleaved<T> packed,
                                         Rows held, Rows coming, Block<const T> x, Block<T> y) {
    alignas(kCacheLine) Real<T> storage[kTileRows * Lanes<T, Width>::kReals];
    T *tile = reinterpret_cast<T *>(storage);
    const Index *starts = matrix.starts.data();
    Lookahead next_x(x, coming), next_y(y, rows);
    for (Index i = rows.begin; i < rows.end; ++i) {
        next_x.step();
        next_y.step();
        const Index length = starts[i + 1] - starts[i];
        const Row *indices = matrix.indices.data() + starts[i];
        const T *values = matrix.values.data() + starts[i];
        T *result = tile + (i - rows.begin) * Width;
        if (length > 0 && (indices[0] < held.begin || indices[length - 1] >= held.end)) {
            for (Index j = 0; j < x.columns; ++j) {
                T sum = 0;
                for (Index k = 0; k < length; ++k) sum += times(values[k], x(indices[k], j));
                result[j] = sum;
            }
            continue;
        }
        Lanes<T, Width> sums;
        sums.template add_row<1, 1>(indices, values, length, packed.data, packed.mask);
        sums.store(result);
    }
    transpose<T>(tile, Width, {&y(rows.begin, 0), rows.end - rows.begin, y.columns, y.ld});
}

template <Scalar T, int Width>
void interleaved(const Csr<T> &matrix, const Band &band, Block<const T> x, Block<T> y,
                 std::vector<T> &scratch) {
    const Index window = band.window();
    const bool moving = kWindowsInWhole * window <= x.rows;
    T *room = aligned_room(scratch, Width * (moving ? window * threads_at_hand() : x.rows));
    if (!moving)
        in_parallel(x.rows * Width, [&](Index part, Index parts) {
            interleave<T>(x, {x.rows * part / parts, x.rows * (part + 1) / parts},
                          {room, Width, -1});
        });
    in_parallel(matrix.entries() * Width / kPerVector<T>, [&](Index part, Index parts) {
        const Interleaved<T> packed{moving ? room + part * window * Width : room, Width,
                                    moving ? Row(window - 1) : -1};
        const Rows own = share(matrix, part, parts);
        Rows held{0, moving ? 0 : x.rows}, coming{0, 0};
        for (Index first = own.begin; first < own.end; first += kTileRows) {
            const Rows rows{first, std::min(first + kTileRows, own.end)};
            if (moving) {
                const Index had = std::exchange(held, band.around(rows)).end;
                interleave(x, {std::max(had, held.begin), held.end}, packed);
                coming = {held.end, band.around({rows.end, rows.end + kTileRows}).end};
            }
            multiply_tile<T, Width>(matrix, rows, packed, held, coming, x, y);
        }
    });
}

}  // namespace

template <Scalar T>
void multiply(const Csr<T> &matrix, Block<const T> x, Block<T> y, std::vector<T> &scratch) {
    if (x.columns <= 2 ||
        matrix.entries() <= kInterleaveFromLength * (matrix.rows + matrix.columns))
        return in_place(matrix, x, y);
    const Band band(matrix);
    const Panels<T> panels(x.columns, kMostParts);
    for (Index panel = 0; panel < panels.count(); ++panel) {
        const Block<const T> some = panels.of(x, panel);
        with_constant<kMostParts>((some.columns - 1) / kPerVector<T> + 1, [&](auto parts) {
            interleaved<T, parts * kPerVector<T>>(matrix, band, some, panels.of(y, panel), scratch);
        });
    }
}

template <Scalar T>
void multiply_adjoint(const Csr<T> &matrix, Block<const T> x, Block<T> y, std::vector<T> &scratch) {
    constexpr Index kEntriesPerSum = 4;  // a thread with fewer would mostly clear and add its sums
    const Index work = std::max(kWorkPerThread, kEntriesPerSum * y.rows);
    const Index parts = std::clamp<Index>(matrix.entries() / work, 1, threads_at_hand());
    T *others = aligned_room(scratch, (parts - 1) * y.rows);
    for (Index j = 0; j < x.columns; ++j) {
        each_in_parallel(parts, [&](Index part) {
            T *sums = part == 0 ? &y(0, j) : others + (part - 1) * y.rows;
            std::fill_n(sums, y.rows, T(0));
            add_adjoint_rows(matrix, share(matrix, part, parts), &x(0, j), sums);
        });
        in_parallel((parts - 1) * y.rows, [&](Index piece, Index pieces) {
            const Rows own{y.rows * piece / pieces, y.rows * (piece + 1) / pieces};
            for (Index part = 1; part < parts; ++part)
                for (Index i = own.begin; i < own.end; ++i)
                    y(i, j) += others[(part - 1) * y.rows + i];
        });
    }
}

#define INSTANTIATE(T)                                                                  \
    template void multiply(const Csr<T> &, Block<const T>, Block<T>, std::vector<T> &); \
    template void multiply_adjoint(const Csr<T> &, Block<const T>, Block<T>, std::vector<T> &);
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
