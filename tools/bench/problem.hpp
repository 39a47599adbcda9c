// The benchmark's problems. Most are tensor products of problems on a line, so their eigenvalues
// are sums of those, which have a closed form. The elastic bodies have none.
#pragma once

#include <complex>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace kit {
class Space;
}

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
    int skipped = 0;  // lower values; with any, ritzpack is given an interval in place of nev
    std::shared_ptr<const kit::Space> body = nullptr;  // an elastic one, in place of the axes

    int rows() const;
    bool is_symmetric() const;
    Matrices matrices() const;
    Matrices matrices(int first, int end) const;  // these rows; not for a body
    std::vector<Number> eigenvalues() const;      // by ascending modulus; not for a body
    std::vector<double> rigid_motions() const;    // of a body: six columns
};

// For a name such as "plate/200". `scale` multiplies the number of nodes along each axis.
// Meshes are kept in `folder`, which is empty or ends in a slash.
Problem find_problem(const std::string &name, double scale, const std::string &folder);

}  // namespace bench
