#include "references.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <stdexcept>

extern "C" {
void dsyrk_(const char *triangle, const char *transpose, const int *n, const int *k,
            const double *alpha, const double *a, const int *lda, const double *beta, double *c,
            const int *ldc, std::size_t, std::size_t);
void dsygv_(const int *type, const char *vectors, const char *triangle, const int *n, double *a,
            const int *lda, double *b, const int *ldb, double *values, double *work,
            const int *lwork, int *info, std::size_t, std::size_t);
void dsterf_(const int *n, double *diagonal, double *beside, int *info);
}

namespace kit {
namespace {

using std::numbers::pi;

constexpr std::size_t kFunctions = 10, kPoints = 14;  // along each axis

// P_0(t) to P_kPoints(t)
std::array<double, kPoints + 1> legendre(double t) {
    std::array<double, kPoints + 1> p{1, t};
    for (std::size_t k = 1; k < kPoints; ++k)
        p[k + 1] = (double(2 * k + 1) * t * p[k] - double(k) * p[k - 1]) / double(k + 1);
    return p;
}

// A Gauss point on (-1/2, 1/2), with the functions P_k - P_k+2 there, which vanish at the ends.
struct Node {
    double d, weight;
    std::array<double, kFunctions> value, slope;
};

Node gauss_node(std::size_t i) {
    constexpr int kNewtonSteps = 6;
    double t = std::cos(pi * (double(i) + 0.75) / (kPoints + 0.5)), slope = 0;
    for (int step = 0; step < kNewtonSteps; ++step) {
        const auto p = legendre(t);
        slope = kPoints * (p[kPoints - 1] - t * p[kPoints]) / (1 - t * t);
        t -= p[kPoints] / slope;
    }
    Node node{t / 2, 1 / ((1 - t * t) * slope * slope), {}, {}};
    const auto p = legendre(t);
    for (std::size_t k = 0; k < kFunctions; ++k) {
        node.value[k] = p[k] - p[k + 2];
        node.slope[k] = -2 * double(2 * k + 3) * p[k + 1];
    }
    return node;
}

// matrix += columns columns^T
void add_squares(const std::vector<double> &columns, int n, std::vector<double> &matrix) {
    const int count = int(columns.size()) / n;
    const double one = 1;
    dsyrk_("L", "N", &n, &count, &one, columns.data(), &n, &one, matrix.data(), &n, 1, 1);
}

// The radial equation for one angular momentum, by differences on so many cells.
std::vector<double> radial_values(double radius, double momentum, int cells) {
    const double h = radius / cells;
    const int n = cells - 1;
    std::vector<double> diagonal, beside(std::size_t(n), -0.5 / (h * h));
    for (int i = 1; i <= n; ++i)
        diagonal.push_back(1 / (h * h) + momentum * (momentum + 1) / (2 * std::pow(i * h, 2)) -
                           1 / (i * h));
    int info = 0;
    dsterf_(&n, diagonal.data(), beside.data(), &info);
    if (info != 0) throw std::runtime_error("dsterf failed");
    return diagonal;
}

}  // namespace

// Galerkin's method. Each term of the energy is a square at each point.
std::vector<double> variable_cube_values() {
    constexpr std::size_t kOrder = kFunctions * kFunctions * kFunctions, kTerms = 5, kSharp = 20;
    std::vector<Node> nodes;
    for (std::size_t i = 0; i < kPoints; ++i) nodes.push_back(gauss_node(i));
    std::vector<double> a(kOrder * kOrder), b = a;
    const int n = kOrder;
    for (const Node &x : nodes) {
        std::vector<double> energies(kPoints * kPoints * kTerms * kOrder),
            masses(kPoints * kPoints * kOrder);
        for (std::size_t point = 0; point < kPoints * kPoints; ++point) {
            const Node &y = nodes[point / kPoints], &z = nodes[point % kPoints];
            const double root = std::sqrt(x.weight * y.weight * z.weight);
            const double potential_root = std::exp(x.d * y.d * z.d / 2);
            for (std::size_t f = 0; f < kOrder; ++f) {
                const std::size_t i = f % kFunctions, j = f / kFunctions % kFunctions,
                                  k = f / kFunctions / kFunctions;
                const double u = root * x.value[i] * y.value[j] * z.value[k],
                             ux = root * x.slope[i] * y.value[j] * z.value[k],
                             uy = root * x.value[i] * y.slope[j] * z.value[k],
                             uz = root * x.value[i] * y.value[j] * z.slope[k];
                const std::array<double, kTerms> terms = {
                    ux, uy, uz, x.d * ux + y.d * uy + z.d * uz, potential_root * u};
                for (std::size_t term = 0; term < kTerms; ++term)
                    energies[(point * kTerms + term) * kOrder + f] = terms[term];
                masses[point * kOrder + f] = u;
            }
        }
        add_squares(energies, n, a);
        add_squares(masses, n, b);
    }
    const int type = 1, size = 64 * n;
    std::vector<double> values(kOrder), work(size);
    int info = 0;
    dsygv_(&type, "N", "L", &n, a.data(), &n, b.data(), &n, values.data(), work.data(), &size,
           &info, 1, 1);
    if (info != 0) throw std::runtime_error("dsygv failed");
    values.resize(kSharp);
    return values;
}

// Two grids, and Richardson's extrapolation
std::vector<double> hydrogen_in_sphere(double radius, std::size_t count) {
    const int cells = int(std::clamp(15 * radius, 300.0, 3000.0));
    std::vector<double> values;
    for (std::size_t momentum = 0;; ++momentum) {
        const std::vector<double> coarse = radial_values(radius, double(momentum), cells),
                                  fine = radial_values(radius, double(momentum), 2 * cells);
        if (values.size() == count && fine[0] > values.back()) return values;
        for (std::size_t i = 0; i < std::min(count, coarse.size()); ++i)
            values.insert(values.end(), 2 * momentum + 1, (4 * fine[i] - coarse[i]) / 3);
        std::ranges::sort(values);
        values.resize(std::min(count, values.size()));
    }
}

// The plane L-shape's values are those of Trefethen and Betcke, Contemp. Math. 412, 2006.
std::vector<double> prism_values() {
    constexpr std::array kPlane = {9.6397238,  15.1972519, 19.7392088, 29.5214811, 31.9126360,
                                   41.4745099, 44.9484878, 49.3480220, 49.3480220, 56.7096099};
    std::vector<double> values;
    for (const double plane : kPlane)
        for (const int k : {1, 2})
            if (const double value = plane + pi * pi * k * k; value <= kPlane.back() + pi * pi)
                values.push_back(value);
    std::ranges::sort(values);
    return values;
}

}  // namespace kit
