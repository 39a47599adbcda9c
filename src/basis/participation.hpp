// How much of a structure's mass each mode moves, when the structure is shaken in given directions.
#pragma once

#include "basis/basis.hpp"

namespace ritzpack {

// Gives the pencil its loads, B r, for the host's directions r. Returns their total masses.
template <Scalar T>
Task<List<double>> impose_directions(const Problem<T> &problem, VectorArray<T> directions);

// For the first locked pairs, if there are directions.
template <Scalar T>
Task<> measure_participation(const Problem<T> &problem, Basis<T> &basis, Index count);

}  // namespace ritzpack
