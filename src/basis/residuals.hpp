// The residuals of a search space's leading Ritz vectors.
#pragma once

#include "basis/search_space.hpp"

namespace ritzpack {

template <Scalar T>
class Residuals {
public:
    // How far each Ritz value may be from an eigenvalue.
    List<double> errors;

    Task<> measure(const Problem<T> &problem, const SearchSpace<T> &space, Index count);

    // The first columns have just been locked.
    void shed(Index count);

    // These, which ascend, side by side and of length 1: only their directions matter, and tiny
    // ones would underflow when squared. The others are lost.
    Vectors<T> take(const List<Index> &chosen);

private:
    VectorArray<T> storage_;
    Vectors<T> r_;
    List<double> lengths_;
};

}  // namespace ritzpack
