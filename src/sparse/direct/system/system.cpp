#include "sparse/direct/system/system.hpp"

#include "sparse/matrix/base/threads.hpp"

namespace ritzpack::sparse {
namespace {

template <Scalar F, Scalar T>
class Builder {
public:
    Builder(const Matrix<T> &a, const Matrix<T> *b, std::complex<double> shift)
        : a_(a), b_(b), hermitian_(a.is_hermitian() && (!b || b->is_hermitian())) {
        if constexpr (is_complex<F>)
            shift_ = shift;
        else
            shift_ = shift.real();
        system_.pattern.parts = a.parts().widened(kWidth);
        system_.pattern.order = system_.pattern.parts.order();
        if (system_.pattern.order >= std::numeric_limits<Row>::max()) refuse_size();
        system_.pattern.symmetric = hermitian_ && !(is_complex<T> && is_complex<F>);
    }

    System<F> triplets() && {
        const auto a = a_.assembled();
        const auto b =
            b_ ? b_->assembled() : std::make_shared<const Csr<T>>(identity_rows<T>(a_.parts()));
        const Index most = std::max(a->entries(), b->entries());
        reserve(kWidth * kWidth * (symmetric() ? most / 2 + a->rows : most));
        for (Row i = 0; i < a->rows; ++i) merge_rows(*a, *b, i);
        return std::move(system_);
    }

    System<F> elements() && {
        system_.pattern.element_starts = {1};
        add_elements(a_, Value(1));
        if (b_) add_elements(*b_, -shift_);
        for (Row i = 0; i < a_.rows(); ++i)
            add_element({&i, 1}, [&](Index, Index) { return b_ ? Value(0) : -shift_; });
        return std::move(system_);
    }

private:
    static constexpr Row kWidth = is_complex<T> && !is_complex<F> ? 2 : 1;
    using Value = std::conditional_t<is_complex<T>, Wide<T>, Wide<F>>;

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
            fail(RITZ_BAD_ARGUMENT, "A - shift B overflows at shift ", shift_,
                 "; scale the matrices, or choose a smaller shift");
        if constexpr (kWidth == 2)
            system_.values.push_back(F(p == q ? value.real() : double(p - q) * value.imag()));
        else
            system_.values.push_back(F(value));
        system_.sizes.push_back(Real<F>(kWidth == 2 && p != q ? modulus(std::imag(value)) : size));
    }

    void add_triplet(Row i, Row j, T a, T b) {
        const Value shifted = times(shift_, Value(b));
        const double size = modulus(a) + modulus(shifted);
        for (Row p = 0; p < kWidth; ++p)
            for (Row q = 0; q < kWidth; ++q) {
                if (i == j && q > p) continue;
                system_.pattern.rows.push_back(kWidth * i + p + 1);
                system_.pattern.columns.push_back(kWidth * j + q + 1);
                store(Value(a) - shifted, size, p, q);
            }
    }

    void merge_rows(const Csr<T> &a, const Csr<T> &b, Row own) {
        constexpr Row kEnd = std::numeric_limits<Row>::max();
        const auto i = Row(a_.parts().first() + own);
        const auto column = [own](const Csr<T> &matrix, Index k) {
            return k < matrix.starts.data()[own + 1] ? matrix.indices.data()[k] : kEnd;
        };
        Index ka = a.starts.data()[own], kb = b.starts.data()[own];
        for (Row diagonal = i;;) {
            const Row ja = column(a, ka), jb = column(b, kb), j = std::min({ja, jb, diagonal});
            if (j == kEnd || (symmetric() && j > i)) return;
            if (j == diagonal) diagonal = kEnd;
            add_triplet(i, j, j == ja ? a.values.data()[ka++] : T(0),
                        j == jb ? b.values.data()[kb++] : T(0));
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
    // same sum.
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
                    const Value value(element.values(p, q));
                    const Value mirrored(conjugate(element.values(q, p)));
                    return times(factor, hermitian_ ? value / 2.0 + mirrored / 2.0 : value);
                });
            }
        });
    }

    const Matrix<T> &a_, *b_;
    bool hermitian_;
    Value shift_;
    System<F> system_;
};

}  // namespace

template <Scalar F, Scalar T>
System<F> shifted_system(const Matrix<T> &a, const Matrix<T> *b, std::complex<double> shift,
                         bool elemental) {
    Builder<F, T> builder(a, b, shift);
    return elemental ? std::move(builder).elements() : std::move(builder).triplets();
}

#define INSTANTIATE_PAIR(F, T) \
    template System<F> shifted_system(const Matrix<T> &, const Matrix<T> *, Complex<double>, bool);
#define INSTANTIATE(T) INSTANTIATE_PAIR(Real<T>, T) INSTANTIATE_PAIR(Complex<T>, T)
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
