// How many eigenvalues lie where, from products alone: the kernel polynomial method (Di Napoli,
// Polizzi and Saad, Numer. Linear Algebra Appl. 23, 2016). For z of random signs, z^H T_l(X) z has
// the trace of T_l(X) as its mean. Jackson's kernel smears each eigenvalue's angle by pi / degree.
#pragma once

#include "transform/chebyshev.hpp"

namespace ritzpack {

class Moments {
public:
    Range range;
    List<List<double>> of_probe;

    Index degree() const { return of_probe.empty() ? 0 : of_probe[0].size() - 1; }
    double smearing() const;

    // Between two angles of the range. The error is two standard deviations of the mean.
    Count count(double from, double to) const;

    // Of the values so near these angles that the smearing hides on which side they are
    double undecided(double from, double to) const;
};

template <Scalar T>
class Density {
public:
    Density(const Problem<T> &problem, Range range, Index probes);

    Task<> refine(Index degree);
    const Moments &moments() const { return moments_; }

private:
    const Problem<T> &problem_;
    Chebyshev<T> chebyshev_;
    VectorArray<T> probes_;
    Moments moments_;
};

}  // namespace ritzpack
