// The one way to the entries of long vectors. `make lint` keeps it within this folder.
#pragma once

#include "vectors/vectors.hpp"

namespace ritzpack {

template <Scalar T>
View<T> entries(Vectors<T> x) {
    return x.view();
}

}  // namespace ritzpack
