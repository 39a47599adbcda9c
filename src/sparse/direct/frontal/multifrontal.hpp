// L D L^T of a real symmetric matrix, without pivoting (Duff and Reid, TOMS 9, 1983). That is
// stable for a definite matrix, and usually for a shifted one; the caller must try the factors on a
// vector. It is here because MUMPS's solves run on one thread, at a tenth of the speed of memory.
#pragma once

#include "sparse/direct/frontal/substitution.hpp"

namespace ritzpack::sparse {

template <class R>
class Multifrontal {
public:
    // Analyses a symmetric pattern of triplets, for this order of elimination.
    Multifrontal(const Pattern &pattern, const Ordering &ordering);

    // The number of negative pivots, or -1 if one is zero or not finite.
    Index factor(const std::vector<R> &values);

    void solve(Block<const R> x, Block<R> y, std::span<const double> scales = {}) {
        factors_.solve(x, y, scales);
    }

private:
    struct Work {
        const R *values;
        R *pivots, *space;
    };

    void plan_workspace();
    bool eliminate(Index share, Row f, Work work);
    void add_children(const Front &front, Index first, Block<R> columns, const R *space) const;

    Tree tree_;
    FrontalStructure structure_;
    Substitution<R> factors_;

    // Places in the workspace: a panel for each share, and what each front passes to its parent.
    std::vector<Index> panel_at_, update_at_;
    Index workspace_ = 0;
    Pages<R> space_;
};

}  // namespace ritzpack::sparse
