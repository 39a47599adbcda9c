// The two routines behind all entry points. They return ARPACK's info.
#pragma once

#include "arpack/checks.hpp"
#include "arpack/state.hpp"

namespace ritzpack::arpack {

// *aupd. `given` says that resid holds the start vector.
template <Scalar T>
int iterate(const Settings &settings, const Arrays<T> &arrays, int &ido, bool given) noexcept;

template <Scalar T>
struct Results : Output {
    T *values;
    T *imaginary_parts;  // of a real general problem
    T *z;
    Complex sigma;
};

// *eupd
template <Scalar T>
int extract(const Settings &settings, const Arrays<T> &arrays, const Results<T> &results) noexcept;

}  // namespace ritzpack::arpack
