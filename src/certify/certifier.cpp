// The proofs, and the check by a fresh search.
#include "certify/certifier.hpp"

#include "transform/shift_invert.hpp"

namespace ritzpack {

template <Scalar T>
Certificate Certifier<T>::claim(int completeness, bool cuts_cluster) {
    cuts_cluster |= has_met_copy_;
    if (problem_.settings.nev > 0 && (cuts_cluster || has_further_copy(problem_, basis_))) {
        const Edge edge = edge_of(problem_, basis_);
        for (Pair &pair : basis_.pairs)
            if (problem_.settings.wanted.key(pair.value) >= edge.key - edge.uncertainty)
                pair.remarks |= RITZ_CUT_CLUSTER;
    }
    Certificate certificate;
    certificate.completeness_ = completeness;
    certificate.finding = Finding::kNothing;
    return certificate;
}

template <Scalar T>
Certificate Certifier<T>::proof(bool cuts_cluster) {
    Certificate certificate = claim(RITZ_PROVED, cuts_cluster);
    if (basis_.aside.size() + basis_.count() < problem_.settings.nev)
        certificate.obstacle = kNoMoreValues;
    return certificate;
}

template <Scalar T>
Certificate Certifier<T>::by_whole_spectrum(Index finite, Index wanted) {
    return basis_.count() >= std::min(finite, wanted) ? proof() : Certificate();
}

template <Scalar T>
Certificate Certifier<T>::by_inertia(const InertiaCounts &counts) {
    const Wanted &wanted = problem_.settings.wanted;
    const Edge edge = edge_of(problem_, basis_);
    if (counts.has_surplus() || counts.first_gap_within(wanted, edge)) return {};
    return proof(counts.cuts_cluster(wanted, edge));
}

template <Scalar T>
Certificate Certifier<T>::by_sweep(const InertiaCounts &counts, double end) {
    return problem_.settings.count_only || counts.frontier() >= end ? proof() : Certificate();
}

template <Scalar T>
Certificate Certifier<T>::by_superset(const Certificate &wider) {
    return wider.claims() ? claim(wider.completeness()) : wider;
}

template <Scalar T>
bool Certifier<T>::surrounds(Complex shift) const {
    const Wanted &wanted = problem_.settings.wanted;
    const Edge edge = edge_of(problem_, basis_);
    return wanted.which != Which::kOuter && wanted.key(shift) <= edge.key + edge.uncertainty;
}

template <Scalar T>
Task<Certificate> Certifier<T>::claim_cleared(SearchFunction search, ShiftInvert<T> *inverse) {
    if (!inverse || problem_.settings.wanted.which == Which::kNear) co_return claim(RITZ_CHECKED);
    co_return co_await clear_far_side(search, *inverse);
}

template <Scalar T>
Task<Certificate> Certifier<T>::by_search(SearchFunction search, Index guards,
                                          ShiftInvert<T> *inverse) {
    const Settings &settings = problem_.settings;
    Goal goal;
    goal.wanted = settings.wanted;
    goal.check = true;
    if (guards > 0) {  // the quick way, which can clear the result but cannot add to it
        goal.guards = guards;
        const Search result = co_await search(goal);
        if (result.ending == Ending::kCleared) co_return co_await claim_cleared(search, inverse);
        goal.guards = 0;
    }
    Index most_locked = basis_.count();
    for (int unproductive = 0; unproductive < kMostUnproductiveSearches;) {
        const Search result = co_await search(goal);
        const bool clear = result.ending == Ending::kCleared || result.ending == Ending::kExhausted;
        if (clear && goal.seeds == 0 && basis_.count() >= settings.nev) {
            has_met_copy_ = result.meets_copy;
            co_return co_await claim_cleared(search, inverse);
        }
        goal.seeds = clear ? 0 : result.seeds;
        // A Hermitian Ritz value proves that an eigenvalue lies beyond it. Others prove nothing.
        const bool witness = settings.hermitian && !result.estimates.empty();
        const bool blind = result.ending == Ending::kTooSlow && !result.productive && !witness;
        // Values on the shift drown all others, until the last of them is locked.
        const bool clearer = settings.hermitian && basis_.count() > most_locked;
        most_locked = std::max(most_locked, basis_.count());
        if (blind && (!clearer || problem_.out_of_steps())) co_return Certificate();
        if (blind) continue;
        if (problem_.out_of_steps()) break;
        unproductive = result.productive ? 0 : unproductive + 1;
        goal.strict = unproductive > 0;
    }
    co_return Certificate("the check met a more wanted eigenvalue, which did not converge");
}

// Member by member, as the other checks are instantiated in their own files.
#define RITZ_INSTANTIATE(T)                                                                   \
    template Certificate Certifier<T>::claim(int, bool);                                      \
    template Certificate Certifier<T>::by_whole_spectrum(Index, Index);                       \
    template Certificate Certifier<T>::by_inertia(const InertiaCounts &);                     \
    template Certificate Certifier<T>::by_sweep(const InertiaCounts &, double);               \
    template Task<Certificate> Certifier<T>::claim_cleared(SearchFunction, ShiftInvert<T> *); \
    template Certificate Certifier<T>::by_superset(const Certificate &);                      \
    template bool Certifier<T>::surrounds(Complex) const;                                     \
    template Task<Certificate> Certifier<T>::by_search(SearchFunction, Index, ShiftInvert<T> *);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
