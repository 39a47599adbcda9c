// The compact form of a Krylov basis of a companion pencil (TOAR: Lu, Su and Bai, SIMAX 37, 2016).
//
// The blocks of its vectors span hardly more dimensions than there are vectors. So V = (I x U) S,
// where U has the host's rows and orthonormal columns, and S is small. Inner products of V are
// those of S, on which Arnoldi therefore runs unchanged. U takes the place of V, of whose memory it
// touches about one part in d.
#pragma once

#include "problem/problem.hpp"

namespace ritzpack {

// Some consecutive blocks of a stack
struct Blocks {
    Index first = 0;
    Index count = 1;
};

template <Scalar T>
class CompactBasis {
public:
    CompactBasis(const Problem<T> &problem, Vectors<T> v);

    // They count as long vectors whose rows all lie on one process.
    Vectors<T> coordinates() const { return s_; }

    // Both work in place on the first `count` columns of V. The second overwrites no more of U.
    Task<> compress(Index count);
    Task<> decompress(Index count) { return expand(s_.left(count), v_.left(count)); }

    // x = (I x U) s
    Task<> expand(Vectors<T> s, Vectors<T> x);

    // Widens U by the `fresh` blocks of x, which makes it hold the others too, and gives x's s.
    Task<> add(Vectors<T> x, Blocks fresh, Vectors<T> s);

    // After a restart: narrows U to what the first `count` columns need.
    Task<> shrink(Index count);

private:
    Task<Matrix<T>> share(Vectors<T> s);
    void store(View<T> blocks, Vectors<T> s) const;

    const Problem<T> &problem_;
    Index degree_;
    Vectors<T> v_, u_;
    VectorArray<T> s_;
    Index rank_ = 0;  // the columns of U
};

}  // namespace ritzpack
