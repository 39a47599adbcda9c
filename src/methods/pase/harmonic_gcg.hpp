// GCG for values inside the spectrum: Algorithm 6 of Liao, Liu, Xie and Wang's PASE.
// Memory, for n pairs: [X P W], which is 3 n, and six panels. Here A stands for A - theta B.
#pragma once

#include "dense/schur.hpp"
#include "linear/system.hpp"
#include "methods/pase/augmented_pencil.hpp"

namespace ritzpack {

// A basis V that is orthonormal in the Euclidean inner product, with its projections. A V and B V
// are not kept: they would triple the memory, and rotating them costs as much as the extra
// products.
template <Scalar T>
class HarmonicSpace {
public:
    HarmonicSpace(const Problem<T> &problem, Vectors<T> columns, double theta)
        : problem_(problem),
          columns_(columns),
          theta_(theta),
          work_(problem.pencil.vectors(6 * kPanel)) {}

    Matrix<T> squares, mixed;    // (A V)^H A V and (A V)^H B V
    Matrix<T> energies, masses;  // V^H A V and V^H B V

    Index size() const { return masses.cols; }
    Vectors<T> v() const { return columns_.left(size()); }
    Vectors<T> fresh(Index count) const { return columns_.columns(size(), count); }

    // Adds the fresh directions, but for those that bring nothing.
    Task<> append(Index count) {
        const Index old = size();
        const Index rank = co_await orthonormalize_all(
            problem_, Metric::kIdentity, columns_.left(old + count), old, work_.from(0));
        for (Matrix<T> *matrix : {&squares, &mixed, &energies, &masses}) {
            Matrix<T> larger(old + rank, old + rank);
            copy<T>(*matrix, larger.part(0, 0, old, old));
            *matrix = std::move(larger);
        }
        for (Index first = old; first < size(); first += kPanel)
            co_await project(first, std::min(kPanel, size() - first));
    }

    // V becomes V y, for orthonormal y.
    void rotate(View<T> y) {
        combine<T>(v(), y, v().left(y.cols));
        for (Matrix<T> *matrix : {&squares, &mixed, &energies, &masses})
            *matrix = adjoint_product<T>(y, product<T>(*matrix, y));
    }

    // Puts A x - value B x into the fresh columns, for x = V y. Returns its norms over those of B
    // x.
    Task<List<double>> residuals(View<T> y, List<double> values) {
        List<double> errors;
        for (Index first = 0; first < y.cols; first += kPanel) {
            const Index width = std::min(kPanel, y.cols - first);
            const Vectors<T> x = fresh(y.cols).columns(first, width), both = work_.left(2 * width);
            combine<T>(v().left(y.rows), y.columns(first, width), x);
            co_await multiply(x, both);
            co_await problem_.pencil.release(both);
            List<Complex> factors;
            for (Index j = 0; j < width; ++j) factors.push_back(-values[first + j]);
            blend(factors, both.from(width), List<Complex>(width, 1), both.left(width));
            const List<double> norms = co_await problem_.pencil.norms(both);
            for (Index j = 0; j < width; ++j) errors.push_back(norms[j] / norms[width + j]);
            copy(both.left(width), x);
        }
        co_return errors;
    }

    // Applies about the inverse of A to the fresh columns, one for each of the values. The paper
    // solves, but the preconditioner alone gains more in the same time.
    Task<> invert(List<double> values) {
        constexpr double kReduction = 1e-2;  // as in gcg
        constexpr Index kMostSteps = 100;
        for (Index first = 0; first < values.size(); first += work_.cols) {
            const Index width = std::min(work_.cols, values.size() - first);
            const Vectors<T> w = fresh(values.size()).columns(first, width);
            List<double> some;
            some.assign(values.begin() + first, values.begin() + first + width);
            copy(w, work_.left(width));
            const ShiftedSystem<T> system{problem_, List<double>(width, theta_)};
            if (problem_.settings.as_published)
                co_await minres(system, work_.left(width), w, kReduction, kMostSteps);
            else
                co_await problem_.pencil.precondition(work_.left(width), w, some);
        }
    }

private:
    // both = [A x, B x]
    Task<> multiply(Vectors<T> x, Vectors<T> both) {
        co_await problem_.pencil.apply_a(x, both.left(x.cols));
        co_await problem_.pencil.apply_b(x, both.from(x.cols));
        blend<T>(-theta_, both.from(x.cols), 1, both.left(x.cols));
    }

