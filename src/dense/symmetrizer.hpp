// The diagonal similarity D^-1 A D that brings the moduli of A's entries nearest to symmetry.
//
// Convection makes each entry a little larger than its mirror image, and the condition of the
// eigenvalues then grows exponentially along the flow. The norms of rows and columns show nothing
// of that, so Osborne's iteration leaves it. Here u = log D is fitted to u_j - u_i = log(a_ji /
// a_ij) / 2 by least squares. The fit is exact if any such similarity exists.
//
// The ready-made host uses it too, so it is all inline.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <vector>

namespace ritzpack {

// The moduli of a_ij and a_ji, for i != j. One of them may be zero.
struct Link {
    std::size_t i, j;
    double forward, backward;
};

class Symmetrizer {
public:
    // The entries of D, between 2^-most_exponent and 2^most_exponent. It is empty unless it is far
    // from the identity, lowers the norm of A, and does not raise that of B by much.
    static std::vector<double> find(std::size_t n, const std::vector<Link> &a,
                                    const std::vector<Link> &b, double b_diagonal_squares,
                                    int most_exponent) {
        Symmetrizer fit(n, a);
        std::vector<double> u = fit.along_tree();
        if (half_range(u) < kLeastHalfRange) return {};
        if (fit.misfit(u) >= fit.misfit(std::vector<double>(n))) u = std::vector<double>(n);
        fit.improve(u);

        const double range = half_range(u);
        if (range < kLeastHalfRange) return {};
        const double middle = *std::max_element(u.begin(), u.end()) - range;
        for (double &exponent : u)
            exponent = (exponent - middle) * std::min(1.0, most_exponent / range);
        const std::vector<double> none(n);
        if (!(squares(a, u) < squares(a, none)) ||
            !(squares(b, u) <= squares(b, none) + b_diagonal_squares))
            return {};
        for (double &exponent : u) exponent = std::exp2(exponent);
        return u;
    }

private:
    static constexpr double kLeastHalfRange = 5;  // bits; a condition number of 1,000 does no harm
    static constexpr double kCancelled = 1e-8;    // of its mirror image: such an entry stands for 0
    static constexpr std::size_t kMostSteps = 1000;  // each costs about a product with A

    // A term weight (u_j - u_i - rise)^2 of the least squares problem
    struct Edge {
        std::size_t i, j;
        double rise, weight;
    };

    Symmetrizer(std::size_t n, const std::vector<Link> &links) : n_(n) {
        for (const Link &link : links)
            if (std::min(link.forward, link.backward) >
                kCancelled * std::max(link.forward, link.backward))
                edges_.push_back({link.i, link.j, std::log2(link.backward / link.forward) / 2,
                                  std::sqrt(link.forward) * std::sqrt(link.backward)});
    }

    static double half_range(const std::vector<double> &u) {
        const auto [low, high] = std::minmax_element(u.begin(), u.end());
        return u.empty() ? 0 : (*high - *low) / 2;
    }

    static double squares(const std::vector<Link> &links, const std::vector<double> &u) {
        double sum = 0;
        for (const Link &link : links) {
            const double factor = std::exp2(u[link.j] - u[link.i]);
            sum += std::pow(link.forward * factor, 2) + std::pow(link.backward / factor, 2);
        }
        return sum;
    }

    double misfit(const std::vector<double> &u) const {
        double sum = 0;
        for (const Edge &edge : edges_)
            sum += edge.weight * std::pow(u[edge.j] - u[edge.i] - edge.rise, 2);
        return sum;
    }

    // Fits the edges of a spanning forest, by union-find with each node's height above its parent.
    std::vector<double> along_tree() const {
        std::vector<std::size_t> parent(n_), size(n_, 1);
        std::iota(parent.begin(), parent.end(), 0);
        std::vector<double> height(n_);
        const auto root_of = [&](std::size_t node, double &above_root) {
            for (above_root = 0; parent[node] != node; node = parent[node])
                above_root += height[node];
            return node;
        };
        for (const Edge &edge : edges_) {
            double u_i = 0, u_j = 0;
            std::size_t first = root_of(edge.i, u_i), second = root_of(edge.j, u_j);
            if (first == second) continue;
            double rise = edge.rise + u_i - u_j;
            if (size[first] < size[second]) std::swap(first, second), rise = -rise;
            parent[second] = first;
            height[second] = rise;
            size[first] += size[second];
        }
        std::vector<double> u(n_);
        for (std::size_t node = 0; node < n_; ++node) root_of(node, u[node]);
        return u;
    }

    // y = the weighted Laplacian of the graph times u. Edges mostly come node by node.
    void multiply(const std::vector<double> &u, std::vector<double> &y) const {
        std::fill(y.begin(), y.end(), 0.0);
        for (auto edge = edges_.begin(); edge != edges_.end();) {
            const std::size_t i = edge->i;
            const double own = u[i];
            double sum = 0;
            for (; edge != edges_.end() && edge->i == i; ++edge) {
                const double pull = edge->weight * (u[edge->j] - own);
                y[edge->j] += pull;
                sum += pull;
            }
            y[i] -= sum;
        }
    }

    // Conjugate gradients, preconditioned by the diagonal. Smooth errors matter most and fall last,
    // so the residual must become very small beside the terms.
    void improve(std::vector<double> &u) const {
        constexpr double kReduction = 1e-8;
        std::vector<double> inverse(n_), p(n_), q(n_), g(n_);  // of the degrees; g is the gradient
        for (const Edge &edge : edges_) {
            const double pull = edge.weight * (u[edge.j] - u[edge.i] - edge.rise);
            g[edge.j] += pull, g[edge.i] -= pull;
            inverse[edge.i] += edge.weight, inverse[edge.j] += edge.weight;
        }
        for (double &degree : inverse) degree = std::isnormal(degree) ? 1 / degree : 0;
        const double enough = kReduction * misfit(std::vector<double>(n_));
        double before = std::numeric_limits<double>::infinity(), alpha = 0;
        for (std::size_t step = 0;; ++step) {
            double rho = 0, curvature = 0;
#pragma omp simd reduction(+ : rho)
            for (std::size_t i = 0; i < n_; ++i) {
                u[i] += alpha * p[i], g[i] += alpha * q[i];
                rho += g[i] * (g[i] * inverse[i]);
            }
            if (!(rho > enough) || step == kMostSteps) return;
            const double beta = rho / before;
#pragma omp simd
            for (std::size_t i = 0; i < n_; ++i) p[i] = beta * p[i] - g[i] * inverse[i];
            multiply(p, q);
#pragma omp simd reduction(+ : curvature)
            for (std::size_t i = 0; i < n_; ++i) curvature += p[i] * q[i];
            alpha = rho / curvature;
            before = rho;
        }
    }

    std::size_t n_;
    std::vector<Edge> edges_;
};

// The widest balance for a real type. It leaves a quarter of the range to the matrix and the
// vectors.
template <class Real>
constexpr int kMostBalanceExponent = std::numeric_limits<Real>::max_exponent * 3 / 4;

}  // namespace ritzpack
