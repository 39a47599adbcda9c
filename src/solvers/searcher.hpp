// Arnoldi searches that add to one partial Schur form, for the methods "arnoldi" and "cayley".
#pragma once

#include "solvers/arnoldi.hpp"
#include "transform/regular.hpp"
#include "transform/shift_invert.hpp"

namespace ritzpack {

template <Scalar T>
class Searcher {
public:
    explicit Searcher(Problem<T> &problem);

    Problem<T> &problem;
    Regular<T> regular;
    ShiftInvert<T> inverse;
    PartialSchur<T> locked;

    bool can_shift() const {
        return problem.host.offers(RITZ_FACTOR) && problem.settings.transform != "none";
    }
    bool has_all() const { return locked.size() >= problem.settings.nev; }
    bool needs_check() const { return has_all() && problem.needs_check(); }
    Index cycle() const { return locked.basis.cols; }  // steps, about, between two restarts

    // Settles the inner product, and takes the host's start vectors.
    Task<> begin();

    Task<Search> search(Transform<T> &transform, Goal goal);

    // Searches until nev pairs are locked, or it is clear that this way will not get them.
    Task<Search> gather(Transform<T> &transform, Wanted wanted, Index patience);

    // Factors at a rough estimate that converges slowly, and locks the values nearest to it.
    Task<Search> zoom(Complex estimate, Index count);

    // Doubles the basis, unless the host has bounded it or it is large already.
    bool enlarge();

    // The fresh search for a more wanted value: at once, or band by band for a half-plane that only
    // shift-invert can reach. `others` are estimates of values that are not locked.
    Task<> check(Transform<T> &transform, Index patience);
    Task<> check_half_plane(List<Complex> others);

private:
    Task<> keep_distance(const List<Complex> &others);
    Band first_band(const List<Complex> &others) const;
    Task<Search> search_band(Band band);

    double row_size_;  // of B^-1 A, roughly
    int enlargements_ = 0;
};

}  // namespace ritzpack
