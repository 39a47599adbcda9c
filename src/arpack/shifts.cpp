// Sorensen's implicit restart (1992), with shifts that are not Ritz values. Each shift, or
// conjugate pair of them in real arithmetic, is one implicit QR step on H.
#include "arpack/restart.hpp"
#include "dense/small.hpp"
#include "vectors/tall.hpp"

namespace ritzpack::arpack {
namespace {

// The direction of the first column of h - mu, or for a pair of (h - mu) (h - conj(mu)).
template <Scalar T>
Matrix<T> first_column(View<T> h, Complex mu, bool pair) {
    const Complex top = widen(h(0, 0)) - mu;
    const double unit = std::abs(top) + std::abs(h(1, 0));
    Complex column[3] = {top / unit, widen(h(1, 0)) / unit, 0};
    if (pair) {
        const Complex below = column[1];
        column[0] = column[0] * std::conj(top) + below * widen(h(0, 1));
        column[1] = below * (top + widen(h(1, 1)) - std::conj(mu));
        if (h.rows > 2) column[2] = below * widen(h(2, 1));
    }
    Matrix<T> x(std::min<Index>(pair ? 3 : 2, h.rows), 1);
    for (Index i = 0; i < x.rows; ++i) x(i, 0) = narrow<T>(column[i]);
    return x;
}

// The similarity on the coordinates from `top` on that takes x to the first of them.
template <Scalar T>
void reflect(Schur<T> &form, Index top, View<T> x) {
    const Matrix<T> p = unitary_factor(x, x.rows);
    const View<T> rows = form.t.band(top, p.rows);
    copy<T>(adjoint_product<T>(p, rows), rows);
    for (const View<T> columns : {form.t.columns(top, p.rows), form.u.columns(top, p.rows)})
        copy<T>(product<T>(columns, p), columns);
}

// The end of the unreduced block that starts at `begin`.
template <Scalar T>
Index deflate(View<T> h, Index begin) {
    for (Index i = begin + 1; i < h.rows; ++i) {
        if (std::abs(h(i, i - 1)) > kEpsilon<T> * (std::abs(h(i - 1, i - 1)) + std::abs(h(i, i))))
            continue;
        h(i, i - 1) = 0;
        return i;
    }
    return h.rows;
}

template <Scalar T>
void qr_step(Schur<T> &form, Complex mu, bool pair) {
    const View<T> h = form.t;
    for (Index begin = 0, end = 0; begin < h.rows; begin = end) {
        end = deflate(h, begin);
        if (end - begin < 2) continue;
        const Matrix<T> x = first_column(h.part(begin, begin, end - begin, end - begin), mu, pair);
        reflect<T>(form, begin, x);
        for (Index top = begin + 1; top + 1 < end; ++top) {
            const View<T> bulge = h.part(top, top - 1, std::min(x.rows, end - top), 1);
            reflect(form, top, bulge);
            fill(bulge.band(1, bulge.rows - 1), 0);
        }
    }
}

}  // namespace

template <Scalar T>
List<Complex> apply_shifts(State<T> &s, const List<Complex> &shifts) {
    const Index first = s.first_active();
    const Index m = s.size - first;
    const Index k = m - shifts.size();
    const Matrix<T> h = s.projection(s.size);
    Schur<T> form{Matrix<T>(h.part(first, first, m, m)), Matrix<T>::identity(m)};
    for (Index i = 0; i < shifts.size(); ++i) {
        // Half a pair cannot be applied, so a last shift by itself counts as real.
        const bool pair = !kIsComplex<T> && i + 1 < shifts.size() && shifts[i].imag() != 0;
        qr_step(form, pair ? shifts[i] : widen(narrow<T>(shifts[i])), pair);
        i += pair;
    }
    change_basis<T>(h, first, form.u, form.t);
    List<Complex> coordinates;
    for (Index i = 0; i < m; ++i) coordinates.push_back(widen(form.u(i, k) * form.t(k, k - 1)));
    coordinates.push_back(widen(form.u(m - 1, k - 1)));

    combine<T>(s.basis(first, m), form.u.left(k + 1), s.basis(first, k + 1));
    blend(widen(form.t(k, k - 1)), s.basis(first + k, 1), coordinates.back(), s.residual());
    s.size = std::uint16_t(first + k);
    s.set_projection(h.part(0, 0, s.size, s.size));
    return coordinates;
}

template <Scalar T>
List<Complex> callers_shifts(const State<T> &s) {
    const T *given = s.workl + s.shift_place();
    const Index count = s.iparam[kShiftCount];
    List<Complex> shifts;
    for (Index i = 0; i < count; ++i) {
        shifts.push_back(widen(given[i]));
        if (s.family == Family::kReal) shifts.back().imag(std::real(given[count + i]));
    }
    return shifts;
}

#define RITZ_INSTANTIATE(T)                                                 \
    template List<Complex> apply_shifts(State<T> &, const List<Complex> &); \
    template List<Complex> callers_shifts(const State<T> &);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack::arpack
