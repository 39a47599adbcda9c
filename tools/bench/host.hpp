// The problem in ritzpack's sparse host. ARPACK uses it too, so both sides have the same threaded
// product, the same METIS ordering and the same settings of MUMPS.
#pragma once

#include <ritzpack_sparse.h>

#include <stdexcept>

#include "side.hpp"

namespace bench {

struct Host {
    explicit Host(const Problem &problem) {
        const Matrices matrices = problem.matrices();
        const auto copy = [&](const std::vector<double> &values) {
            return ritz_matrix_from_csr(RITZ_REAL64, problem.rows(), matrices.starts.data(),
                                        matrices.columns.data(), values.data(), 0);
        };
        a = copy(matrices.a);
        if (!matrices.b.empty()) b = copy(matrices.b);
        pencil = ritz_pencil_create(a, b);
    }
    Host(const Host &) = delete;
    Host &operator=(const Host &) = delete;

    ~Host() {
        ritz_pencil_destroy(pencil);
        ritz_matrix_destroy(a);
        ritz_matrix_destroy(b);
    }

    void require(int status) const {
        if (status != RITZ_OK) throw std::runtime_error(ritz_pencil_message(pencil));
    }

    ritz_matrix *a = nullptr, *b = nullptr;
    ritz_pencil *pencil = nullptr;
};

}  // namespace bench
