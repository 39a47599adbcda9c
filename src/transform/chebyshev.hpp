// The recurrence behind every filter: y_l = T_l(X) y_0, where X is B^-1 A with a range of its
// eigenvalues mapped onto [-1, 1]. For the range [0, 4 / tau^2] it is Verlet's scheme for
// B y'' = -A y from rest, y_(l+1) = 2 y_l - y_(l-1) - tau^2 B^-1 A y_l. Memory: three blocks.
#pragma once

#include "transform/quadrature.hpp"
#include "transform/regular.hpp"

namespace ritzpack {

// Thrown when the recurrence grows, with an eigenvalue that lies outside its range.
struct Unstable {
    double value;
};

template <Scalar T>
class Chebyshev {
public:
    // `bounded`: the range is meant to hold the whole spectrum, and that is watched.
    Chebyshev(const Problem<T> &problem, bool bounded)
        : problem_(problem), regular_(problem), bounded_(bounded) {}

    Regular<T> &regular() { return regular_; }
    Task<Quadrature> quadrature(const std::function<bool(const Quadrature &)> &enough);

    void begin(Range range, Vectors<T> x);
    Task<> step(double weight = 0, Vectors<T> sum = {});  // and sum += weight y_l
    Vectors<T> current() const { return block(degree_ % 2); }
    Index degree() const { return degree_; }

    // y = the series in X, times x
    Task<> apply(const Series &series, Vectors<T> x, Vectors<T> y);

private:
    Vectors<T> block(Index k) const { return storage_.columns(k * width_, width_); }
    Task<> watch_growth();

    const Problem<T> &problem_;
    Regular<T> regular_;
    bool bounded_;
    Range range_;
    VectorArray<T> storage_;
    Index width_ = 0;
    Index degree_ = 0;
    double usual_length_ = 0;
};

}  // namespace ritzpack
