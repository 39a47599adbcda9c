// Matrices that are made row by row on all threads. The result does not depend on their number.
#pragma once

#include <exception>

#include "sparse/algebra.hpp"
#include "sparse/threads.hpp"

namespace ritzpack::sparse {

// Calls fill(matrix, i) to append the entries of each row. Every thread has its own copy of `fill`,
// so that may hold workspace. `room` is a guess at the entries: too much costs nothing.
template <Scalar T, class Fill>
Csr<T> by_rows(Index rows, Index columns, Index room, const Fill &fill) {
    const auto most = std::size_t(omp_get_max_threads());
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
    Csr<T> whole = std::move(pieces.front());
    for (std::size_t part = 1; part < most; ++part) {
        const Csr<T> piece = std::move(pieces[part]);
        const Index before = whole.entries();
        for (std::size_t i = 1; i < piece.starts.size(); ++i)
            whole.starts.push_back(before + piece.starts[i]);
        whole.indices.insert(whole.indices.end(), piece.indices.begin(), piece.indices.end());
        whole.values.insert(whole.values.end(), piece.values.begin(), piece.values.end());
    }
    return whole;
}

}  // namespace ritzpack::sparse
