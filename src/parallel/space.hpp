// The space of long vectors, whose rows may be shared out among processes. Every inner product
// passes through `sum`, so solvers run unchanged across processes.
#pragma once

#include "machine/host.hpp"
#include "vectors/kernels.hpp"
#include "vectors/random.hpp"

namespace ritzpack {

// Columns that a pass over many vectors takes at a time: wide enough for a fast product or solve.
constexpr Index kChunk = 8;

template <Scalar T>
class Space {
public:
    // A vector is a stack of this many blocks, each of which has the host's rows.
    Space(const Host &jobs, Index local_rows, Index first, Index seed, Index stacked = 1)
        : host(jobs),
          blocks(stacked),
          rows(stacked * local_rows),
          first_row(stacked * first),
          order(rows),
          random_(std::uint64_t(seed)) {}

    Host host;
    const Index blocks;
    const Index rows;  // on this process
    const Index first_row;
    Index order;  // over all processes, after `count_rows`

    Task<> count_rows();
    VectorArray<T> vectors(Index count) const;
    VectorArray<T> host_vectors(Index count) const;  // of one block

    Task<> sum(double *numbers, Index count) { return host.sum(numbers, count); }
    Task<> sum(View<T> small);
    Task<> sum(List<Complex> &first, List<Complex> &second);  // both in one request
    Task<Matrix<T>> inner(Vectors<T> v, Vectors<T> w);
    Task<List<Complex>> dots(Vectors<T> x, Vectors<T> y);
    Task<List<double>> norms(Vectors<T> x);

    void randomize(Vectors<T> x) { random_.fill(x, first_row); }
    void flip_signs(Vectors<T> x, Vectors<T> z) { random_.flip_signs(x, z, first_row); }
    Matrix<T> random_coefficients(Index height, Index width);  // the same on all processes

private:
    void note_allocation(Index count) const;

    Random random_;
    mutable std::uint64_t widths_seen_ = 0;  // a bit for each narrow width of `vectors`
};

}  // namespace ritzpack
