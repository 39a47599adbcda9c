// Clears a bounded part of the plane with one shift after another. All add to one Schur form, so
// that no value is found twice.
#pragma once

#include "certify/cells.hpp"
#include "methods/arnoldi_searches.hpp"

namespace ritzpack {

template <Scalar T>
class Covering {
public:
    // One that is `whole` covers all that is wanted in one call of `clear`. It can then give
    // finished parts of a region to a host that takes pairs.
    explicit Covering(ArnoldiSearches<T> &searches, bool whole = false)
        : searches_(searches),
          gives_parts_(whole && searches.problem.host.offers(RITZ_TAKE_PAIRS) &&
                       searches.problem.settings.wanted.is_region() &&
                       !searches.problem.settings.count_only) {}

    // Locks all that is wanted within this box, but for what lies in `done`. Returns whether checks
    // have then found no more.
    Task<bool> clear(Region box, Region done = {{}, {}});

    // Records that a check has cleared this part, with the pairs that are locked now.
    void note_cleared(const Region &part);
    void forget() { cleared_.clear(); }

    // Whether the result still has every value that those checks were deflated against.
    bool is_intact() const { return !lost().has_value(); }

    // No eigenvalue lies further out.
    Task<double> bound_on_spectrum();

private:
    struct Cleared {
        Region cell;
        List<Pair> pairs;  // that lay in it
    };

    Region wanted_part() const;
    std::optional<Index> lost() const;
    bool is_blurred(const Region &cell, const List<Complex> &values) const;
    List<Complex> estimates_of(const Search &search) const;
    Task<Search> search_cell(Cells &cells, Region cell, Region box);
    Task<> fetch(Goal goal);
    Task<> foresee_memory();
    Task<> let_go(const Cells &cells);

    ArnoldiSearches<T> &searches_;
    bool gives_parts_;
    List<Cleared> cleared_;
    bool has_counted_ = false;
};

// Few values lie beyond some times the size of the rows, if rows far above the usual size are left
// out.
template <Scalar T>
double usual_bound(const Pencil<T> &pencil) {
    constexpr double kBeyondRows = 4, kStiffest = 1e4;
    return kBeyondRows * std::min(pencil.stiffness(), kStiffest * pencil.scale());
}

// Whether the host can factor at the shifts that a covering of values off the real axis needs.
template <Scalar T>
bool can_cover(const Problem<T> &problem) {
    return problem.can_shift() && (kIsComplex<T> || problem.host.offers(RITZ_COMPLEX_SHIFT));
}

}  // namespace ritzpack
