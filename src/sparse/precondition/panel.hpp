// A few vectors stored row by row, and the one kernel that every smoother is made of.
#pragma once

#include <array>

#include "sparse/matrix/csr/algebra.hpp"
#include "sparse/matrix/csr/lanes.hpp"

namespace ritzpack::sparse {

// Vectors in a row of a panel. More would save little of the matrix's traffic, and cost memory.
constexpr int kPanelParts = 3;

template <Scalar T>
constexpr Index kPanelColumns = Index(kPanelParts) * kPerVector<T>;

// Rows begin to end - 1, in ascending order or, if `backward`, descending.
struct Sweep {
    Index begin, end;
    bool backward = false;
};

// Entry (i, j) of a block is multiplied by rows[i] * columns[j] on its way into a panel, and by
// rows[i] / columns[j] on its way out.
struct Rescaling {
    const std::vector<double> &rows;
    std::array<double, kPanelColumns<float>> columns{};

    explicit Rescaling(const std::vector<double> &of_rows) : rows(of_rows) { columns.fill(1); }

    // Brings each column's largest entry near 1, so that single precision has the range for it.
    template <Scalar T>
    Rescaling(const std::vector<double> &of_rows, Block<const T> x);
};

template <Scalar T>
class Panel {
public:
    Panel() = default;
    Panel(Panel &&) noexcept = default;
    Panel &operator=(Panel &&) noexcept = default;
    ~Panel() = default;

    // first + sign second, where a null panel is zero
    struct Sum {
        const Panel *first = nullptr, *second = nullptr;
        Real<T> sign = 1;
    };

    // Makes room for up to kPanelColumns columns. The entries are left undefined.
    void shape(Index rows, Index columns);

    // U is T, or the same in double precision.
    template <Scalar U>
    void load(Block<const U> x, const Rescaling &scaling);
    template <Scalar U>
    void store(Block<U> y, const Rescaling &scaling) const;

    // Row by row, this = from - matrix x. Any of them may be this panel itself: with x, that makes
    // it a triangular solve.
    void subtract(Sum from, const Csr<T> &matrix, const Panel &x, Sweep sweep);

    // this = first + second, or a copy of the first
    void assign(Index rows, const Panel &first, const Panel *second = nullptr);

private:
    std::vector<T> storage_;
    T *data_ = nullptr;
    Index width_ = 0;  // the columns, padded to a width that has a kernel
};

}  // namespace ritzpack::sparse
