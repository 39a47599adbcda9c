// The restart is Stewart's Krylov-Schur (2001), taken back to Hessenberg form. That equals
// Sorensen's implicit restart with exact shifts, but can also purge a converged unwanted value.
#include "arpack/restart.hpp"

#include "arpack/purify.hpp"
#include "arpack/tridiagonal.hpp"
#include "vectors/tall.hpp"

namespace ritzpack::arpack {

using lapack::call_with;
using lapack::fortran;
using lapack::least_threaded;
RITZ_ROUTINE(gehrd, gehrd, gehrd)
RITZ_ROUTINE(unghr, orghr, unghr)

namespace {

constexpr Index kLargeOrder = 64;  // from here on, divide and conquer is much the faster
constexpr double kGraded = 1e3;    // but its error is relative to the largest value

template <Scalar T>
Spectrum<T> spectrum_by_qr(View<T> t) {
    const Index n = t.rows;
    List<RealOf<T>> diagonal(n), below(n);
    for (Index i = 0; i < n; ++i) diagonal[i] = std::real(t(i, i));
    for (Index i = 1; i < n; ++i) below[i - 1] = std::real(t(i, i - 1));
    Spectrum<T> result{List<double>(n), tridiagonal_vectors<T>(n, diagonal.data(), below.data())};
    std::copy(diagonal.begin(), diagonal.end(), result.values.begin());
    return result;
}

// Whether the largest value dwarfs the nev-th largest, as it does for a shift near an eigenvalue.
bool is_graded(const List<double> &values, Index nev) {
    const List<Index> order =
        order_by(values.size(), [&](Index i) { return -std::abs(values[i]); });
    return std::abs(values[order[0]]) >
           kGraded * std::abs(values[order[std::min(nev, values.size()) - 1]]);
}

template <Scalar T>
Schur<T> diagonal_form(View<T> t, Index nev) {
    Spectrum<T> spectrum;
    if (t.rows >= kLargeOrder) spectrum = hermitian_spectrum(t);
    if (t.rows < kLargeOrder || is_graded(spectrum.values, nev)) spectrum = spectrum_by_qr(t);
    Matrix<T> diagonal(t.rows, t.rows);
    for (Index i = 0; i < t.rows; ++i) diagonal(i, i) = narrow<T>(spectrum.values[i]);
    return {std::move(diagonal), std::move(spectrum.vectors)};
}

// Brings these positions to the front of the Schur form.
template <Scalar T>
void arrange(Ritz<T> &ritz, const List<Index> &positions) {
    const View<T> t = ritz.schur.t;
    if (ritz.settings.symmetric()) {
        permute_columns<T>(ritz.schur.u, positions);
        for (Index i = 0; i < positions.size(); ++i) t(i, i) = narrow<T>(ritz.values[positions[i]]);
        return;
    }
    List<double> keys(t.rows, kInfinity);
    for (Index i = 0; i < positions.size(); ++i) keys[positions[i]] = double(i);
    reorder_where_possible(ritz.schur,
                           keys);  // values too close to be swapped can stand for each other
}

// `count`, or one less if a refused swap has left a conjugate pair across that border.
template <Scalar T>
Index whole_blocks(View<T> t, Index count) {
    return count - (count > 0 && count < t.rows && t(count, count - 1) != T(0));
}

// The adjoint, with rows and columns in reverse order. It keeps the Hessenberg form.
template <Scalar T>
Matrix<T> mirrored(View<T> a) {
    const Index last = a.rows - 1;
    Matrix<T> result(a.rows, a.rows);
    for (Index j = 0; j <= last; ++j)
        for (Index i = 0; i <= last; ++i) result(i, j) = conjugate(a(last - j, last - i));
    return result;
}

// u^H a u = t, where u leaves the last coordinate alone. Below its subdiagonal t is undefined.
template <Scalar T>
Schur<T> hessenberg_form(View<T> a) {
    const Index n = a.rows;
    const Matrix<T> t = mirrored(a);
    List<T> tau(n);
    lapack::with_workspace<T>("gehrd", [&](T *work, auto size, auto *info) {
        gehrd<T>(n, 1, n, t.data, t.ld, tau.data(), work, size, info);
    });
    const Matrix<T> q{View<T>(t)};
    lapack::with_workspace<T>("unghr", [&](T *work, auto size, auto *info) {
        unghr<T>(n, 1, n, q.data, q.ld, tau.data(), work, size, info);
    });
    return {mirrored<T>(t), adjoint<T>(mirrored<T>(q))};
}

}  // namespace

template <Scalar T>
Ritz<T> rayleigh_ritz(const State<T> &s) {
    const Index first = s.first_active();
    const Index count = s.size - first;
    Schur<T> whole{s.projection(s.size), Matrix<T>::identity(s.size)};
    const View<T> block = whole.t.part(first, first, count, count);
    const Schur<T> active = s.symmetric() ? diagonal_form(block, s.nev) : schur_form(block);
    change_basis<T>(whole.t, first, active.u, active.t);
    copy<T>(active.u, whole.u.part(first, first, count, count));

    const List<Complex> values = schur_values<T>(whole.t);
    List<double> estimates(s.size);
    for (Index i = 0; i < s.locked; ++i) estimates[i] = std::real(s.locked_estimate(i));
    Matrix<T> ends{whole.u.part(s.size - 1, first, 1, count)};  // of the eigenvectors
    if (!s.symmetric()) ends = product<T>(ends, schur_eigenvectors<T>(active.t));
    for (Index i = first; i < s.size; ++i) {
        const double side = s.family == Family::kReal ? values[i].imag() : 0;
        const View<T> end = ends.columns(i - first - (side < 0), side == 0 ? 1 : 2);
        estimates[i] = s.norm * frobenius_norm(end);
    }
    Ritz<T> ritz{{s, s.locked, first, s.norm, values, estimates, {}}, std::move(whole)};
    ritz.put_in_order();
    return ritz;
}

template <Scalar T>
void restart(State<T> &s, Ritz<T> &ritz, const List<Index> &kept) {
    // With the best converged in front, the reflections keep their small couplings accurate.
    const Index first = s.first_active();
    List<Index> positions(first);
    std::iota(positions.begin(), positions.end(), 0);
    for (Index k : order_by(kept.size(), [&](Index i) { return ritz.estimates[kept[i]]; }))
        positions.push_back(kept[k]);
    arrange(ritz, positions);
    const View<T> t = ritz.schur.t;
    const Index count = whole_blocks(t, positions.size()) - first;
    const View<T> u = ritz.schur.u.part(first, first, s.size - first, count);

    const Matrix<T> bordered(count + 1, count + 1);
    copy(t.part(first, first, count, count), bordered.part(0, 0, count, count));
    for (Index j = 0; j < count; ++j)
        if (std::abs(u(u.rows - 1, j)) > s.epsilon) bordered(count, j) = s.norm * u(u.rows - 1, j);
    const Schur<T> reduced = hessenberg_form<T>(bordered);
    const View<T> turn = reduced.u.part(0, 0, count, count);
    change_basis(t, first, turn, reduced.t.left(count));
    if (count > 0) combine<T>(s.basis(first, u.rows), product(u, turn), s.basis(first, count));
    s.size = std::uint16_t(first + count);
    s.set_projection(t.part(0, 0, s.size + 1, s.size));
}

template <Scalar T>
void lock(State<T> &s, Ritz<T> &ritz, const List<Index> &chosen, const List<Index> &guards) {
    List<Index> positions = chosen;
    positions.insert(positions.end(), guards.begin(), guards.end());
    arrange(ritz, positions);
    const View<T> t = ritz.schur.t;
    const View<T> u = ritz.schur.u;
    const Index count = whole_blocks(t, chosen.size());
    const Index total = whole_blocks(t, positions.size());

    const Matrix<T> shares = implicit_image(s, t.part(0, 0, count, count), u.left(count));
    if (total > 0) combine(s.basis(0, s.size), u.left(total), s.basis(0, total));
    for (Index j = 0; j < shares.cols; ++j)
        blend(widen(shares(0, j)), s.residual(), 1, s.basis(j, 1));
    for (Index i = 0; i < std::min(count, s.ncv - 1); ++i)
        s.locked_estimate(i) = narrow<T>(ritz.estimates[chosen[i]]);
    s.size = std::uint16_t(total);
    s.locked = std::uint16_t(count);
    s.guards = std::uint16_t(total - count);
    s.set_projection(t.part(0, 0, total, total));
}

#define RITZ_INSTANTIATE(T)                                            \
    template Ritz<T> rayleigh_ritz(const State<T> &);                  \
    template void restart(State<T> &, Ritz<T> &, const List<Index> &); \
    template void lock(State<T> &, Ritz<T> &, const List<Index> &, const List<Index> &);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack::arpack
