// A few vectors stored row by row, and the one kernel that every smoother is made of. An entry of
// the matrix then meets all the vectors in one cache line and one vector instruction.
#pragma once

#include "sparse/algebra.hpp"

namespace ritzpack::sparse {

constexpr Index kPanelColumns = 8;  // the sums of a row stay in registers

// Rows begin to end - 1, in ascending order or, if `backward`, descending.
struct Sweep {
    Index begin, end;
    bool backward = false;
};

template <Scalar T>
class Panel {
public:
    // Makes room for that many columns, but at most kPanelColumns. The entries are left undefined.
    void shape(Index rows, Index columns);

    // Copies x in or y out, with row i multiplied by scale[i].
    void load(Block<const T> x, const Reals<T> &scale);
    void store(Block<T> y, const Reals<T> &scale) const;

    // Row by row, this = from - matrix x, where a null `from` is zero. Either may be this panel
    // itself: with x, that makes it a triangular solve.
    void subtract(const Panel *from, const Csr<T> &matrix, const Panel &x, Sweep sweep);

private:
    std::vector<T> storage_;
    Index offset_ = 0;  // to the first cache line
    Index width_ = 0;   // the columns, padded to a width that has a kernel

    T *data() { return storage_.data() + offset_; }
    const T *data() const { return storage_.data() + offset_; }
};

// Panel number `index` of a block's columns.
template <class T>
Block<T> panel_of(Block<T> block, Index index) {
    const Index first = index * kPanelColumns;
    return {&block(0, first), block.rows, std::min(kPanelColumns, block.columns - first), block.ld};
}

inline Index count_panels(Index columns) { return (columns + kPanelColumns - 1) / kPanelColumns; }

}  // namespace ritzpack::sparse
