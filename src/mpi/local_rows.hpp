// One process's rows of a sparse matrix, and the algebra that needs the others' rows too.
#pragma once

#include "sparse/matrix/csr/across.hpp"
#include "sparse/matrix/csr/algebra.hpp"

namespace ritzpack::sparse {

template <Scalar T>
struct LocalRows {
    Csr<T> entries;  // its rows count from this process's first, and its columns through the whole
    Partition rows, columns;
};

// The columns that a process's rows name outside its own range, ascending: its ghosts.
std::vector<Row> ghosts_among(const std::vector<Row> &indices, const Partition &columns);

// What the processes ask of each other, when each wants some rows of the whole.
struct RowRequests {
    RowRequests(const Partition &parts, const std::vector<Row> &ascending);

    Counts own, others;      // how many this process wants of each, and each wants of it
    std::vector<Row> given;  // the rows that the others want, by process, from this one's first
};

// The items of these rows of the whole, where each process has an item for each of its own.
template <class Item>
std::vector<Item> fetch(const std::vector<Item> &items, const Partition &parts,
                        const std::vector<Row> &ascending) {
    const RowRequests requests(parts, ascending);
    std::vector<Item> outgoing;
    for (const Row i : requests.given) outgoing.push_back(at(items, i));
    return parts.group().exchange(outgoing, requests.others);
}

// Sends the first counts[0] rows to process 0, and so on. Gives those that arrive.
template <Scalar T>
Csr<T> send_rows(const Csr<T> &rows, const Counts &counts, Group &group);

// Distributes a matrix that the root process holds.
template <Scalar T>
Csr<T> scatter_from_root(const Csr<T> &whole, const Partition &rows);

// The entries whose columns are in this process's range, which then count from its first.
template <Scalar T>
Csr<T> own_block(const Csr<T> &entries, const Partition &columns);

template <Scalar T>
LocalRows<T> adjoint(const LocalRows<T> &matrix);

template <Scalar T>
LocalRows<T> hermitian_part(const LocalRows<T> &matrix);

template <Scalar T>
LocalRows<T> product(const LocalRows<T> &left, const LocalRows<T> &right);

// Row and column i of a square matrix become number target[i] of `parts`, or go if that is
// negative.
template <Scalar T>
LocalRows<T> renumbered(const LocalRows<T> &matrix, const std::vector<Row> &target,
                        const Partition &parts);

}  // namespace ritzpack::sparse
