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

    // The weighted Laplacian of the graph times u, less the right side if `affine`.
    std::vector<double> gradient(const std::vector<double> &u, bool affine) const {
        std::vector<double> g(n_);
        for (const Edge &edge : edges_) {
            const double pull = edge.weight * (u[edge.j] - u[edge.i] - (affine ? edge.rise : 0));
            g[edge.j] += pull;
            g[edge.i] -= pull;
        }
        return g;
    }

    // Conjugate gradients, preconditioned by the diagonal. Smooth errors matter most and fall last,
    // so the residual must become very small beside the terms.
    void improve(std::vector<double> &u) const {
        constexpr double kReduction = 1e-8;
        std::vector<double> degree(n_), p(n_), g = gradient(u, true);
        for (const Edge &edge : edges_)
            degree[edge.i] += edge.weight, degree[edge.j] += edge.weight;
        const double enough = kReduction * misfit(std::vector<double>(n_));
        double before = std::numeric_limits<double>::infinity();
        for (std::size_t step = 0; step < kMostSteps; ++step) {
            double rho = 0;
            for (std::size_t i = 0; i < n_; ++i) rho += degree[i] > 0 ? g[i] * g[i] / degree[i] : 0;
            if (!(rho > enough)) return;
            for (std::size_t i = 0; i < n_; ++i)
                p[i] = rho / before * p[i] - (degree[i] > 0 ? g[i] / degree[i] : 0);
            const std::vector<double> q = gradient(p, false);
            const double alpha = rho / std::inner_product(p.begin(), p.end(), q.begin(), 0.0);
            for (std::size_t i = 0; i < n_; ++i) u[i] += alpha * p[i], g[i] += alpha * q[i];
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
