// The problem in ritzpack's sparse host. ARPACK uses it too, so both sides have the same threaded
// product, the same METIS ordering and the same settings of MUMPS.
#pragma once

#include <ritzpack_sparse.h>

#include <stdexcept>

#include "side.hpp"

namespace bench {

struct Host {
    explicit Host(const Problem &problem) : Host(problem.matrices()) {}
    explicit Host(const Matrices &matrices) {
        a = matrices.imaginary.empty() ? real_matrix(matrices) : complex_matrix(matrices);
        if (!matrices.b.empty()) b = real_matrix(without_zeros_of_b(matrices));
        if (!matrices.dashpots.empty()) c = real_matrix(damping(matrices.dashpots));
        ritz_matrix *const coefficients[] = {a, c, b};
        pencil = c ? ritz_pencil_create_polynomial(2, coefficients) : ritz_pencil_create(a, b);
    }
    Host(const Host &) = delete;
    Host &operator=(const Host &) = delete;

    ~Host() {
        ritz_pencil_destroy(pencil);
        ritz_matrix_destroy(a);
        ritz_matrix_destroy(b);
        ritz_matrix_destroy(c);
    }

    void require(int status) const {
        if (status != RITZ_OK) throw std::runtime_error(ritz_pencil_message(pencil));
    }

    ritz_matrix *a = nullptr, *b = nullptr, *c = nullptr;
    ritz_pencil *pencil = nullptr;

private:
    static ritz_matrix *real_matrix(const Matrices &given) {
        return ritz_matrix_from_csr(RITZ_REAL64, std::ssize(given.starts) - 1, given.starts.data(),
                                    given.columns.data(), given.a.data(), 0);
    }

    static ritz_matrix *complex_matrix(const Matrices &given) {
        std::vector<Number> values(given.a.size());
        for (std::size_t k = 0; k < values.size(); ++k)
            values[k] = {given.a[k], given.imaginary[k]};
        return ritz_matrix_from_csr(RITZ_COMPLEX128, std::ssize(given.starts) - 1,
                                    given.starts.data(), given.columns.data(), values.data(), 0);
    }
};

}  // namespace bench
