#include "dense/schur.hpp"

#include "dense/agreement.hpp"
#include "dense/lapack.hpp"
#include "dense/small.hpp"

namespace ritzpack {
namespace {

constexpr lapack::Int *kUnused = nullptr;  // stands for the arguments of LAPACK's own sorting

template <Scalar T>
Index block_size(View<T> t, Index i) {
    return !kIsComplex<T> && i + 1 < t.rows && t(i + 1, i) != T(0) ? 2 : 1;
}

// A selection sort over the blocks. move(from, to, info) calls LAPACK, whose positions start at 1.
// After a refused swap that leaves `to` at the block's row or, in the complex QZ form, one before
// it.
template <Scalar T, class Move>
bool sort_blocks(View<T> t, List<double> keys, Move move) {
    bool sorted = true;
    for (Index to = 0; to < t.rows; to += block_size(t, to)) {
        Index from = to;
        for (Index i = to; i < t.rows; i += block_size(t, i))
            if (keys[i] < keys[from]) from = i;
        if (keys[from] == kInfinity) break;
        if (from == to) continue;
        const Index end = from + block_size(t, from);
        lapack::Int position = static_cast<lapack::Int>(to + 1), info = 0;
        move(from + 1, &position, &info);
        if (info < 0) throw std::runtime_error("LAPACK refused the arguments of a reordering");
        const Index reached = position - 1 + (kIsComplex<T> && info > 0);
        std::rotate(keys.begin() + std::clamp(reached, to, from), keys.begin() + from,
                    keys.begin() + end);
        sorted &= info == 0 && reached == to;
    }
    return sorted;
}

}  // namespace

template <Scalar T>
Schur<T> schur_form(View<T> a) {
    const Index n = a.rows;
    Schur<T> schur{Matrix<T>(a), Matrix<T>(n, n)};
    if (n == 0) return schur;
    if (!is_finite(a)) throw std::overflow_error("a projected matrix overflowed");
    const View<T> t = schur.t;
    const View<T> u = schur.u;
    List<T> values(n);
    List<RealOf<T>> reals(n);
    lapack::with_workspace<T>("gees", [&](T *work, auto size, auto *info) {
        if constexpr (kIsComplex<T>)
            lapack::gees<T>('V', 'N', kUnused, n, t.data, t.ld, 0, values.data(), u.data, u.ld,
                            work, size, reals.data(), kUnused, info);
        else
            lapack::gees<T>('V', 'N', kUnused, n, t.data, t.ld, 0, values.data(), reals.data(),
                            u.data, u.ld, work, size, kUnused, info);
    });
    agree(t, u);
    return schur;
}

template <Scalar T>
List<Complex> schur_values(View<T> t) {
    List<Complex> values;
    for (Index i = 0; i < t.rows; i += block_size(t, i)) {
        values.push_back(widen(t(i, i)));
        if (block_size(t, i) == 1) continue;
        values.back().imag(std::sqrt(std::abs(widen(t(i, i + 1)))) *
                           std::sqrt(std::abs(widen(t(i + 1, i)))));
        values.push_back(std::conj(values.back()));
    }
    return values;
}

template <Scalar T>
bool reorder(Schur<T> &schur, List<double> keys) {
    const View<T> t = schur.t;
    const View<T> u = schur.u;
    List<T> work(t.rows);
    bool sorted = sort_blocks(t, std::move(keys), [&](Index from, auto *to, auto *info) {
        if constexpr (kIsComplex<T>)
            lapack::trexc<T>('V', t.rows, t.data, t.ld, u.data, u.ld, from, to, info);
        else
            lapack::trexc<T>('V', t.rows, t.data, t.ld, u.data, u.ld, from, to, work.data(), info);
    });
    agree(sorted, t, u);
    return sorted;
}

template <Scalar T>
Matrix<T> schur_eigenvectors(View<T> t) {
    const Index n = t.rows;
    Matrix<T> y(n, n);
    if (n == 0) return y;
    List<T> work(3 * n);
    List<RealOf<T>> reals(n);
    if constexpr (kIsComplex<T>)
        lapack::trevc<T>('R', 'A', kUnused, n, t.data, t.ld, y.data, y.ld, y.data, y.ld, n, 0,
                         work.data(), reals.data(), 0);
    else
        lapack::trevc<T>('R', 'A', kUnused, n, t.data, t.ld, y.data, y.ld, y.data, y.ld, n, 0,
                         work.data(), 0);
    agree(y);
    for (Index j = 0; j < n; j += block_size(t, j)) {
        const View<T> vector = y.columns(j, block_size(t, j));
        rescale(1 / frobenius_norm(vector), vector);
    }
    return y;
}

template <Scalar T>
GeneralizedSchur<T> generalized_schur_form(View<T> a, View<T> b) {
    const Index n = a.rows;
    GeneralizedSchur<T> schur{Matrix<T>(a), Matrix<T>(b), Matrix<T>(n, n), {}, {}};
    const View<T> s = schur.s;
    const View<T> t = schur.t;
    const View<T> z = schur.z;
    List<T> alpha(n);
    List<T> beta(n);
    List<RealOf<T>> reals(8 * n);
    lapack::with_workspace<T>("gges", [&](T *work, auto size, auto *info) {
        if constexpr (kIsComplex<T>)
            lapack::gges<T>('N', 'V', 'N', kUnused, n, s.data, s.ld, t.data, t.ld, 0, alpha.data(),
                            beta.data(), z.data, z.ld, z.data, z.ld, work, size, reals.data(),
                            kUnused, info);
        else
            lapack::gges<T>('N', 'V', 'N', kUnused, n, s.data, s.ld, t.data, t.ld, 0, alpha.data(),
                            reals.data(), beta.data(), z.data, z.ld, z.data, z.ld, work, size,
                            kUnused, info);
    });
    reals.resize(kIsComplex<T> ? 0 : n);
    agree(s, t, z, alpha, beta, reals);
    for (Index i = 0; i < n; ++i) {
        schur.alpha.push_back(widen(alpha[i]) + Complex(0, kIsComplex<T> ? 0 : reals[i]));
        schur.beta.push_back(widen(beta[i]));
    }
    return schur;
}

template <Scalar T>
bool reorder(GeneralizedSchur<T> &schur, List<double> keys) {
    const View<T> s = schur.s;
    const View<T> t = schur.t;
    const View<T> z = schur.z;
    List<T> work(4 * s.rows + 16);
    bool sorted = sort_blocks(s, std::move(keys), [&](Index from, auto *to, auto *info) {
        if constexpr (kIsComplex<T>)
            lapack::tgexc<T>(0, 1, s.rows, s.data, s.ld, t.data, t.ld, z.data, z.ld, z.data, z.ld,
                             from, to, info);
        else
            lapack::tgexc<T>(0, 1, s.rows, s.data, s.ld, t.data, t.ld, z.data, z.ld, z.data, z.ld,
                             from, to, work.data(), work.size(), info);
    });
    agree(sorted, s, t, z);
    return sorted;
}

#define RITZ_INSTANTIATE(T)                                                \
    template Schur<T> schur_form(View<T>);                                 \
    template List<Complex> schur_values(View<T>);                          \
    template bool reorder(Schur<T> &, List<double>);                       \
    template Matrix<T> schur_eigenvectors(View<T>);                        \
    template GeneralizedSchur<T> generalized_schur_form(View<T>, View<T>); \
    template bool reorder(GeneralizedSchur<T> &, List<double>);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
