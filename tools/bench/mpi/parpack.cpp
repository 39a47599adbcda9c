// PARPACK's side: mode 3 with shift-invert at 0 and ncv = 2 nev + 1, as for ARPACK.
#include "host.hpp"

// after mpi.h
#include <arpack/parpack.h>
#undef I  // of <complex.h>

namespace bench {

Result solve(const Problem &problem, Part part, const std::string &) {
    constexpr int kOperatorWithBx = 1, kMass = 2, kDone = 99, kRestarts = 100000, kShiftInvert = 3;
    const int n = part.rows, nev = problem.nev, ncv = 2 * nev + 1, room = ncv * (ncv + 8);
    const int comm = MPI_Comm_c2f(MPI_COMM_WORLD);
    const Host host(std::move(part));
    ritz_pencil *pencil = host.pencil.get();
    host.require(ritz_pencil_set_text(pencil, "pivoting", "always"));
    Result result;
    const Clock clock = common_start();
    result.factor.add(1, [&] { host.require(ritz_pencil_factor(pencil, 0, 0, nullptr)); });

    const auto size = std::size_t(n), width = std::size_t(ncv);
    const std::shared_ptr<double[]> basis(new double[size * width]);
    std::vector<double> residual(size), vectors(3 * size), work(width * (width + 8)), values(width);
    std::vector<int> select(width);
    int parameters[11] = {1, 0, kRestarts, 1, 0, 0, kShiftInvert}, places[11] = {}, job = 0,
        info = 0;
    const auto vector = [&](int k) { return vectors.data() + (places[k] - 1); };
    for (;;) {
        pdsaupd_c(comm, &job, "G", n, "LM", nev, kTolerance, residual.data(), ncv, basis.get(), n,
                  parameters, places, vectors.data(), work.data(), room, &info);
        if (job == kDone) break;
        if (job != kOperatorWithBx)
            result.products.add(
                1, [&] { ritz_matrix_multiply(host.b.get(), 1, vector(0), n, vector(1), n); });
        if (job == kMass) continue;
        const double *bx = vector(job == kOperatorWithBx ? 2 : 1);
        result.solve.add(1,
                         [&] { host.require(ritz_pencil_solve(pencil, 1, bx, n, vector(1), n)); });
    }
    if (info == 0)
        pdseupd_c(comm, 1, "A", select.data(), values.data(), basis.get(), n, 0, "G", n, "LM", nev,
                  kTolerance, residual.data(), ncv, basis.get(), n, parameters, places,
                  vectors.data(), work.data(), room, &info);
    if (info != 0) throw std::runtime_error("PARPACK ended with info " + std::to_string(info));
    result.seconds = clock.seconds();

    for (std::size_t i = 0; i < std::size_t(parameters[4]); ++i) {
        result.values.emplace_back(values[i]);
        result.vectors.push_back(basis.get() + i * size);
    }
    result.storage = basis;
    return result;
}

}  // namespace bench
