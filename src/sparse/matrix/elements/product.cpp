// Each thread owns a range of rows and passes over the elements that do not touch it. So only the
// elements on a border are read twice, and no colouring or atomic sum is needed.
#include "sparse/matrix/elements/product.hpp"

#include "sparse/matrix/base/threads.hpp"
#include "sparse/matrix/csr/csr.hpp"

namespace ritzpack::sparse {
namespace {

constexpr Index kPanel = 8;  // the sums of a row stay in registers

template <Scalar T>
struct Share {
    const Batch<T> &batch;
    const Numbering &numbering;
    ElementPart used;
    Index begin, end;  // rows
    Row *rows;         // room for the largest element
    T *gathered;       // and for kPanel of its vectors, interleaved

    bool owns(Row row) const { return row >= begin && row < end; }
};

template <Scalar T, int Width>
RITZ_SPARSE_KERNEL void add_panel(const Share<T> &share, Block<const T> x, Block<T> y) {
    Row *rows = share.rows;
    for (Index e = 0; e < share.batch.elements(); ++e) {
        const Element<T> element = share.batch[e];
        const Index size = element.size();
        bool touches = false;
        for (Index p = 0; p < size; ++p)
            touches |= share.owns(rows[p] = share.numbering.row(element.unknowns[p]));
        if (!touches) continue;
        for (Index p = 0; p < size; ++p)
            for (Index j = 0; j < Width; ++j)
                share.gathered[p * Width + j] =
                    rows[p] >= 0 && j < x.columns ? x(rows[p], j) : T(0);
        for (Index p = 0; p < size; ++p) {
            if (!share.owns(rows[p])) continue;
            T sums[Width] = {};
            for (Index q = 0; q < size; ++q) {
                T value = share.used == ElementPart::kWhole ? element.values(p, q)
                                                            : conjugate(element.values(q, p));
                if (share.used == ElementPart::kHermitian)
                    value = value / Real<T>(2) + element.values(p, q) / Real<T>(2);
#pragma omp simd
                for (int j = 0; j < Width; ++j)
                    sums[j] += times(value, share.gathered[q * Width + j]);
            }
            for (Index j = 0; j < y.columns; ++j) y(rows[p], j) += sums[j];
        }
    }
}

}  // namespace

template <Scalar T>
void add_product(const Batch<T> &batch, const Numbering &numbering, Block<const T> x, Block<T> y,
                 ElementPart used) {
    constexpr Index kPadding = 32;  // keeps the threads' scratch on different cache lines
    const Index room = batch.largest() + kPadding, threads = threads_at_hand();
    std::vector<Row> rows(std::size_t(room * threads));
    std::vector<T> gathered(std::size_t(room * threads * kPanel));
    in_parallel(batch.entries() * x.columns, [&](Index part, Index parts) {
        const Share<T> share{batch,
                             numbering,
                             used,
                             y.rows * part / parts,
                             y.rows * (part + 1) / parts,
                             rows.data() + part * room,
                             gathered.data() + part * room * kPanel};
        for (Index first = 0; first < x.columns; first += kPanel) {
            const Index width = std::min(kPanel, x.columns - first);
            const Block<const T> from{&x(0, first), x.rows, width, x.ld};
            const Block<T> to{&y(0, first), y.rows, width, y.ld};
            if (width == 1)
                add_panel<T, 1>(share, from, to);
            else
                add_panel<T, kPanel>(share, from, to);
        }
    });
}

#define INSTANTIATE(T)                                                                       \
    template void add_product(const Batch<T> &, const Numbering &, Block<const T>, Block<T>, \
                              ElementPart);
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
