// What is known of a converged eigenpair, beside its vector.
#pragma once

#include <memory>

#include "dense/series.hpp"

namespace ritzpack {

struct Pair {
    Complex value;
    double residual = 0;  // relative, as ritz_residual gives it
    // |A x - value B x| / |B x|, or a sharper measure of that residual. A well-conditioned value is
    // at most this far off, and any other one `sensitivity` times as far.
    double error = 0;
    double sensitivity = 1;
    int remarks = 0;
    double condition = kNaN;
    double coupled_error = 0;  // how far off it may be by what a check has seen; see coupling.hpp
    bool may_be_zero = false;  // as far as the rounding of a polynomial's A_0 can tell
    std::shared_ptr<const List<double>> participation =
        {};  // in each direction, once it is measured
};

inline Index count_within(const List<Pair> &pairs, Range range) {
    return std::count_if(pairs.begin(), pairs.end(),
                         [&](const Pair &pair) { return range.holds(pair.value.real()); });
}

// A number of eigenvalues, and how far off it may be.
struct Count {
    double number = kNaN;
    double error = kNaN;
};

}  // namespace ritzpack
