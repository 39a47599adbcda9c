// The method "dense" for Hermitian pencils: the whole spectrum by LAPACK. No one reduction to a
// standard problem suits every pencil, so they are tried in turn until the true residuals pass.
// Memory: about 8 n vectors.
#include "basis/locking.hpp"
#include "basis/orthonormalize.hpp"
#include "certify/certifier.hpp"
#include "drivers/dense_pencil.hpp"
#include "drivers/drivers.hpp"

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
    List<double> factors;
    for (double &theta : result->values) {
        factors.push_back(buckling ? 1 : theta > 0 ? 1 / std::sqrt(theta) : 0);
        theta = theta > 0 || (buckling && theta < 0) ? shift + 1 / theta : kInfinity;
    }
    rescale_columns<T>(factors, result->vectors);
    return result;
}

// R^H (A - shift B)^-1 R y = theta y with B = R R^H, for any semidefinite B.
template <Scalar T>
Reduction<T> by_inverting(const DensePencil<T> &pencil, double shift) {
    const Spectrum<T> mass = hermitian_spectrum<T>(pencil.b);
    List<double> roots;
    for (double value : mass.values) roots.push_back(std::sqrt(std::max(value, 0.0)));
    rescale_columns<T>(roots, mass.vectors);
    const Matrix<T> z = solve_dense<T>(pencil.shifted(shift), mass.vectors);
    if (z.cols == 0) return {};
    Spectrum<T> result = hermitian_spectrum<T>(adjoint_product<T>(mass.vectors, z));
    result.vectors = product<T>(z, result.vectors);
    List<double> factors;
    for (double &theta : result.values) {
        factors.push_back(theta != 0 ? 1 / theta : 0);
        theta = theta != 0 ? shift + 1 / theta : kInfinity;
    }
    rescale_columns<T>(factors, result.vectors);
    return result;
}

// Buckling with multipliers, which are the unknowns that have neither a diagonal entry in A nor any
// in B. A need be definite only on the null space of their rows, C.
template <Scalar T>
Reduction<T> by_eliminating(const DensePencil<T> &pencil) {
    const Index n = pencil.a.rows;
    List<Index> multipliers;
    for (Index j = 0; j < n; ++j)
        if (pencil.a(j, j) == T(0) && frobenius_norm(pencil.b.columns(j, 1)) == 0)
            multipliers.push_back(j);
    const Index m = multipliers.size();
    if (m == 0 || 2 * m >= n) return {};

    Matrix<T> excluded(n, 2 * m);  // C^H, and the multipliers themselves
    copy<T>(pick_columns<T>(pencil.a, multipliers), excluded.left(m));
    for (Index k = 0; k < m; ++k) excluded(multipliers[k], m + k) = 1;
    const Matrix<T> q = unitary_factor<T>(excluded, n);
    Reduction<T> result = by_swapping(pencil.on(q.from(2 * m)), 0, true);
    if (!result) return {};

    // x = value A^-1 B x gives the multipliers.
    const Matrix<T> x = product<T>(q.from(2 * m), result->vectors);
    result->vectors = solve_dense<T>(pencil.a, product<T>(pencil.b, x));
    if (result->vectors.cols == 0) throw singular_pencil();
    rescale_columns<T>(result->values, result->vectors);
    return result;
}

// An orthonormal basis of what the constraints allow. A projector's singular values are 0 or >= 1.
template <Scalar T>
Task<Matrix<T>> allowed_space(const Problem<T> &problem) {
    const auto project = [&](Vectors<T> x, Vectors<T> y) -> Task<> {
        copy(x, y);

        co_await problem.pencil.constrain(y, x);
    };
    const Matrix<T> p = co_await gather_matrix(problem.pencil, project);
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
        const double margin = problem.resolution().clearance(values[i]);
        return values[i] + margin + problem.resolution().rigid_margin(*settings.interval) <
                   settings.interval->low ||
               values[i] - margin > settings.interval->high;
    });
    return order.size();
}

