// A host on dense LAPACK, for any scalar type. It sees the library through ritzpack.h alone.
#pragma once

#include <complex>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "dense/lapack_int.hpp"
#include "ritzpack.h"

namespace test {

using Number = std::complex<double>;
using Numbers = std::vector<Number>;

struct Dense {
    int rows = 0;
    int cols = 0;
    Numbers entries;

    Dense() = default;
    Dense(int height, int width) : rows(height), cols(width), entries(size_t(height) * width) {}
    Number &operator()(int i, int j) { return entries[i + size_t(j) * rows]; }
    Number operator()(int i, int j) const { return entries[i + size_t(j) * rows]; }
};

Dense diagonal(const Numbers &entries);
Dense identity(int order);
Dense adjoint(const Dense &a);
Dense operator*(const Dense &a, const Dense &b);
Dense operator*(Number factor, Dense a);
Dense operator-(Dense a, const Dense &b);
double norm(const Dense &a);
Dense column(const Dense &a, int j);

// By LAPACK's QZ algorithm, without the infinite ones.
Numbers finite_eigenvalues(const Dense &a, const Dense &b);

using Solver = std::unique_ptr<ritz_solver, void (*)(ritz_solver *)>;

// `options` are "name=value" words.
Solver make_solver(int scalar, int structure, int64_t n, int64_t nev, int offers,
                   const std::string &options);

Numbers values_of(const Solver &solver);

// The eigenvectors as complex columns, or with `raw` the columns as they are stored.
Dense vectors_of(const Solver &solver,
                 const void *(*get)(const ritz_solver *, int64_t) = ritz_vector, bool raw = false);

// A block of any scalar type, to and from complex double precision.
Dense read_block(int scalar, const void *x, int64_t rows, int64_t columns, int64_t ld);
void write_block(const Dense &block, int scalar, void *y, int64_t ld);

constexpr int kProducts = RITZ_APPLY_A;
constexpr int kFactors = RITZ_APPLY_A | RITZ_FACTOR | RITZ_SOLVE;

class DenseHost {
public:
    // An empty b is the identity.
    DenseHost(int type, int kind, Dense left, Dense right = {});

    int scalar;
    int structure;
    Dense a;
    Dense b;
    Dense projector;
    Dense preconditioner;  // by default the inverse of A's diagonal, in modulus
    bool reports_inertia = true;
    bool reports_determinant = false;

    // RITZ_APPLY_B is added to the offers if there is a b.
    Solver start(int nev, int offers, const std::string &options) const;
    void answer(ritz_solver *solver, const ritz_request &request);
    Solver finish(Solver solver);
    Solver solve(int nev, int offers, const std::string &options) {
        return finish(start(nev, offers, options));
    }
    bool factor(Number shift);
    void report_determinant(ritz_solver *solver) const;  // of the last factors

    Dense mass() const { return b.rows > 0 ? b : identity(a.rows); }

    // The largest |A x - value B x| / (|value| |B x| + floor |x|), computed here.
    double worst_residual(const Solver &solver, double floor = 0) const;

    // |X^H M X - I|
    double orthogonality(const Solver &solver, const Dense &metric) const;

private:
    struct Factors {
        Dense lu;
        std::vector<ritzpack::lapack::Int> pivots;
    };
    Factors shifted_;
    Factors mass_;
};

}  // namespace test
