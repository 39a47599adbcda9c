#include "sparse/direct/system/system.hpp"

#include "sparse/matrix/base/threads.hpp"

namespace ritzpack::sparse {
namespace {

template <Scalar F, Scalar T>
class Builder {
public:
    Builder(const Terms<T> &terms, std::complex<double> shift)
        : terms_(terms), a_(terms.first()), shift_(shift) {
        for (Index k = 0; k < terms.size(); ++k) {
            if constexpr (is_complex<Value>)
                weights_.push_back(terms.weight(k, shift));
            else
                weights_.push_back(terms.weight(k, shift).real());
        }
        system_.pattern.parts = a_.parts().widened(kWidth);
        system_.pattern.order = system_.pattern.parts.order();
        if (system_.pattern.order >= std::numeric_limits<Row>::max()) refuse_size();
        system_.pattern.symmetric = kWidth == 2 || terms.are_symmetric();
    }

    System<F> triplets() && {
        std::vector<Cursor> cursors;
        Index most = 0;
        for (Index k = 0; k < terms_.size(); ++k) {
            cursors.push_back({terms_.assembled(k), at(weights_, k)});
            most = std::max(most, cursors.back().matrix->entries());
        }
        reserve(kWidth * kWidth * (symmetric() ? most / 2 + a_.rows() : most));
        for (Row i = 0; i < a_.rows(); ++i) merge_rows(cursors, i);
        return std::move(system_);
    }

    System<F> elements() && {
        system_.pattern.element_starts = {1};
        Value diagonal = 0;
        for (Index k = 0; k < terms_.size(); ++k) {
            if (terms_[k]) add_elements(*terms_[k], at(weights_, k));
            if (!terms_[k]) diagonal += at(weights_, k);
        }
        for (Row i = 0; i < a_.rows(); ++i)
            add_element({&i, 1}, [&](Index, Index) { return diagonal; });
        return std::move(system_);
    }

private:
    static constexpr Row kWidth = is_complex<T> && !is_complex<F> ? 2 : 1;
    using Value = std::conditional_t<is_complex<T>, Wide<T>, Wide<F>>;

    // The entries of one term that are left in the present row
    struct Cursor {
        std::shared_ptr<const Csr<T>> matrix;
        Value weight;
        Index next = 0, end = 0;

        Row column() const { return next < end ? matrix->indices.data()[next] : kNoColumn; }
    };
    static constexpr Row kNoColumn = std::numeric_limits<Row>::max();

    bool symmetric() const { return system_.pattern.symmetric; }

    [[noreturn]] static void refuse_size() {
        fail(RITZ_BAD_ARGUMENT,
             "the matrix is too large for MUMPS's 32-bit indices; set \"matrix-free\" to \"on\"");
    }

    void reserve(Index count) {
        reserve_in_huge_pages(system_.pattern.rows, std::size_t(count));
        reserve_in_huge_pages(system_.pattern.columns, std::size_t(count));
        reserve_in_huge_pages(system_.values, std::size_t(count));
        reserve_in_huge_pages(system_.sizes, std::size_t(count));
    }

    // Stores entry (p, q) of the block that `value` becomes.
    void store(Value value, double size, Index p, Index q) {
        if (!(size <= std::numeric_limits<Real<F>>::max()))
            fail(RITZ_BAD_ARGUMENT, terms_.name(), " overflows at shift ", shift_,
                 "; scale the matrices, or choose a smaller shift");
        if constexpr (kWidth == 2)
            system_.values.push_back(F(p == q ? value.real() : double(p - q) * value.imag()));
        else
            system_.values.push_back(F(value));
        system_.sizes.push_back(Real<F>(kWidth == 2 && p != q ? modulus(std::imag(value)) : size));
    }

    void add_triplet(Row i, Row j, Value value, double size) {
        for (Row p = 0; p < kWidth; ++p)
            for (Row q = 0; q < kWidth; ++q) {
                if (i == j && q > p) continue;
                system_.pattern.rows.push_back(kWidth * i + p + 1);
                system_.pattern.columns.push_back(kWidth * j + q + 1);
                store(value, size, p, q);
            }
    }

    void merge_rows(std::vector<Cursor> &cursors, Row own) {
        const auto i = Row(a_.parts().first() + own);
        for (Cursor &term : cursors)
            term.next = at(term.matrix->starts, own), term.end = at(term.matrix->starts, own + 1);
        for (Row diagonal = i;;) {
            Row j = diagonal;
            for (const Cursor &term : cursors) j = std::min(j, term.column());
            if (j == kNoColumn || (symmetric() && j > i)) return;
            if (j == diagonal) diagonal = kNoColumn;
            Value sum = 0;
            double size = 0;
            for (Cursor &term : cursors) {
                if (term.column() != j) continue;
                const Value value = times(term.weight, Value(at(term.matrix->values, term.next++)));
                sum += value, size += modulus(value);
            }
            add_triplet(i, j, sum, size);
        }
    }

    template <class Entry>
    void add_element(std::span<const Row> rows, Entry entry) {
        Pattern &pattern = system_.pattern;
        for (const Row row : rows)
            for (Row p = 0; p < kWidth; ++p) pattern.element_rows.push_back(kWidth * row + p + 1);
        if (pattern.element_rows.size() >= std::numeric_limits<Row>::max()) refuse_size();
        pattern.element_starts.push_back(Row(pattern.element_rows.size() + 1));
        const Index size = kWidth * Index(rows.size());
        for (Index j = 0; j < size; ++j)
            for (Index i = symmetric() ? j : 0; i < size; ++i) {
                const Value value = entry(i / kWidth, j / kWidth);
                store(value, modulus(value), i % kWidth, j % kWidth);
            }
    }

    // The elements of a Hermitian matrix need not be Hermitian, but their Hermitian parts have the
    // same sum. So it is with a symmetric one.
    void add_elements(const Matrix<T> &matrix, Value factor) {
        std::vector<Row> rows;
        std::vector<Index> places;
        matrix.for_each_batch([&](const Batch<T> &batch) {
            for (Index e = 0; e < batch.elements(); ++e) {
                const Element<T> element = batch[e];
                rows.clear(), places.clear();
                for (Index p = 0; p < element.size(); ++p)
                    if (const Row row = matrix.numbering().row(element.unknowns[p]); row >= 0)
                        rows.push_back(row), places.push_back(p);
                if (rows.empty()) continue;
                add_element(rows, [&](Index i, Index j) {
                    const Index p = places.data()[i], q = places.data()[j];
                    Value value(element.values(p, q)), opposite(element.values(q, p));
                    if (matrix.is_hermitian())
                        opposite = conjugate(value = value / 2.0 + conjugate(opposite) / 2.0);
                    if (symmetric() && kWidth == 1) value = value / 2.0 + opposite / 2.0;
                    return times(factor, value);
                });
            }
        });
    }

    const Terms<T> &terms_;
    const Matrix<T> &a_;
    std::complex<double> shift_;
    std::vector<Value> weights_;
    System<F> system_;
};

}  // namespace

template <Scalar F, Scalar T>
System<F> shifted_system(const Terms<T> &terms, std::complex<double> shift, bool elemental) {
    Builder<F, T> builder(terms, shift);
    return elemental ? std::move(builder).elements() : std::move(builder).triplets();
}

#define INSTANTIATE_PAIR(F, T) \
    template System<F> shifted_system(const Terms<T> &, Complex<double>, bool);
#define INSTANTIATE(T) INSTANTIATE_PAIR(Real<T>, T) INSTANTIATE_PAIR(Complex<T>, T)
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
