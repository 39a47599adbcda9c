#include "basis/participation.hpp"

#include "vectors/kernels.hpp"

namespace ritzpack {

template <Scalar T>
Task<List<double>> impose_directions(const Problem<T> &problem, VectorArray<T> directions) {
    Pencil<T> &pencil = problem.pencil;
    List<double> totals;
    if (directions.cols == 0) co_return totals;
    demand(problem.settings.hermitian && !problem.settings.buckling,
           "participation needs the modes of a Hermitian problem whose B is a mass matrix, and a "
           "Hermitian method");
    pencil.from_host(directions);
    pencil.loads = pencil.vectors(directions.cols);
    co_await pencil.apply_b(directions, pencil.loads);
    const List<Complex> masses = co_await pencil.dots(directions, pencil.loads);
    for (Complex mass : masses) totals.push_back(std::max(mass.real(), 0.0) / pencil.units.b);
    co_return totals;
}

template <Scalar T>
Task<> measure_participation(const Problem<T> &problem, Basis<T> &basis, Index count) {
    Pencil<T> &pencil = problem.pencil;
    if (pencil.loads.cols == 0 || count == 0) co_return;
    const Matrix<T> products = co_await pencil.inner(basis.locked().left(count), pencil.loads);
    for (Index i = 0; i < count; ++i) {
        List<double> factors;
        for (Index j = 0; j < products.cols; ++j) {
            const Complex factor = widen(products(i, j)) / std::sqrt(pencil.units.b);
            factors.push_back(kIsComplex<T> ? std::abs(factor) : factor.real());
        }
        basis.pairs[i].participation = std::make_shared<const List<double>>(std::move(factors));
    }
}

#define RITZ_INSTANTIATE(T)                                                            \
    template Task<List<double>> impose_directions(const Problem<T> &, VectorArray<T>); \
    template Task<> measure_participation(const Problem<T> &, Basis<T> &, Index);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
