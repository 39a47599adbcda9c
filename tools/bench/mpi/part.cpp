#include <stdexcept>

#include "side.hpp"

namespace bench {

Part own_part(const Problem &problem) {
    if (!problem.has_closed_form() || !problem.elements || !problem.is_symmetric() ||
        problem.skipped > 0)
        throw std::runtime_error("across processes, the cases are plate, small, brick, big-brick");
    int rank = 0, size = 1;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    const auto start = [&](std::int64_t r) { return int(problem.rows() * r / size); };
    const int first = start(rank), end = start(rank + 1);
    return {first, end - first, problem.matrices(first, end)};
}

}  // namespace bench
