// Random vectors. An entry depends on the seed, the number of earlier columns and the global row
// alone, so it is the same however the rows are shared out.
#pragma once

#include "vectors/vectors.hpp"

namespace ritzpack {

class Random {
public:
    explicit Random(std::uint64_t seed) : seed_(seed) {}

    // Real and imaginary parts are uniform between -1 and 1.
    template <Scalar T>
    void fill(View<T> x, Index first_row);
    template <Scalar T>
    void fill(Vectors<T> x, Index first_row);

    // z = x with a random sign on each entry. Without x, just the signs.
    template <Scalar T>
    void flip_signs(Vectors<T> x, Vectors<T> z, Index first_row);

private:
    std::uint64_t seed_;
    std::uint64_t columns_ = 0;  // drawn so far
};

// One random row out of each `stride`, which are the same whatever the processes' shares are.
template <Scalar T>
VectorArray<T> sample_rows(Vectors<T> x, Index first_row, Index stride);

}  // namespace ritzpack
