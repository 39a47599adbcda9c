#include "problem/regularity.hpp"

namespace ritzpack {

// The terms are measured on y with random signs, so the units of the unknowns do not matter.
template <Scalar T>
Task<bool> is_singular_at(Pencil<T> &pencil, Complex shift, int steps, ShiftedSolve<T> solve) {
    const double roundings = steps == 1 ? 100 : 10;
    const VectorArray<T> x = pencil.vectors(1), y = pencil.vectors(1), terms = pencil.vectors(2);
    pencil.randomize(x);
    List<double> growth;
    for (int step = 0; step < steps; ++step) {
        co_await solve(x, y);
        growth = co_await pencil.norms(y);
        blend<T>(growth[0] > 0 ? 1 / growth[0] : 0, y, 0, x);
    }
    pencil.flip_signs(x, y);
    co_await pencil.apply_a(y, terms.column(0));
    co_await pencil.apply_b(y, terms.column(1));
    const List<double> sizes = co_await pencil.norms(terms);
    co_return !(roundings * kEpsilon<T> * (sizes[0] + std::abs(shift) * sizes[1]) * growth[0] < 1);
}

#define RITZ_INSTANTIATE(T) \
    template Task<bool> is_singular_at(Pencil<T> &, Complex, int, ShiftedSolve<T>);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
