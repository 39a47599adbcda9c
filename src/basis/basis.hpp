// The owner of a solve's long vectors. They are the columns of one array, in this order:
//
//     set aside | locked | guards or seeds | active
//
// Locked columns belong to the converged pairs, so locking a pair moves nothing. Pairs that are far
// from the search may be set aside, where it does not see them. All the rest is spare. A search
// leaves its guards or seeds at the front of that, and says how many they are.
//
// The basis lives outside the solver's tasks and is consistent at every request, so a solve can end
// at any moment and keep its pairs.
#pragma once

#include "problem/problem.hpp"

namespace ritzpack {

struct LockedPairs {
    List<Pair> pairs;
    List<Pair> aside;
    List<Pair> unconverged;  // the estimates, once they have been tested
    bool taken = false;  // the host has the vectors of those aside, which are then the whole result

    // In slices and batches: every wanted value below this has been set aside.
    double complete_below = kNaN;

    // The pairs are what a search for the wanted ones gave. If they are just any eigenpairs, they
    // are checked even with "completeness" off.
    bool selected = true;

    int remarks() const {
        int all = 0;
        for (const Pair &pair : pairs) all |= pair.remarks;
        return all;
    }

    // Among those to return, which must come first. True if there are any.
    bool mark_inaccurate(const Settings &settings, const Resolution &resolution);

    // Whether most of those would be inaccurate even with residuals of one rounding. No check and
    // no tighter tolerance can then give the result a claim.
    bool is_beyond_precision(const Settings &settings, const Resolution &resolution) const;

    // Marks the values that are on the boundary of the wanted region or outside it, and drops those
    // behind the last that belongs to it.
    void keep_to_region(const Wanted &wanted, const Resolution &resolution) noexcept;
    Index outside() const {
        return std::ranges::count_if(
            pairs, [](const Pair &pair) { return (pair.remarks & RITZ_OUTSIDE) != 0; });
    }

    Index count() const { return pairs.size(); }
    List<Complex> values() const {
        List<Complex> all;
        for (const Pair &pair : pairs) all.push_back(pair.value);
        return all;
    }
    Index count_below(const Wanted &wanted, double level) const {
        return std::ranges::count_if(
            pairs, [&](const Pair &pair) { return wanted.key(pair.value) < level; });
    }
    Index kept_at_a_stop() const { return aside.size() + (taken ? 0 : count()); }

    // Of the locked pairs: nev, and for a real problem the conjugate of the last.
    Index to_return(const Settings &settings) const {
        const Index nev = settings.nev;
        if (nev == 0 || nev >= count()) return count();
        return nev + (settings.wanted.mirrored && pairs[nev - 1].value.imag() > 0);
    }
};

template <Scalar T>
class Basis : public LockedPairs {
public:
    VectorArray<T> start;  // the host's start vectors, until a method takes them

    // The result. For a Hermitian problem `hand_over` makes it of the locked columns. Otherwise
    // those are Schur vectors, and PartialSchur keeps it beside them. For singular values, each
    // column has its partner at the same place in `left_vectors`.
    VectorArray<T> eigenvectors;
    VectorArray<T> left_vectors;
    Matrix<T> schur_form;

    // With "estimates": what the search had of the wanted vectors when it ran out of steps. At the
    // end they become the vectors of `unconverged`.
    VectorArray<T> estimates;

    Vectors<T> columns() const { return window_; }  // the locked ones and the spare ones
    Vectors<T> locked() const { return window_.left(count()); }
    Vectors<T> spare() const { return window_.from(count()); }
    Vectors<T> with_spare(Index number) const { return window_.left(count() + number); }

    // Makes `spare` this wide, and keeps its first `kept` columns. If the array must grow, it gets
    // room for `expected` pairs at once.
    void make_room(const Space<T> &space, Index width, Index kept = 0, Index expected = 0);

    // Moves the start vectors, which must fit, to the first spare columns. Returns their number.
    Index take_start();

    // These three are for Hermitian problems, and act on the first locked pairs.
    void hide_first(Index number);  // their vectors stay, for the pairs last added to `aside`
    void drop_first(Index number, Index kept = 0);         // and moves up `kept` spare columns
    void sort(const Wanted &wanted, Index keep) noexcept;  // and drops all but `keep`

    // Brings back the pairs that were set aside, and leaves just the wanted ones, in order.
    void gather_result(const Problem<T> &problem) noexcept;

    // Leaves the result as the host reads it: in its units, with each value's whole error, and
    // closed up. Frees all else.
    void hand_over(const Problem<T> &problem) noexcept;

private:
    template <class Key>
    void sort_by(Key key, Index keep) noexcept;

    VectorArray<T> array_;
    Vectors<T> window_;  // all of the array that is in use, but for the columns aside
    Index columns_aside_ = 0;
};

// Within its error, does this pair lie in the interval, if there is one?
template <Scalar T>
bool belongs(const Problem<T> &problem, const Pair &pair) {
    const std::optional<Range> &ends = problem.settings.interval;
    const double value = pair.value.real(), uncertainty = problem.resolution().uncertainty(pair);
    return !ends || (ends->low <= value + uncertainty && value - uncertainty <= ends->high);
}

// The first search to run out of steps has the best ones.
template <Scalar T>
bool wants_estimates(const Problem<T> &problem, const Basis<T> &basis) {
    return problem.settings.keeps_estimates && problem.out_of_steps() && basis.estimates.cols == 0;
}

template <Scalar T>
bool needs_check(const Problem<T> &problem, const LockedPairs &locked) {
    return problem.settings.completeness || !locked.selected;
}

}  // namespace ritzpack
