// GCG for values inside the spectrum: Algorithm 6 of Liao, Liu, Xie and Wang's PASE.
// Memory, for k pairs: [X P W] and its products with A and B; 9 k and the residuals.
#pragma once

#include "dense/schur.hpp"
#include "linear/system.hpp"
#include "solvers/search.hpp"

namespace ritzpack {

// The coefficients in V of its `count` harmonic Ritz vectors next above theta, or of a basis for
// them. `av` is (A - theta B) V. The Schur form's values are 1 / (harmonic value - theta).
template <Scalar T>
Matrix<T> harmonic_subspace(View<T> av, View<T> bv, Index count) {
    const Matrix<T> root = inverse_root<T>(local_inner(av, av), 0);
    if (root.cols == 0) return Matrix<T>(Matrix<T>::identity(av.cols).left(count));
    Schur<T> schur = schur_form<T>(adjoint_product<T>(root, product<T>(local_inner(av, bv), root)));
    List<double> keys;
    for (Complex inverse : schur_values<T>(schur.t)) keys.push_back(-inverse.real());
    const double last = keys[order_by(keys.size(), [&](Index i) { return keys[i]; })[count - 1]];
    for (double &key : keys) key = key <= last ? 0 : kInfinity;  // their order does not matter
    reorder(schur, keys);
    return unitary_factor<T>(product<T>(root, schur.u.left(count)), count);
}

// Improves the nev pairs next above theta, from the seeds, for as long as the host lets it. At each
// report of progress they are the first columns of the result's array, in ascending order.
template <Scalar T>
Task<> harmonic_gcg(Problem<T> &problem, double theta) {
    Host<T> &host = problem.host;
    const Index k = problem.settings.nev;
    const View<T> all = problem.found.vectors;
    const Matrix<T> a_all = host.vectors(all.cols), b_all = host.vectors(all.cols);
    for (Index size = problem.seeds;; size = 3 * k) {
        size = co_await orthonormalize_all(problem, Metric::kIdentity, all.left(size), 0,
                                           a_all.left(k));
        while (size < k) {
            host.randomize(all.columns(size, k - size));
            size += co_await orthonormalize_all(problem, Metric::kIdentity, all.left(k), size);
        }
        const View<T> v = all.left(size), av = a_all.left(size), bv = b_all.left(size);
        co_await host.apply_a(v, av);
        co_await host.apply_b(v, bv);
        blend<T>(-theta, bv, 1, av);
        co_await release(problem, av);
        co_await release(problem, bv);

        // The harmonic step chooses the subspace, and Rayleigh-Ritz the pairs in it.
        const Matrix<T> c = harmonic_subspace(av, bv, k);
        const View<T> x = v.left(k), r = av.left(k), bx = bv.left(k);
        const Matrix<T> old(x);
        for (View<T> block : {v, av, bv}) combine<T>(block, c, block.left(k));
        const Matrix<T> root = inverse_root<T>(local_inner(x, bx), 0);
        if (root.cols == 0) throw indefinite_metric(problem.settings);
        const Spectrum<T> ritz =
            hermitian_spectrum<T>(adjoint_product<T>(root, product<T>(local_inner(x, r), root)));
        const Matrix<T> y = product<T>(root, ritz.vectors);
        for (View<T> block : {x, r, bx}) combine<T>(block, y, block);

        List<Complex> factors, estimates;
        List<double> shifts;
        for (double distance : ritz.values) {
            factors.push_back(-distance);
            estimates.push_back(theta + distance);
            shifts.push_back(theta + std::abs(distance));
        }
        blend(factors, bx, List<Complex>(k, 1), r);
        List<double> errors = co_await host.norms(r);
        const List<double> masses = co_await host.norms(bx);
        for (Index j = 0; j < k; ++j) errors[j] /= masses[j];
        publish_estimates(problem, estimates, errors);
        co_await host.finish_step();

        copy<T>(old, all.columns(k, k));  // beside X, it spans P
        co_await host.precondition(r, all.columns(2 * k, k), shifts);
    }
}

}  // namespace ritzpack
