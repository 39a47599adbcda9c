// The benchmark's problems. Most are tensor products of problems on a line, so their eigenvalues
// are sums of those, which have a closed form. The others are in models.hpp.
#pragma once

#include <complex>
#include <cstdint>
#include <functional>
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
    std::vector<double> imaginary{};  // parts of a complex Hermitian A, whose B is the identity
    std::vector<double>
        dashpots{};  // the diagonal of C, if the problem is A + lambda C + lambda^2 B
};

// B and C as matrices of their own, in `a`. A mass does not couple the components of a
// displacement.
Matrices without_zeros_of_b(const Matrices &given);
Matrices damping(const std::vector<double> &dashpots);

// A problem with no closed form.
struct Model {
    int rows = 0;
    enum { kSymmetric, kGeneral, kComplexHermitian } kind = kSymmetric;
    std::function<Matrices()> matrices{};
};

struct Problem {
    std::vector<Axis> axes;
    bool elements;        // multilinear elements; or else differences, with products only
    std::string options;  // ritzpack's
    int nev = 0;
    int skipped = 0;    // lower values; with any, ritzpack is given an interval in place of nev
    Model model{};      // in place of the axes
    double radius = 0;  // of a disc round 0 that is given in place of nev

    bool has_closed_form() const { return !axes.empty(); }
    bool is_complex() const { return model.kind == Model::kComplexHermitian; }
    int rows() const;
    bool is_symmetric() const;
    Matrices matrices() const;
    Matrices matrices(int first, int end) const;  // these rows; not for a model
    std::vector<Number> eigenvalues() const;      // by ascending modulus; not for a model
};

// For a name such as "plate/200". `scale` multiplies the number of nodes along each axis.
// Meshes are kept in `folder`, which is empty or ends in a slash.
Problem find_problem(const std::string &name, double scale, const std::string &folder);

}  // namespace bench
