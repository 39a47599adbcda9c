// Arnoldi searches that add to one partial Schur form, whatever transform each has. One search
// starts from the seeds that the one before has left.
#pragma once

#include "basis/partial_schur.hpp"
#include "methods/search.hpp"
#include "transform/regular.hpp"
#include "transform/shift_invert.hpp"

namespace ritzpack {

// A Schur vector, an eigenvector, and another while all are tested anew
constexpr Index kVectorsPerValue = 3;

template <Scalar T>
class ArnoldiSearches {
public:
    ArnoldiSearches(const Problem<T> &problem, Basis<T> &basis);

    const Problem<T> &problem;
    Basis<T> &basis;
    Regular<T> regular;
    ShiftInvert<T> inverse;

    bool has_all() const { return basis.count() >= problem.settings.nev; }
    Index cycle() const { return basis.columns().cols; }  // steps, about, between two restarts

    const Search &last() const { return last_; }

    // Takes the host's start vectors.
    Task<> begin();

    // Factors near this shift, and balances the pencil for the values there.
    Task<> move_to(Complex shift);

    Task<Search> search(Transform<T> &transform, Goal goal);
    // The same, from the last seeds in place of the goal's.
    Task<Search> resume(Transform<T> &transform, Goal goal);
    void drop_seeds() { last_.seeds = 0; }

    // Takes out of the Schur form the values that the host has taken.
    Task<> drop_taken();

    // Searches until nev pairs are locked, or it is clear that this way will not get them.
    Task<Search> gather(Transform<T> &transform, Wanted wanted, Index step_limit);

    // Factors at a rough estimate that converges slowly, and locks the values nearest to it.
    Task<Search> zoom(Complex estimate, Index count);

    // Doubles the basis, unless the host has bounded it or it is large already.
    bool enlarge();
    void lengthen(Index more);  // whatever "basis" is
    // Gives the next searches this many columns beside the locked ones, unless "basis" is set.
    void set_width(Index width);

private:
    double distance_to_locked() const;
    Task<> step_away(double length);
    Task<> keep_distance(const Search &last);

    PartialSchur<T> locked_;

    Search last_;
    Index width_ = 0;  // of the spare columns for a region, whose basis grows with its values
    int enlargements_ = 0;
    bool is_narrow_ = false;  // blocks have proved slow
};

}  // namespace ritzpack
