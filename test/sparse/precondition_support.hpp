// For the tests of preconditioners and constraints: dense references, and a pencil of any scalar
// type that is asked for its jobs directly. The tests themselves work in complex double.
#pragma once

#include <complex>
#include <string>
#include <vector>

#include "ritzpack_sparse.h"
#include "support/test.hpp"

namespace jobs {

using Number = std::complex<double>;

constexpr int kScalars[] = {RITZ_REAL32, RITZ_REAL64, RITZ_COMPLEX64, RITZ_COMPLEX128};

inline bool is_complex(int scalar) { return scalar >= RITZ_COMPLEX64; }
inline double epsilon(int scalar) {
    return scalar == RITZ_REAL32 || scalar == RITZ_COMPLEX64 ? 0x1p-23 : 0x1p-52;
}

struct Dense {
    int rows = 0, columns = 0;
    std::vector<Number> entries;

    Dense(int m, int n) : rows(m), columns(n), entries(std::size_t(m) * n) {}
    Number &operator()(int i, int j) { return entries[i + std::size_t(j) * rows]; }
    Number operator()(int i, int j) const { return entries[i + std::size_t(j) * rows]; }
};

Dense identity(int n);
Dense random_block(int rows, int columns, bool complex, unsigned seed);
Dense adjoint(const Dense &x);
Dense operator*(const Dense &x, const Dense &y);
Dense operator*(double factor, Dense x);
Dense operator-(Dense x, const Dense &y);
double largest(const Dense &x);
inline double distance(const Dense &x, const Dense &to) { return largest(x - to) / largest(to); }

// By LAPACK: A^-1 X, and the ascending eigenvalues of a definite Hermitian pencil.
Dense solve(Dense a, Dense x);
std::vector<double> eigenvalues(Dense a, Dense b);

struct Sparse {
    int rows = 0, columns = 0;
    std::vector<int> i, j;
    std::vector<Number> values;

    Sparse(int m, int n) : rows(m), columns(n) {}
    explicit Sparse(const Dense &x);
    void add(int row, int column, Number value);
    Dense dense() const;
};

class Host {
public:
    // `options` are "name=value" words for the pencil. A b without rows is the identity.
    Host(int scalar, const Sparse &a, const Sparse &b, const std::string &options);
    Host(ritz_pencil *pencil, const std::string &options);
    Host(const Host &) = delete;
    Host &operator=(const Host &) = delete;
    ~Host() { ritz_pencil_destroy(pencil_); }

    ritz_pencil *pencil() const { return pencil_; }
    int rows() const { return int(ritz_pencil_rows(pencil_)); }

    int set_nullspace(const Sparse &y);
    int set_near_nullspace(const Dense &x);

    // The blocks that the pencil sees have padded columns.
    Dense apply(int job, const Dense &x, double shift = 0);
    Dense matrix_of(int job) { return apply(job, identity(rows())); }
    Dense scatter(const Dense &x, int unknowns);
    Dense gather(const Dense &x);

    // Runs a solver with these "name=value" options, which must converge. The vectors have the
    // solver's rows.
    struct Result {
        std::vector<double> values;
        Dense vectors;
        std::string method;
        int completeness;
        long factors, preconditioned;
    };
    Result solve(int nev, const std::string &options);

    // Whether setting up ends with this status, and a message that holds these words.
    void check_refusal(int status, const std::string &words) const;

private:
    ritz_pencil *pencil_;
    int scalar_;
};

// The steps that preconditioned conjugate gradients take to cut a random residual by `reduction`.
int count_cg_steps(Host &host, double reduction);

// The Laplacian on a grid, with fixed boundaries and this conductivity along each axis.
Sparse grid_laplacian(const std::vector<int> &sizes, const std::vector<double> &conductivity);

}  // namespace jobs
