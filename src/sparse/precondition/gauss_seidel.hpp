// Symmetric Gauss-Seidel sweeps on a Hermitian matrix K with a positive diagonal.
//
// They work on S K S = I + L + U + O, where S = diag(scale()). The rows may be cut into parts, one
// for each thread; L and U are the triangles within the parts, and O couples the parts. A row on a
// part's border is damped by its share of O, which keeps the sweeps convergent. With one part, O
// is zero and this is the plain method.
#pragma once

#include "sparse/precondition/panel.hpp"

namespace ritzpack::sparse {

template <Scalar T>
class GaussSeidel {
public:
    // It takes fewer parts if so many would cut too many entries. K may have a higher precision.
    template <Scalar K>
    GaussSeidel(const Csr<K> &matrix, Index parts);

    const std::vector<double> &scale() const { return scale_; }

    // x = (I + U)^-1 (I + L)^-1 x, which is one step of SSOR with omega = 1.
    void symmetric(Panel<T> &x) const;

    // That step on the right-hand side x gives u, and the residual r.
    void presmooth(const Panel<T> &x, Panel<T> &u, Panel<T> &r) const;

    // The same step from u. It uses up x.
    void postsmooth(Panel<T> &x, Panel<T> &u, Panel<T> &work) const;

    // x = x - S K S u
    void subtract_product(Panel<T> &x, const Panel<T> &u) const;

private:
    struct Part {
        Index begin, end;
        std::vector<Sweep> border;  // the runs of rows that have entries in O
    };
    std::vector<Part> parts_;
    std::vector<double> scale_;
    Csr<T> lower_, upper_, outer_;

    template <Scalar K>
    void require_stable(const Csr<K> &matrix) const;

    template <class Act>
    void for_parts(Act act) const;
};

}  // namespace ritzpack::sparse
