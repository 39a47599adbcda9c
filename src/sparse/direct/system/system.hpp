// A - shift B or P(shift), in the form that MUMPS reads.
#pragma once

#include "sparse/direct/system/terms.hpp"

namespace ritzpack::sparse {

// Where the values lie: triplets, or else elements. Indices start at 1, and repeats add up.
// Each process holds the values of its own rows.
struct Pattern {
    Index order = 0;
    Partition parts;         // of the rows, before they are renumbered
    bool symmetric = false;  // equal to its plain transpose, and one entry of each pair is held
    std::vector<Row> rows, columns;
    std::vector<Row> element_starts, element_rows;

    Group &group() const { return parts.group(); }
    bool is_elemental() const { return !element_starts.empty(); }

    // Calls visit(row, column, k) for the k-th value. Rows and columns count from 0.
    template <class Visit>
    void for_each(Visit visit) const {
        std::size_t k = 0;
        for (; k < rows.size(); ++k)
            visit(std::size_t(rows[k] - 1), std::size_t(columns[k] - 1), k);
        for (std::size_t e = 1; e < element_starts.size(); ++e) {
            const Row *first = element_rows.data() + (element_starts[e - 1] - 1);
            const Row *end = element_rows.data() + (element_starts[e] - 1);
            for (const Row *j = first; j < end; ++j)
                for (const Row *i = symmetric ? j : first; i < end; ++i)
                    visit(std::size_t(*i - 1), std::size_t(*j - 1), k++);
        }
    }
};

template <Scalar F>
struct System {
    Pattern pattern;
    std::vector<F> values;
    std::vector<Real<F>> sizes;  // |a| + |shift b|: each value carries the rounding of these terms
};

// The pattern is the same for every shift, and holds the whole diagonal.
//
// A real F for a complex T is for Hermitian matrices and real shifts. Each entry x + iy then
// becomes the block [x, -y; y, x] of a real symmetric matrix, with every eigenvalue twice.
template <Scalar F, Scalar T>
System<F> shifted_system(const Terms<T> &terms, std::complex<double> shift, bool elemental);

}  // namespace ritzpack::sparse
