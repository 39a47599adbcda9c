// The one owner of the promise that no eigenvalue is missed. Each way to a claim takes its
// evidence, or gathers it, and weighs that against the locked pairs. A claim also remarks on a cut
// cluster.
#pragma once

#include "certify/certificate.hpp"
#include "certify/inertia_counts.hpp"
#include "methods/search.hpp"
#include "methods/triplet_search.hpp"

namespace ritzpack {

template <Scalar T>
class ArnoldiSearches;
template <Scalar T>
class CoarseSpace;
template <Scalar T>
class Operator;
template <Scalar T>
class ShiftInvert;
template <Scalar T>
class Transform;
template <Scalar T>
class WaveFilter;

// The plain Lanczos recurrence from a random vector, deflated against the first `known` columns.
// True if it rules out any eigenvalue of OP outside the fence.
template <Scalar T>
Task<bool> stays_within(const Problem<T> &problem, Operator<T> &op, Vectors<T> columns, Index known,
                        Range fence);

template <Scalar T>
class Certifier {
public:
    Certifier(const Problem<T> &problem, Basis<T> &basis) : problem_(problem), basis_(basis) {}

    // ---- Proofs ----

    // The whole spectrum is known. It has `finite` values, and the locked pairs are its first, of
    // which `wanted` are needed.
    Certificate by_whole_spectrum(Index finite, Index wanted);

    // Counts that span the real line leave no value unaccounted for up to the edge.
    Certificate by_inertia(const InertiaCounts &counts);

    // Counts from below the wanted values leave none unaccounted for before `end`.
    Certificate by_sweep(const InertiaCounts &counts, double end);

    // ---- Checks ----

    // Searches from fresh random vectors, until that finds nothing more wanted than the result. The
    // first try deflates `guards` too. If the searches invert, `inverse` is their operator.
    Task<Certificate> by_search(SearchFunction search, Index guards = 0,
                                ShiftInvert<T> *inverse = nullptr);

    // The same after a Krylov search with this transform, whose evidence or guards may spare most
    // of the work.
    Task<Certificate> after_search(Search last, Transform<T> &transform, SearchFunction search,
                                   ShiftInvert<T> *inverse = nullptr);

    // The same for a half-plane that only shift-invert can reach, band by band. `others` are
    // estimates of values that are not locked.
    Task<Certificate> by_bands(ArnoldiSearches<T> &searches, List<Complex> others);

    // The same for any part of the plane, cell by cell.
    Task<Certificate> by_covering(ArnoldiSearches<T> &searches);

    // The determinant's winding number counts the values in a region.
    Task<Certificate> by_winding(Count &count);

    // What was claimed of more values holds for those among them that are wanted now.
    Certificate by_superset(const Certificate &wider);

    // A fresh Krylov space of the filter, deflated against the result and the guards, rules out any
    // further value in the filter's range. A missed one is left in the first spare column.
    Task<Certificate> by_filter(WaveFilter<T> &filter, Index guards);

    // Conjugate gradients show that A - edge B is definite beside the locked vectors. The first
    // `guards` spare columns speed that up. A vector that shows otherwise is left in `witness`;
    // with `seeks_copy`, a further copy of the last value is one too. `coarse` stands in for the
    // pairs that pase has set aside.
    Task<Certificate> by_curvature(Index guards, Vectors<T> witness, CoarseSpace<T> *coarse,
                                   bool seeks_copy);

    // The same, with a search from each witness, until there is none.
    Task<Certificate> by_curvature(SearchFunction search, Index guards);

    // `by_search` for the values nearest to a target, with shift-invert by an iterative solver.
    Task<Certificate> by_iterated_inverse();

    // ---- Singular values. A claim fails with Finding::kMissedValue if a search may mend it. ----

    // Counts by the inertia of the augmented matrix.
    Task<Certificate> by_singular_counts(Rectangle<T> &matrix);

    // A recurrence from a random vector, with the factors or the preconditioner if `is_helped`.
    Task<Certificate> by_singular_check(Rectangle<T> &matrix, Guards guards, bool is_helped);

    // Shift-invert sees clearly only a region that lies round its shift.
    bool surrounds(Complex shift) const;

private:
    Certificate claim(int completeness, bool cuts_cluster = false);
    Task<Certificate> claim_cleared(SearchFunction search, ShiftInvert<T> *inverse);
    Task<Certificate> clear_far_side(SearchFunction search, ShiftInvert<T> &inverse);
    Certificate proof(bool cuts_cluster = false);

    const Problem<T> &problem_;
    Basis<T> &basis_;
    bool has_met_copy_ = false;
};

}  // namespace ritzpack
