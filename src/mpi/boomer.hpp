// hypre's BoomerAMG, for a real symmetric positive definite matrix in double precision.
#pragma once

#include "mpi/local_rows.hpp"

namespace ritzpack::sparse {

class Boomer {
public:
    // Unknowns are coarsened apart by their component, from 0 to node_size - 1. `components` has
    // those of this process's rows, unless node_size is 1.
    Boomer(LocalRows<double> matrix, Index node_size, const std::vector<Row> &components);
    ~Boomer();

    // One symmetric V-cycle from zero. Fill `right_side`, and the answer is there until the next.
    double *right_side() noexcept;
    const double *cycle() noexcept;

    Index coarse_levels() const;
    Index rows_of(Index level) const;  // on this process

    // From this level, which is 1 or more, to the one above: this process's rows.
    Csr<double> prolongation(Index level, const Partition &above, const Partition &below) const;

private:
    struct Objects;
    std::unique_ptr<Objects> objects_;
};

}  // namespace ritzpack::sparse
