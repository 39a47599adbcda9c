// GCG for values inside the spectrum: Algorithm 6 of Liao, Liu, Xie and Wang's PASE.
// Memory, for n pairs: [X P W] and its products with A and B; 9 n.
#pragma once

#include "dense/schur.hpp"
#include "linear/system.hpp"
#include "solvers/search.hpp"

namespace ritzpack {

// Step 5: (A V)^H A V C = (A V)^H B V C Lambda, where A stands for A - theta B. Returns a unitary
// matrix whose first n columns span the C nearest to theta. The Schur form holds Lambda^-1.
template <Scalar T>
Task<Matrix<T>> harmonic_rayleigh_ritz(Host<T> &host, View<T> av, View<T> bv, Index n) {
    const Matrix<T> squares = co_await host.inner(av, av);
    const Matrix<T> mixed = co_await host.inner(av, bv);
    const Matrix<T> root = inverse_root<T>(squares, 0);
    if (root.cols == 0) co_return Matrix<T>::identity(av.cols);
    Schur<T> schur = schur_form<T>(adjoint_product<T>(root, product<T>(mixed, root)));
    List<double> keys;
    for (Complex inverse : schur_values<T>(schur.t)) keys.push_back(-std::abs(inverse));
    const double last = keys[order_by(keys.size(), [&](Index i) { return keys[i]; })[n - 1]];
    for (double &key : keys) key = key <= last ? 0 : kInfinity;  // their order does not matter
    reorder(schur, keys);
    co_return unitary_factor<T>(product<T>(root, schur.u.left(n)), av.cols);
}

// Extends a unitary matrix's first n columns, X_new, by P = X_new \ X, where X was V's first n.
template <Scalar T>
View<T> with_last_steps(View<T> c, Index n) {
    const View<T> rest = c.from(n);
    const Index width = std::min(n, rest.cols);
    copy<T>(product<T>(rest, unitary_factor<T>(adjoint(rest.band(0, n)), width)), rest.left(width));
    return c.left(n + width);
}

// Improves the nev pairs nearest to theta, from as many seeds, for as long as the host lets it. At
// each report of progress they are the columns of `ritz`, in ascending order.
template <Scalar T>
Task<> harmonic_gcg(Problem<T> &problem, double theta, View<T> ritz) {
    Host<T> &host = problem.host;
    const Index n = problem.settings.nev;
    const View<T> v = problem.found.vectors;
    const Matrix<T> av = host.vectors(v.cols), bv = host.vectors(v.cols);
    for (Index known = 0;;) {
        // Steps 2 and 4: the seeds, or W, join V in the Euclidean inner product.
        Index size = known;
        for (bool again = false; !again || size < n; again = true) {
            const View<T> fresh = v.columns(size, again ? n - size : n);
            if (again) host.randomize(fresh);
            size += co_await orthonormalize_all(problem, Metric::kIdentity,
                                                v.left(size + fresh.cols), size, ritz);
        }
        const View<T> aw = av.columns(known, size - known), bw = bv.columns(known, aw.cols);
        co_await host.apply_a(v.columns(known, aw.cols), aw);
        co_await host.apply_b(v.columns(known, aw.cols), bw);
        blend<T>(-theta, bw, 1, aw);
        co_await release(problem, aw);
        co_await release(problem, bw);

        // Steps 5 and 7
        known = size;
        if (size > n) {
            const Matrix<T> c =
                co_await harmonic_rayleigh_ritz(host, av.left(size), bv.left(size), n);
            const View<T> kept = with_last_steps<T>(c, n);
            for (View<T> block : {v, av.from(0), bv.from(0)})
                combine<T>(block.left(size), kept, block.left(kept.cols));
            known = kept.cols;
        }

        // Steps 6 and 8: Rayleigh-Ritz gives the pairs and their residuals.
        const Matrix<T> masses = co_await host.inner(v.left(n), bv.left(n));
        const Matrix<T> energies = co_await host.inner(v.left(n), av.left(n));
        const Matrix<T> root = inverse_root<T>(masses, 0);
        if (root.cols == 0) throw indefinite_metric(problem.settings);
        const Spectrum<T> spectrum =
            hermitian_spectrum<T>(adjoint_product<T>(root, product<T>(energies, root)));
        const Matrix<T> y = product<T>(root, spectrum.vectors);
        const View<T> r = av.columns(known, n), bx = bv.columns(known, n);
        combine<T>(v.left(n), y, ritz);
        combine<T>(av.left(n), y, r);
        combine<T>(bv.left(n), y, bx);
        List<Complex> factors, estimates;
        List<double> values;
        for (double distance : spectrum.values) {
            factors.push_back(-distance);
            estimates.push_back(theta + distance);
            values.push_back(theta + distance);
        }
        blend(factors, bx, List<Complex>(n, 1), r);
        List<double> errors = co_await host.norms(r);
        const List<double> lengths = co_await host.norms(bx);
        for (Index j = 0; j < n; ++j) errors[j] /= lengths[j];
        host.estimate(estimates, errors);
        co_await host.finish_step();

        // Step 3: (A - theta B) W = B X (Lambda - theta) from W = X. Only W - X is new, its right
        // side is the residual, and the host's preconditioner is the linear solver.
        co_await host.precondition(r, v.columns(known, n), values);
    }
}

}  // namespace ritzpack