template <Scalar T>
Task<Certificate> accept(const Problem<T> &problem, Basis<T> &basis, const Spectrum<T> &spectrum,
                         View<T> space) {
    basis.pairs.clear();
    const auto finite = [&](double value) { return problem.is_genuine(value); };
    List<Index> order = order_by(spectrum.values.size(), [&](Index i) {
        return finite(spectrum.values[i]) ? problem.settings.wanted.key(spectrum.values[i])
                                          : kInfinity;
    });
    const Index available = std::count_if(spectrum.values.begin(), spectrum.values.end(), finite);
    order.resize(available);
    const Index wanted = narrow_down(problem, spectrum.values, order);
    basis.make_room(problem.pencil, order.size());
    Matrix<T> x = pick_columns(spectrum.vectors, order);
    if (space.cols > 0) x = product<T>(space, x);

    copy(x.band(problem.pencil.first_row, problem.pencil.rows), basis.columns().left(x.cols));

    Index candidates = x.cols;
    // A shifted reduction mixes the vectors nearest to its shift into the others.
    if (!problem.pencil.b_is_definite && !problem.settings.buckling) {
        const List<double> values = co_await rayleigh_ritz(problem, basis, candidates);
        candidates = values.size();
    }
    const double limit = problem.pencil.noise_below;
    co_await lock_leading(problem, basis, candidates, Effort::kNormwise);
    if (problem.pencil.noise_below > limit)
        co_return co_await accept(problem, basis, spectrum, space);
    co_return Certifier<T>(problem, basis).by_whole_spectrum(available, wanted);
}

// Each reduction in turn, until the pairs of one pass.
template <Scalar T>
Task<Certificate> reduce(const Problem<T> &problem, Basis<T> &basis) {
    const Settings &settings = problem.settings;
    DensePencil<T> pencil = co_await gather_pencil(problem);
    Matrix<T> space;
    if (problem.pencil.is_constrained()) {
        space = co_await allowed_space(problem);
        if (space.cols == 0) throw Failure(RITZ_BAD_PROBLEM, "the constraints allow no vector");
        pencil = pencil.on(space);
    }

    // Whatever the host could offer, the entries now show whether B is regular.
    Certificate proof;
    Reduction<T> spectrum =
        settings.buckling ? by_swapping(pencil, 0, true) : by_cholesky<T>(pencil.a, pencil.b);
    if (settings.buckling && !spectrum) spectrum = by_eliminating(pencil);
    if (settings.buckling && !spectrum) throw indefinite_metric(settings);
    problem.pencil.b_is_definite = spectrum && !settings.buckling;
    if (spectrum) proof = co_await accept<T>(problem, basis, *spectrum, space);
    if (proof.claims()) co_return proof;
    if (settings.buckling) co_return proof;
    const List<double> masses = hermitian_spectrum<T>(pencil.b).values;
    if (masses[0] < -kPrintedDigits * masses.back()) throw indefinite_metric(settings);

    const double centre = settings.wanted.which == Which::kNear ? settings.wanted.target.real() : 0;
    bool regular = false;
    for (double distance : {1e-3, 1.0, 1e-6, 1e3}) {
        const double shift = -kOffShift * distance * problem.pencil.scale();
        spectrum = by_swapping(pencil, shift, false);
        if (spectrum) proof = co_await accept<T>(problem, basis, *spectrum, space);
        if (proof.claims()) co_return proof;
        spectrum = by_inverting(pencil, centre + shift);
        if (spectrum) proof = co_await accept<T>(problem, basis, *spectrum, space);
        if (proof.claims()) co_return proof;
        regular |= spectrum.has_value();
    }
    if (!regular) throw singular_pencil();
    co_return proof;
}

}  // namespace

template <Scalar T>
Task<Certificate> solve_dense_hermitian(const Problem<T> &problem, Basis<T> &basis,
                                        Outcome &outcome) {
    const Certificate proof = co_await reduce(problem, basis);
    if (proof.claims() && problem.settings.count_only) {
        basis.gather_result(problem);
        outcome.in_interval = {double(basis.count()), 0};
        basis.pairs.clear();
    }
    co_return proof;
}

#define RITZ_INSTANTIATE(T) \
    template Task<Certificate> solve_dense_hermitian(const Problem<T> &, Basis<T> &, Outcome &);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
