// What the drivers of "lanczos" share: searches that start from the seeds of the one before.
#pragma once

#include "certify/certifier.hpp"
#include "drivers/drivers.hpp"
#include "transform/regular.hpp"

namespace ritzpack {

template <Scalar T>
class LanczosSearches {
public:
    LanczosSearches(const Problem<T> &asked, Basis<T> &columns)
        : problem(asked), basis(columns), regular(asked), certifier(asked, columns) {}

    const Problem<T> &problem;
    Basis<T> &basis;
    Regular<T> regular;
    Certifier<T> certifier;
    Search last;
    List<double> start_values;  // the Ritz values of the start vectors and locked pairs, ascending

    bool has_all() const { return basis.count() >= problem.settings.nev; }
    bool needs_no_check() const { return has_all() && !needs_check(problem, basis); }

    // Unwanted pairs may take up a quarter of the room beyond nev.
    Index most_locked() const {
        return problem.settings.nev + (basis.columns().cols - problem.settings.nev) / 4;
    }

    // Makes room, and takes the host's start vectors.
    Task<> begin();

    // A cluster may not fit in the short basis of long vectors. Returns whether it was that short,
    // and is now as long as any other.
    bool lengthen();

    Task<Search> search(Transform<T> &transform, Goal goal);
    SearchFunction with(Transform<T> &transform) {
        return [this, &transform](Goal goal) { return search(transform, std::move(goal)); };
    }

    // Searches until nev pairs are locked, or it is clear that this way will not get them.
    Task<> gather(SearchFunction function, Goal goal);

    // The check, if there are nev pairs and they need one.
    Task<Certificate> check(Transform<T> &transform, SearchFunction function,
                            ShiftInvert<T> *inverse);
    Task<Certificate> check(Transform<T> &transform) {
        return check(transform, with(transform), nullptr);
    }

    // Gathers and checks.
    Task<Certificate> finish_with(Transform<T> &transform);
};

constexpr const char *kProofNeedsInertia =
    R"("completeness" is proof, which needs the inertia of each factorisation; call ritz_report_inertia)";
constexpr const char *kMissingValues = "the inertia shows that wanted eigenvalues are missing";

// A search for this many pairs that takes more steps is better served by another shift.
inline Index steps_at_one_shift(Index pairs, Index block) {
    constexpr Index kToStart = 40, kVectorsPerPair = 8;  // about three times what is usual
    return kToStart + kVectorsPerPair * pairs / block;
}

template <Scalar T>
Task<Certificate> lanczos_by_products(LanczosSearches<T> &searches, Outcome &outcome);
template <Scalar T>
Task<Certificate> lanczos_with_solves(LanczosSearches<T> &searches);

// Pairs in a slice. Each costs a factorisation and a start; within one the work grows as the
// square.
constexpr Index kUsualSlice = 160;

// For an interval, or for the nev smallest. It gives nothing if the host reports no inertia.
template <Scalar T>
Task<std::optional<Certificate>> lanczos_in_slices(const Problem<T> &problem, Basis<T> &basis,
                                                   Outcome &outcome);

}  // namespace ritzpack
