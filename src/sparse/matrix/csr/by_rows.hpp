// Matrices that are made row by row on all threads. The result does not depend on their number.
#pragma once

#include <atomic>
#include <exception>
#include <numeric>

#include "sparse/matrix/base/threads.hpp"
#include "sparse/matrix/csr/algebra.hpp"

namespace ritzpack::sparse {

// Calls visit(i) for each row, on as many threads as `work` keeps busy. It must not throw.
template <class Visit>
void each_row(Index rows, Index work, const Visit &visit) {
    in_parallel(work, [&](Index part, Index parts) {
        for (Index i = rows * part / parts; i < rows * (part + 1) / parts; ++i) visit(i);
    });
}

// The sum of hash(i) for i below `count`, modulo 2^64.
template <class Hash>
std::uint64_t sum_of_hashes(Index count, Index work, const Hash &hash) {
    std::atomic<std::uint64_t> total = 0;
    in_parallel(work, [&](Index part, Index parts) {
        std::uint64_t sum = 0;
        for (Index i = count * part / parts, end = count * (part + 1) / parts; i < end; ++i)
            sum += hash(i);
        total += sum;
    });
    return total;
}

// produce(i, add) gives the entries of row i to add(column, value), in order. It is called twice,
// to count and to fill, which suits rows that are cheap to make. Both calls must give as many, so
// neither may choose by a sum that the compiler could fuse.
template <Scalar T, class Produce>
Csr<T> counted_rows(Index rows, Index columns, Index work, const Produce &produce) {
    Csr<T> matrix{rows, columns, std::vector<Index>(std::size_t(rows) + 1), {}, {}};
    each_row(rows, work, [&](Index i) {
        Index count = 0;
        produce(i, [&](Row, T) { ++count; });
        at(matrix.starts, i + 1) = count;
    });
    std::partial_sum(matrix.starts.begin(), matrix.starts.end(), matrix.starts.begin());
    matrix.allocate(matrix.entries());
    each_row(rows, work, [&](Index i) {
        Index k = at(matrix.starts, i);

        produce(i, [&](Row j, T value) {
            at(matrix.indices, k) = j;
            at(matrix.values, k++) = value;
        });
    });
    return matrix;
}

// The rows of all pieces, in order. The first piece states the size of the whole.
template <Scalar T>
Csr<T> stacked(std::vector<Csr<T>> pieces);

// Calls fill(matrix, i) to append the entries of each row. Every thread has its own copy of `fill`,
// so that may hold workspace. `room` is a guess at the entries: too much costs nothing.
template <Scalar T, class Fill>
Csr<T> by_rows(Index rows, Index columns, Index room, const Fill &fill) {
    const auto most = std::size_t(threads_at_hand());
    std::vector<Csr<T>> pieces(most);
    std::vector<std::exception_ptr> failures(most);  // none may leave a thread
    in_parallel(room, [&](Index part, Index parts) {
        try {
            Csr<T> piece = unfilled<T>(rows, columns, part == 0 ? room : room / parts);
            Fill own = fill;
            for (Index i = rows * part / parts; i < rows * (part + 1) / parts; ++i) {
                own(piece, i);
                end_row(piece);
            }
            at(pieces, part) = std::move(piece);
        } catch (...) {
            at(failures, part) = std::current_exception();
        }
    });
    for (const std::exception_ptr &failure : failures)
        if (failure) std::rethrow_exception(failure);
    return stacked(std::move(pieces));
}

}  // namespace ritzpack::sparse
