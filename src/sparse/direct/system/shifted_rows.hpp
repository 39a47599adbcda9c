// A - shift B or P(shift), read row by row from its terms where they lie, on one process.
#pragma once

#include <memory>

#include "sparse/matrix/base/group.hpp"
#include "sparse/matrix/csr/by_rows.hpp"

namespace ritzpack::sparse {

// What equals a matrix. A real symmetric one counts as its own adjoint.
enum class Mirror { kNone, kTranspose, kAdjoint };

template <Scalar F>
class ShiftedRows {
public:
    template <Scalar T>
    using Stored = std::shared_ptr<const Csr<T>>;

    ShiftedRows(Index order, Mirror mirror) : order_(order), mirror_(mirror) {}

    // Adds factor times a matrix, which comes with its conjugate transpose, or in a symmetric sum
    // with itself. T is F, or its real type.
    template <Scalar T>
    void add(Wide<F> factor, const Stored<T> &matrix, const Stored<T> &adjoint) {
        if (factor == Wide<F>(0)) return;
        terms_.push_back({factor, {side_of(matrix), side_of(adjoint)}});
        entries_ += matrix->entries();
    }

    Index order() const { return order_; }
    Mirror mirror() const { return mirror_; }

    // Calls visit(j, value) for the terms of row i, or of column i. Repeats add up.
    template <bool Column, class Visit>
    [[gnu::always_inline]] void for_line(Index i, Visit visit) const {
        const bool conjugates = Column && mirror_ != Mirror::kTranspose;
        for (const Term &term : terms_) {
            const Side &side = term.sides[Column];
            const Wide<F> factor = term.factor;
            const Row *indices = side.indices;
            const Index end = side.starts[i + 1];
            for (Index k = side.starts[i]; k < end; ++k) {
                if (is_complex<F> && side.reals)
                    visit(indices[k], factor * double(side.reals[k]));
                else
                    visit(indices[k], times<Wide<F>>(factor, conjugates ? conjugate(side.values[k])
                                                                        : side.values[k]));
            }
        }
    }

    template <class Visit>
    void for_diagonal(Index i, Visit visit) const {
        for (const Term &term : terms_) {
            const Side &side = term.sides[0];
            const Row *end = side.indices + side.starts[i + 1];
            const Row *place = std::lower_bound(side.indices + side.starts[i], end, i);
            if (place == end || *place != i) continue;
            const Index k = place - side.indices;
            visit(term.factor * (side.reals ? Wide<F>(side.reals[k]) : Wide<F>(side.values[k])));
        }
    }

    // Calls visit(i) for each row, on all threads.
    template <class Visit>
    void each(Visit visit) const {
        each_row(order_, entries_, visit);
    }

private:
    struct Side {
        std::shared_ptr<const void> owner;
        const Index *starts;
        const Row *indices;
        const F *values = nullptr;
        const Real<F> *reals = nullptr;  // in place of complex values
    };
    struct Term {
        Wide<F> factor;
        Side sides[2];
    };

    template <Scalar T>
    static Side side_of(const Stored<T> &matrix) {
        Side side{matrix, matrix->starts.data(), matrix->indices.data()};
        if constexpr (std::is_same_v<T, F>)
            side.values = matrix->values.data();
        else
            side.reals = matrix->values.data();
        return side;
    }

    Index order_, entries_ = 0;
    Mirror mirror_;
    std::vector<Term> terms_;
};

// Within a factor of the root of 2 of the modulus, which takes far longer.
template <Scalar F>
[[gnu::always_inline]] inline double magnitude(F value) {
    return std::max(std::abs(double(std::real(value))), std::abs(double(std::imag(value))));
}

}  // namespace ritzpack::sparse
