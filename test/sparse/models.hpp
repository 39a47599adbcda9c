// Small problems with known answers, and references that owe nothing to ritzpack. Everything is
// held in double complex, and takes the scalar type under test only at the library's door.
#pragma once

#include <complex>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "ritzpack_sparse.h"
#include "support/test.hpp"

namespace models {

using Number = std::complex<double>;
using Vector = std::vector<Number>;

template <class Handle, void (*Destroy)(Handle *)>
struct Owner {
    struct Deleter {
        void operator()(Handle *handle) const { Destroy(handle); }
    };
    std::unique_ptr<Handle, Deleter> handle;

    Owner(Handle *made) : handle(made) {}
    operator Handle *() const { return handle.get(); }
};
using Matrix = Owner<ritz_matrix, ritz_matrix_destroy>;
using Pencil = Owner<ritz_pencil, ritz_pencil_destroy>;
using Solver = Owner<ritz_solver, ritz_destroy>;

constexpr int kScalars[] = {RITZ_REAL32, RITZ_REAL64, RITZ_COMPLEX64, RITZ_COMPLEX128};
bool is_complex(int scalar);
double epsilon(int scalar);

// An array of the scalar type.
std::vector<double> pack(int scalar, const Vector &numbers);
Vector unpack(int scalar, const void *array, size_t count);

// Entries that single precision holds exactly; they are real unless the scalar type is complex.
Vector random_vector(int scalar, size_t n, unsigned seed);
double norm(const Vector &x);
double distance(const Vector &x, const Vector &y);

struct Entries {
    int n = 0;
    std::vector<int32_t> rows{}, columns{};
    Vector values{};

    void add(int i, int j, Number value);
    void add_mirrored(int i, int j, Number value);
    Entries plus(Number factor, const Entries &other) const;
    Entries scaled(Number factor) const { return Entries{n}.plus(factor, *this); }
    Vector times(const Vector &x, bool adjoint = false) const;
    Vector dense() const;
    Matrix handle(int scalar = RITZ_REAL64) const;
};

Entries diagonal(const std::vector<double> &values);
Entries identity(int n);
Entries random_matrix(int scalar, int n, bool hermitian, unsigned seed);

struct Structure {
    Entries k, m;
    std::vector<double> values{};  // ascending, where there is a closed form

    Pencil pencil(int scalar = RITZ_REAL64) const;
};

// The Laplacian on the unit interval, square or cube, with multilinear elements and `cells` of them
// along each axis. The boundary is fixed, unless it is free.
Structure box(int dimensions, int cells, bool free = false);

// A clamped beam of unit length with cubic elements, whose condition number grows as cells^4.
Structure cantilever(int cells);

// By dense LAPACK: the ascending eigenvalues for Hermitian a and definite b, and the finite
// eigenvalues of any pencil.
std::vector<double> hermitian_values(const Entries &a, const Entries &b);
Vector general_values(const Entries &a, const Entries &b);

// K, C and M of a membrane with a few dampers. `turn` multiplies those, and may make them complex.
std::vector<Entries> damped_membrane(int cells, Number turn = 1);

// The solver has these pairs of a quadratic, the nearest to the target by dense QZ. vector(i) gives
// the stored vector i with all its rows.
void check_quadratic(const ritz_solver *solver, const std::vector<Entries> &p, Number target,
                     const std::function<Vector(int)> &vector, double tolerance);

// The solver has converged to exactly these values, each within `tolerance` of the largest, and the
// residuals, recomputed here, are as small.
void check_pairs(const ritz_solver *solver, int scalar, const Entries &a, const Entries &b,
                 const std::vector<double> &expected, double tolerance);

}  // namespace models
