#include "sparse/io/arrays/element_reader.hpp"

namespace ritzpack::sparse {

template <Scalar T>
ElementReader<T>::ElementReader(Index n, Layout layout)
    : n_(n), layout_(layout), packed_(layout.has(RITZ_PACKED_LOWER | RITZ_PACKED_UPPER)) {
    if (layout.has(RITZ_PACKED_LOWER) && layout.has(RITZ_PACKED_UPPER))
        fail(RITZ_BAD_ARGUMENT, "the layout holds both RITZ_PACKED_LOWER and RITZ_PACKED_UPPER; ",
             "give one");
}

template <Scalar T>
void ElementReader<T>::place_unknowns(Index e, Index size, const void *unknowns, Index first) {
    const Index base = layout_.first();
    kept_.clear();
    places_.clear();
    for (Index p = 0; p < size; ++p) {
        const Index named = layout_.read(unknowns, first + p);
        if (named >= n_ + base)
            fail(RITZ_BAD_ARGUMENT, "element ", e + base, " names unknown ", named,
                 ", but the last is ", n_ - 1 + base,
                 "; check n, and RITZ_FROM_ONE and RITZ_INDEX64 in the layout");
        places_.push_back(named < base ? -1
                                       : std::ranges::find(kept_, named - base) - kept_.begin());
        if (places_.back() == std::ssize(kept_)) kept_.push_back(Row(named - base));
    }
}

template <Scalar T>
void ElementReader<T>::read(Index e, Index size, const void *unknowns, Index first, const T *values,
                            Batch<T> &batch) {
    place_unknowns(e, size, unknowns, first);
    const Index order = std::ssize(kept_), *places = places_.data();
    if (order == 0) return;
    const Block<T> element{batch.append(kept_), order, order, order};
    const bool lower = layout_.has(RITZ_PACKED_LOWER), upper = layout_.has(RITZ_PACKED_UPPER);
    for (Index q = 0; q < size; ++q)
        for (Index p = lower ? q : 0; p < (upper ? q + 1 : size); ++p) {
            const T value = *values++;
            if (places[p] < 0 || places[q] < 0) continue;
            if (!is_finite(value))
                fail(RITZ_NOT_FINITE, "element ", e + layout_.first(), " holds ", value,
                     " in its row ", p + layout_.first(), ", column ", q + layout_.first(),
                     "; all entries must be finite");
            if (packed_ && p == q && !layout_.fits_diagonal(value))
                fail(RITZ_BAD_ARGUMENT, "element ", e + layout_.first(), " has ", value,
                     " on its diagonal, but a packed element is Hermitian; make it real, add "
                     "RITZ_SYMMETRIC, or give full squares");
            element(places[p], places[q]) += value;
            if (packed_ && p != q) element(places[q], places[p]) += layout_.mirrored(value);
        }
}

#define INSTANTIATE(T) template class ElementReader<T>;
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
