// The polynomial filter for an end of the spectrum: OP = T_d(X), which stays within [-1, 1] on a
// range of unwanted values and grows fast outside it (Zhou and Saad, SIMAX 29, 2007). Lanczos then
// takes about as many products as without it, but orthogonalises only after every d-th.
// d is odd, so OP keeps the order of all that lies outside the range: a wrong bound costs only
// time.
#pragma once

#include "transform/chebyshev.hpp"

namespace ritzpack {

// Where the filter damps, and its degree.
class Damping {
public:
    // Without a quadrature there is no filter.
    Damping() = default;

    // `share` of the eigenvalues are to stay outside the range.
    Damping(const Wanted &wanted, const Quadrature &quadrature, double share);

    bool is_useful() const { return degree_ > 1; }
    bool is_resolved() const {
        return resolved_;
    }  // more steps would not change the quadrature much
    Range range() const { return range_; }
    Index degree() const { return degree_; }
    bool spares(Complex value) const { return wanted_.key(value) < cut_; }

    // Better ones, from Ritz values in order, of which `needed` are wanted. They are this one again
    // unless the gain would repay a new search.
    Damping sharper(const List<Complex> &values, Index needed) const;
    Damping milder() const;

private:
    Damping cut_at(double key) const;

    Wanted wanted_;
    Range bounds_;
    double best_ = 0;  // the most wanted value that is known
    double cut_ = 0;   // the key at which the range begins
    Range range_;
    Index degree_ = 1;
    bool resolved_ = false;
};

template <Scalar T>
class PolynomialFilter : public Transform<T> {
public:
    explicit PolynomialFilter(const Problem<T> &problem)
        : problem_(problem), chebyshev_(problem, false) {}

    Damping damping;

    // Chooses the first damping. It is useless where the wanted values stand apart, or are many.
    Task<> plan();

    Task<> apply(Vectors<T> x, Vectors<T> bx, Vectors<T> y) override;
    Task<> purify(Vectors<T> /*x*/, Vectors<T> /*y*/) override { co_return; }
    int purifications() const override { return 0; }

    // Within the range, where OP has no inverse, these three go on as if its degree were 1.
    Complex value(Complex theta) const override;
    Complex image(Complex value) const override;
    double stretch(Complex theta) const override;

    // The error of a Ritz vector lies all over the damped range.
    double spread(Complex theta) const override {
        return damping.range().radius() / std::max(std::abs(theta), 1.0);
    }
    bool inverts() const override { return false; }
    Task<> correct(Vectors<T> /*r*/, Vectors<T> y) override { co_return set_zero(y); }

private:
    const Problem<T> &problem_;
    Chebyshev<T> chebyshev_;
};

}  // namespace ritzpack
