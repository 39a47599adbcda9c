// Small pencils with a large sparse null space.
#pragma once

#include <algorithm>

#include "precondition_support.hpp"

namespace jobs {

// Yee's curl-curl operator on cells x cells unit squares, with B = I and Y the gradient. Behind
// conducting walls only the inner edges and nodes are unknowns. With open walls all are, and the
// columns of Y add up to zero.
struct Maxwell {
    Dense a{0, 0}, b{0, 0}, y{0, 0};
    std::vector<double> values;  // the positive eigenvalues, ascending

    Maxwell(int cells, bool conducting) {
        const int skip = conducting, side = cells + 1 - 2 * skip, edges = 2 * cells * side;
        Dense curl(cells * cells, edges);
        y = Dense(edges, side * side);
        for (int edge = 0; edge < edges; ++edge) {
            const bool turned = edge >= edges / 2;
            const int along = edge % cells, across = edge / cells % side + skip;
            const auto place = [&](int u, int v, int size) {
                if (std::min(u, v) < 0 || std::max(u, v) >= size) return -1;
                return turned ? v + size * u : u + size * v;
            };
            for (const int end : {0, 1}) {
                const int node = place(along + end - skip, across - skip, side);
                const int cell = place(along, across - end, cells);
                if (node >= 0) y(edge, node) = end ? 1 : -1;
                if (cell >= 0) curl(cell, edge) = end == turned ? 1 : -1;
            }
        }
        a = adjoint(curl) * curl;
        b = identity(edges);
        const auto axis = [&](int k) {
            return 2 - 2 * std::cos(M_PI * (k + 1 - skip) / (cells + 1 - skip));
        };
        for (int k = skip; k < cells * cells; ++k)
            values.push_back(axis(k % cells) + axis(k / cells));
        std::sort(values.begin(), values.end());
    }

    // The same problem in the basis G, which is bidiagonal and random. B is then not diagonal, and
    // Y is no longer the incidence matrix of a graph.
    Maxwell &in_another_basis(bool complex, unsigned seed) {
        const Dense random = random_block(a.rows, 2, complex, seed);
        Dense g(a.rows, a.rows);
        for (int i = 0; i < a.rows; ++i) g(i, i) = 2.0 + random(i, 0);
        for (int i = 1; i < a.rows; i += 2) g(i, i - 1) = random(i, 1);
        a = adjoint(g) * a * g;
        b = adjoint(g) * g;
        y = solve(g, y);
        return *this;
    }
};

}  // namespace jobs
