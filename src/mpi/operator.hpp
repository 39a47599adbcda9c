// The product of a shared matrix and a block. The entries in a process's own columns are multiplied
// while the rows of x that the others need, and that it needs of them, are on their way.
#pragma once

#include <mpi.h>

#include "mpi/local_rows.hpp"

namespace ritzpack::sparse {

template <Scalar T>
class Operator {
public:
    explicit Operator(const LocalRows<T> &matrix);
    Operator(Operator &&) noexcept;
    Operator &operator=(Operator &&) noexcept;
    ~Operator();

    // Only neighbours wait for each other. It cannot fail, and so needs no check of the peers.
    void apply(Block<const T> x, Block<T> y) noexcept;

    LocalRows<T> local_rows() const;
    const Csr<T> &inner() const { return inner_; }  // see own_block
    Index entries() const { return inner_.entries() + border_.entries(); }
    Index border_entries() const { return border_.entries(); }

    // Calls visit(row, column, value) for the entries in the other processes' columns.
    template <class Visit>
    void for_border(Visit visit) const {
        border_.for_each([&](Row k, Row ghost, T value) {
            visit(at(border_rows_, k), at(ghosts_, ghost), value);
        });
    }

private:
    struct Neighbour {
        int rank;
        Index first, count;  // among the rows that are sent, or among the ghosts
    };

    void begin_exchange(Block<const T> x);
    void multiply_inner(Block<const T> x, Block<T> y);
    void add_border(Block<T> y) const;

    Partition rows_, columns_;
    Csr<T> inner_;
    Csr<T> border_;  // with a row for each of border_rows_, a column for each ghost
    std::vector<Row> border_rows_, ghosts_, sent_;
    std::vector<Neighbour> senders_, receivers_;
    std::vector<T> outbox_, inbox_, scratch_;  // a box holds its block row by row
    std::vector<MPI_Request> requests_;
};

}  // namespace ritzpack::sparse
