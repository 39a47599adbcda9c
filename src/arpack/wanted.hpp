// Which Ritz values are wanted, and which have converged.
#pragma once

#include "arpack/settings.hpp"

namespace ritzpack::arpack {

// ARPACK's test of convergence takes a smaller value for this.
inline double least_magnitude(double epsilon) { return std::pow(epsilon / 2, 2.0 / 3); }

// The lower, the more wanted. Of a real problem's imaginary parts only the size counts.
double key_of(Which which, Family family, Complex value);

// Positions, the most wanted first. A conjugate pair stays together and in order. A value's
// handicap is added to its key.
List<Index> rank(const Settings &settings, const List<Complex> &values,
                 const List<double> &handicaps);

// The least wanted first, as ARPACK lists values, but with each conjugate pair still in order.
List<Index> reversed(const Settings &settings, const List<Complex> &values, List<Index> positions);

// The order in which *aupd leaves `positions`, which come ranked.
List<Index> order_at_exit(const Settings &settings, const List<Complex> &values,
                          const List<Index> &positions);

// The Ritz values of the basis, in the order of its Schur form: locked, guards, active.
struct RitzValues {
    const Settings &settings;
    Index locked;
    Index first_active;
    double residual;  // the norm of the factorisation's
    List<Complex> values;
    List<double> estimates;  // of each pair's residual
    List<Index> order;       // of all but the guards

    double key(Index i) const { return key_of(settings.which, settings.family, values[i]); }

    // Sets `order`. An active value must be clearly more wanted to pass a locked one.
    void put_in_order();

    // `count`, or one more if the first `count` of `positions` would split a conjugate pair.
    Index whole(const List<Index> &positions, Index count) const;
    List<Index> leading(const List<Index> &positions, Index count) const;
    List<Index> wanted() const { return leading(order, settings.nev); }

    List<Index> active(const List<Index> &positions) const;
    List<Index> converged(const List<Index> &positions) const;
    bool has_converged(Index i) const;

    // How far apart two copies of each value may be computed.
    List<double> margins() const;
};

}  // namespace ritzpack::arpack
