// The method "dense" for Hermitian pencils: the whole spectrum by LAPACK. No one reduction to a
// standard problem suits every pencil, so they are tried in turn until the true residuals pass.
// Memory: about 8 n vectors.
#include "machine/failure.hpp"
#include "solvers/dense_pencil.hpp"
#include "solvers/methods.hpp"
#include "subspace/locking.hpp"
#include "subspace/orthonormalize.hpp"

namespace ritzpack {
namespace {

template <Scalar T>
using Reduction = std::optional<Spectrum<T>>;

// k x = value m x, if m is positive definite.
template <Scalar T>
Reduction<T> by_cholesky(View<T> k, View<T> m) {
    Matrix<T> root = inverse_root(m, 1000 * kEpsilon<T>);
    if (root.cols == 0) return {};
    return graded_spectrum(k, std::move(root));
}

// B x = theta (A - shift B) x, if A - shift B is positive definite.
template <Scalar T>
Reduction<T> by_swapping(const DensePencil<T> &pencil, double shift, bool buckling) {
    Reduction<T> result = by_cholesky<T>(pencil.b, pencil.shifted(shift));
    if (!result) return {};
    List<Complex> factors;
    for (double &theta : result->values) {
        factors.push_back(buckling ? 1 : theta > 0 ? 1 / std::sqrt(theta) : 0);
        theta = theta > 0 || (buckling && theta < 0) ? shift + 1 / theta : kInfinity;
    }
    scale(factors, result->vectors);
    return result;
}

// R^H (A - shift B)^-1 R y = theta y with B = R R^H, for any semidefinite B.
template <Scalar T>
Reduction<T> by_inverting(const DensePencil<T> &pencil, double shift) {
    const Spectrum<T> mass = hermitian_spectrum<T>(pencil.b);
    List<Complex> roots;
    for (double value : mass.values) roots.push_back(std::sqrt(std::max(value, 0.0)));
    scale(roots, mass.vectors);
    const Matrix<T> z = solve_dense<T>(pencil.shifted(shift), mass.vectors);
    if (z.cols == 0) return {};
    Spectrum<T> result = hermitian_spectrum<T>(adjoint_product<T>(mass.vectors, z));
    result.vectors = product<T>(z, result.vectors);
    List<Complex> factors;
    for (double &theta : result.values) {
        factors.push_back(theta != 0 ? 1 / theta : 0);
        theta = theta != 0 ? shift + 1 / theta : kInfinity;
    }
    scale(factors, result.vectors);
    return result;
}

// An orthonormal basis of what the constraints allow. A projector's singular values are 0 or >= 1.
template <Scalar T>
Task<Matrix<T>> allowed_space(Problem<T> &problem) {
    const auto project = [&](View<T> x, View<T> y) -> Task<> {
        copy(x, y);
        problem.host.stretch(y, 1);
        co_await constrain(problem, y, x);
        problem.host.stretch(y, -1);
    };
    const Matrix<T> p = co_await gather_matrix(problem.host, project);
    const Spectrum<T> squares = hermitian_spectrum<T>(product<T>(p, adjoint(p)));
    const auto first = std::lower_bound(squares.values.begin(), squares.values.end(), 0.25);
    co_return Matrix<T>(squares.vectors.from(first - squares.values.begin()));
}

// Leaves in `order` the values to lock, and returns how many of them must converge. One beyond nev
// shows whether that cuts a cluster. Those just outside an interval may prove to be on its ends.
template <Scalar T>
Index narrow_down(const Problem<T> &problem, const List<double> &values, List<Index> &order) {
    const Settings &settings = problem.settings;
    if (!settings.interval) {
        order.resize(std::min(order.size(), settings.nev + 1));
        return std::min(order.size(), settings.nev);
    }
    std::erase_if(order, [&](Index i) {
        const double margin =
            std::cbrt(kEpsilon<T>) * std::abs(values[i]) + 100 * problem.found.resolution;
        return values[i] + margin < settings.interval->low ||
               values[i] - margin > settings.interval->high;
    });
    return order.size();
}

template <Scalar T>
Task<bool> accept(Problem<T> &problem, const Spectrum<T> &spectrum, View<T> space) {
    Eigenpairs<T> &found = problem.found;
    found.pairs.clear();
    const auto finite = [&](double value) { return problem.is_finite(value); };
    List<Index> order = order_by(spectrum.values.size(), [&](Index i) {
        return finite(spectrum.values[i]) ? problem.settings.wanted.key(spectrum.values[i])
                                          : kInfinity;
    });
    const Index available = std::count_if(spectrum.values.begin(), spectrum.values.end(), finite);
    order.resize(available);
    const Index wanted = narrow_down(problem, spectrum.values, order);
    found.vectors = problem.host.vectors(order.size());
    Matrix<T> x = pick_columns(spectrum.vectors, order);
    if (space.cols > 0) x = product<T>(space, x);

    copy(x.band(problem.host.first_row, problem.host.rows), found.vectors.left(x.cols));
    problem.host.stretch(found.vectors.left(x.cols), 1);
    Index candidates = x.cols;
    // A shifted reduction mixes the vectors nearest to its shift into the others.
    if (!problem.b_is_definite && !problem.settings.buckling) {
        const List<double> values = co_await rayleigh_ritz(problem, candidates);
        candidates = values.size();
    }
    const double limit = problem.noise_below;
    co_await lock_leading(problem, candidates, Effort::kNormwise);
    if (problem.noise_below > limit) co_return co_await accept(problem, spectrum, space);
    if (found.count() < wanted) co_return false;
    mark_cut_cluster(problem, false);
    found.completeness = RITZ_PROVED;
    if (available < problem.settings.nev) found.obstacle = kNoMoreValues;
    if (!problem.settings.count_only) co_return true;
    found.trim(problem.settings);
    found.in_interval = {double(found.count()), 0};
    found.pairs.clear();
    co_return true;
}

}  // namespace

template <Scalar T>
Task<> solve_dense_hermitian(Problem<T> &problem) {
    const Settings &settings = problem.settings;
    DensePencil<T> pencil = co_await gather_pencil(problem);
    Matrix<T> space;
    if (problem.is_constrained()) {
        space = co_await allowed_space(problem);
        if (space.cols == 0) throw Failure(RITZ_BAD_PROBLEM, "the constraints allow no vector");
        pencil.a = adjoint_product<T>(space, product<T>(pencil.a, space));
        pencil.b = adjoint_product<T>(space, product<T>(pencil.b, space));
    }

    // Whatever the host could offer, the entries now show whether B is regular.
    Reduction<T> spectrum =
        settings.buckling ? by_swapping(pencil, 0, true) : by_cholesky<T>(pencil.a, pencil.b);
    if (settings.buckling && !spectrum) throw indefinite_metric(settings);
    problem.b_is_definite = spectrum && !settings.buckling;
    if (spectrum && co_await accept<T>(problem, *spectrum, space)) co_return;
    if (settings.buckling) co_return;
    const List<double> masses = hermitian_spectrum<T>(pencil.b).values;
    if (masses[0] < -kPrintedDigits * masses.back()) throw indefinite_metric(settings);

    const double centre = settings.wanted.which == Which::kNear ? settings.wanted.target.real() : 0;
    bool regular = false;
    for (double distance : {1e-3, 1.0, 1e-6, 1e3}) {
        const double shift = -0.9371 * distance * problem.scale();
        spectrum = by_swapping(pencil, shift, false);
        if (spectrum && co_await accept<T>(problem, *spectrum, space)) co_return;
        spectrum = by_inverting(pencil, centre + shift);
        if (spectrum && co_await accept<T>(problem, *spectrum, space)) co_return;
        regular |= spectrum.has_value();
    }
    if (!regular) throw singular_pencil();
}

#define RITZ_INSTANTIATE(T) template Task<> solve_dense_hermitian(Problem<T> &);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
