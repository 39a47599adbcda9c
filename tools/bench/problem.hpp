// The benchmark's problems. Each is a tensor product of problems on a line, so its eigenvalues are
// sums of theirs, which have a closed form.
#pragma once

#include <complex>
#include <cstdint>
#include <string>
#include <vector>

namespace bench {

using Number = std::complex<double>;

struct Axis {
    int nodes;
    double length = 1;
    double velocity = 0;    // of the convection along it
    bool periodic = false;  // or else fixed at both ends
};

// Compressed rows. A and B have the same pattern, and b is empty for the identity.
struct Matrices {
    std::vector<std::int32_t> starts{0}, columns;
    std::vector<double> a, b;
};

struct Problem {
    std::vector<Axis> axes;
    bool elements;        // multilinear elements; or else differences, with products only
    std::string options;  // ritzpack's
    int nev = 0;

    int rows() const;
    bool is_symmetric() const;
    Matrices matrices() const;
    std::vector<Number> eigenvalues() const;  // by ascending modulus
};

// For a name such as "plate/200". `scale` multiplies the number of nodes along each axis.
Problem find_problem(const std::string &name, double scale);

}  // namespace bench