    // The rows and columns for W, by (A V)^H Z = V^H (A Z). The adjoint of `release` is
    // `constrain`.
    Task<> project(Index first, Index width) {
        const Vectors<T> basis = v().left(first + width);
        const Vectors<T> once = work_.left(2 * width), twice = work_.columns(2 * width, 4 * width);
        const auto store = [&](View<T> matrix, View<T> columns, View<T> rows) {
            copy<T>(adjoint(rows), matrix.part(first, 0, width, basis.cols));
            copy(columns, matrix.part(0, first, basis.cols, width));
        };
        co_await multiply(basis.from(first), once);
        co_await problem_.pencil.release(once);
        const Matrix<T> plain = co_await problem_.pencil.inner(basis, once);
        store(energies, plain.left(width), plain.left(width));
        store(masses, plain.from(width), plain.from(width));

        co_await problem_.pencil.constrain(once, twice.left(once.cols));
        co_await multiply(once, twice);  // [A A W, A B W, B A W, B B W]
        const Matrix<T> harmonic = co_await problem_.pencil.inner(basis, twice.left(3 * width));
        store(squares, harmonic.left(width), harmonic.left(width));
        store(mixed, harmonic.columns(width, width), harmonic.from(2 * width));
    }

    const Problem<T> &problem_;
    Vectors<T> columns_;
    double theta_;
    VectorArray<T> work_;
};

// Step 5: (A V)^H A V C = (A V)^H B V C Lambda. Returns a unitary matrix whose first n columns span
// the C nearest to theta. The Schur form holds Lambda^-1.
template <Scalar T>
Matrix<T> harmonic_rayleigh_ritz(const HarmonicSpace<T> &space, Index n) {
    const Matrix<T> root = inverse_root<T>(space.squares, 0);
    if (root.cols == 0) return Matrix<T>::identity(space.size());
    Schur<T> schur = schur_form<T>(adjoint_product<T>(root, product<T>(space.mixed, root)));
    List<double> keys;
    for (Complex inverse : schur_values<T>(schur.t)) keys.push_back(-std::abs(inverse));
    const double last = keys[order_by(keys.size(), [&](Index i) { return keys[i]; })[n - 1]];
    for (double &key : keys) key = key <= last ? 0 : kInfinity;  // their order does not matter
    reorder_where_possible(schur, keys);  // an all but equal value serves as well
    return unitary_factor<T>(product<T>(root, schur.u.left(n)), space.size());
}

// Extends a unitary matrix's first n columns, X_new, by P = X_new \ X, where X was V's first n.
template <Scalar T>
View<T> with_last_steps(View<T> c, Index n) {
    const View<T> rest = c.from(n);
    const Index width = std::min(n, rest.cols);
    copy<T>(product<T>(rest, unitary_factor<T>(adjoint(rest.band(0, n)), width)), rest.left(width));
    return c.left(n + width);
}

// Improves the n pairs nearest to theta, from as many seeds, for as long as the host lets it. At
// each report of progress they are the first n columns times `ritz`, in ascending order.
template <Scalar T>
Task<> harmonic_gcg(const Problem<T> &problem, Vectors<T> columns, double theta, View<T> ritz) {
    Pencil<T> &pencil = problem.pencil;
    const Index n = ritz.cols;
    for (HarmonicSpace<T> space(problem, columns, theta);;) {
        co_await space.append(n);  // steps 2 and 4: the seeds, or W
        while (space.size() < n) {
            pencil.randomize(space.fresh(n - space.size()));
            co_await space.append(n - space.size());
        }
        if (space.size() > n) {  // steps 5 and 7
            const Matrix<T> c = harmonic_rayleigh_ritz(space, n);
            space.rotate(with_last_steps<T>(c, n));
        }

        // Steps 6 and 8: Rayleigh-Ritz gives the pairs and their residuals.
        const Matrix<T> root = inverse_root<T>(space.masses.part(0, 0, n, n), 0);
        if (root.cols == 0) throw indefinite_metric(problem.settings);
        const Spectrum<T> spectrum = hermitian_spectrum<T>(
            adjoint_product<T>(root, product<T>(space.energies.part(0, 0, n, n), root)));
        copy<T>(product<T>(root, spectrum.vectors), ritz);
        const List<double> errors = co_await space.residuals(ritz, spectrum.values);
        List<double> values = spectrum.values;
        for (double &value : values) value += theta;
        List<Complex> estimates;
        estimates.assign(values.begin(), values.end());
        pencil.host.estimate(estimates, errors);
        co_await pencil.host.finish_step();

        // Step 3: (A - theta B) W = B X (Lambda - theta) from W = X. Only W - X is new, and its
        // right side is the residual.
        co_await space.invert(values);
    }
}

}  // namespace ritzpack
