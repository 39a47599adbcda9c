// The problem in libritzpack_mpi. PARPACK uses it too, so both sides have the same product, the
// same METIS ordering and the same settings of MUMPS.
#pragma once

#include <ritzpack_mpi.h>

#include <sstream>
#include <stdexcept>

#include "kit/handles.hpp"
#include "side.hpp"

namespace bench {

struct Host {
    explicit Host(Part &&part) : a(copy(part, part.matrices.a)), b(copy(part, part.matrices.b)) {
        part.matrices = {};
    }

    static ritz_matrix *copy(const Part &part, const std::vector<double> &values) {
        return ritz_mpi_matrix_from_csr(MPI_Comm_c2f(MPI_COMM_WORLD), RITZ_REAL64, part.rows,
                                        part.matrices.starts.data(), part.matrices.columns.data(),
                                        values.data(), 0);
    }

    void require(int status) const {
        if (status != RITZ_OK) throw std::runtime_error(ritz_pencil_message(pencil.get()));
    }

    // Each name=value word goes to the pencil or to the solver.
    kit::Solver start(int nev, const std::string &options) const {
        std::vector<std::pair<std::string, std::string>> for_solver;
        std::istringstream words(options);
        for (std::string name, value; getline(words >> std::ws, name, '=') && words >> value;) {
            const ritz_option *option = ritz_pencil_option_at(0);
            for (int i = 1; option && name != option->name; ++i) option = ritz_pencil_option_at(i);
            if (option) ritz_pencil_set_text(pencil.get(), name.c_str(), value.c_str());
            if (!option) for_solver.emplace_back(name, value);
        }
        kit::Solver solver(ritz_pencil_solver(pencil.get(), nev));
        ritz_set_real(solver.get(), "tol", kTolerance);
        for (const auto &[name, value] : for_solver)
            ritz_set_text(solver.get(), name.c_str(), value.c_str());
        return solver;
    }

    kit::Matrix a, b;
    kit::Pencil pencil{ritz_pencil_create(a.get(), b.get())};
};

}  // namespace bench
