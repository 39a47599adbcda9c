// Preconditioned conjugate gradients on a block, with the columns' products and sums in common.
// Memory: three blocks.
#include "linear/system.hpp"

namespace ritzpack {

template <Scalar T>
Task<> conjugate_gradients(const ShiftedSystem<T> &system, Vectors<T> r, Vectors<T> x,
                           double reduction, Index steps, Vectors<T> room) {
    Pencil<T> &pencil = system.problem.pencil;
    const VectorArray<T> own = pencil.vectors(room.cols > 0 ? 0 : 3 * r.cols);
    if (room.cols == 0) room = own;
    const Vectors<T> p = room.left(r.cols), z = room.columns(r.cols, r.cols),
                     work = room.columns(2 * r.cols, r.cols);
    const List<Complex> ones(r.cols, 1);
    List<double> rho = co_await system.precondition(r, p, work);
    const List<double> first = rho;

    for (Index step = 0; step < steps; ++step) {
        co_await system.apply(p, z, work);
        const List<Complex> curvatures = co_await pencil.dots(p, z);
        List<Complex> alpha(r.cols);
        for (Index j = 0; j < r.cols; ++j) {
            if (!(curvatures[j].real() > 0)) rho[j] = 0;
            if (rho[j] > 0) alpha[j] = rho[j] / curvatures[j].real();
        }
        List<Complex> advance = alpha;
        if (step == 0)  // a direction of negative curvature is as good a correction as any
            std::replace(advance.begin(), advance.end(), Complex(0), Complex(1));
        blend<T>(advance, p, List<Complex>(r.cols, step > 0), x);
        if (step + 1 == steps) break;
        for (Complex &factor : alpha) factor = -factor;
        blend<T>(alpha, z, ones, r);

        const List<double> next = co_await system.precondition(r, z, work);
        List<Complex> beta(r.cols);
        bool done = true;
        for (Index j = 0; j < r.cols; ++j) {
            if (rho[j] == 0) continue;
            beta[j] = next[j] / rho[j];
            rho[j] = next[j] > kEpsilon<T> * first[j] ? next[j] : 0;
            done &= rho[j] <= reduction * reduction * first[j];
        }
        if (done) break;
        blend<T>(ones, z, beta, p);
    }
}

#define RITZ_INSTANTIATE(T)                                                                       \
    template Task<> conjugate_gradients(const ShiftedSystem<T> &, Vectors<T>, Vectors<T>, double, \
                                        Index, Vectors<T>);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
