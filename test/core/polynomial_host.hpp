// A dense host of a matrix polynomial, and polynomials to give it.
#pragma once

#include "core/pencils.hpp"

namespace test {

using Coefficients = std::vector<Dense>;

Dense evaluate(const Coefficients &p, Number value);

// By QZ on the companion pencil as it is, so the coefficients should be of like size.
Numbers finite_eigenvalues(const Coefficients &p);

// D_rows P(value / unit) D_columns times `factor`
Coefficients in_units(Coefficients p, double unit, double factor, const Numbers &rows = {},
                      const Numbers &columns = {});

// A chain of masses with local dampers, whose springs and masses differ
Coefficients damped_chain(int order);

constexpr int kPolynomialProducts = RITZ_APPLY_COEFFICIENT;
constexpr int kPolynomialFactors = RITZ_APPLY_COEFFICIENT | RITZ_FACTOR | RITZ_SOLVE;
constexpr int kAllPolynomialJobs =
    kPolynomialFactors | RITZ_SOLVE_B | RITZ_ADJOINT | RITZ_COMPLEX_SHIFT;

class PolynomialHost {
public:
    PolynomialHost(int type, Coefficients given);

    int scalar;
    Coefficients p;  // rounded to the scalar type

    Solver start(int nev, int offers, const std::string &options) const;
    void answer(ritz_solver *solver, const ritz_request &request);
    Solver finish(Solver solver);
    Solver solve(int nev, int offers, const std::string &options) {
        return finish(start(nev, offers, options));
    }

    // |P(value) x| over the sum of |value^k A_k x| from k = 1 on, for each pair
    std::vector<double> residuals(const Solver &solver) const;

    // The largest |P(value) x| / (|x| sum |value|^k |A_k|), of the right or the left vectors
    double backward_error(const Solver &solver, bool left = false) const;

private:
    DenseHost shifted_, leading_;
};

}  // namespace test
