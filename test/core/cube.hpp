// The 7-point Laplacian on a cube, by products alone. Its values come 1, 3, 3, 3, 1, 6, ... fold.
#pragma once

#include "core/pencils.hpp"

namespace test {

struct Cube {
    int side;

    int rows() const { return side * side * side; }

    Numbers values() const {
        Numbers all;
        const Numbers line = string_values(side);
        for (Number x : line)
            for (Number y : line)
                for (Number z : line) all.push_back(x + y + z);
        return all;
    }

    void multiply(const double *x, double *y) const {
        for (int i = 0; i < rows(); ++i) {
            y[i] = 6 * x[i];
            for (int stride : {1, side, side * side}) {
                if (i / stride % side > 0) y[i] -= x[i - stride];
                if (i / stride % side < side - 1) y[i] -= x[i + stride];
            }
        }
    }

    void answer(const ritz_request &request) const {
        for (int j = 0; j < request.columns && request.job == RITZ_APPLY_A; ++j)
            multiply(static_cast<const double *>(request.x) + j * request.ldx,
                     static_cast<double *>(request.y) + j * request.ldy);
    }

    Solver start(int nev, const std::string &options, int offers = kProducts) const {
        return make_solver(RITZ_REAL64, RITZ_HERMITIAN, rows(), nev, offers, options);
    }

    Solver finish(Solver solver) const {
        while (const ritz_request *request = ritz_next(solver.get())) answer(*request);
        return solver;
    }

    Solver solve(int nev, const std::string &options) const { return finish(start(nev, options)); }
};

}  // namespace test
