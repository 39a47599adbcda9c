#include "arpack/purify.hpp"

#include "dense/small.hpp"
#include "vectors/tall.hpp"

namespace ritzpack::arpack {
namespace {

constexpr double kLooming = 0.1;  // of a vector's length
constexpr double kTicks = 256;    // of s.counter, for a growth by the factor e
constexpr double kUnseen = 100;   // an error this much smaller in B's norm lies in the null space
constexpr double kSwamped = 0.1;  // an error this large leaves rounding for another round
constexpr int kMostRounds = 20;   // each gains the working precision

// (t - the null value)^-1, or nothing if there is none.
template <Scalar T>
Matrix<T> shifted_inverse(const Settings &s, View<T> t) {
    const Matrix<T> shifted(t);
    for (Index i = 0; i < t.rows; ++i) shifted(i, i) -= narrow<T>(s.null_value());
    return solve_dense<T>(shifted, Matrix<T>::identity(t.rows));
}

// The error of this vector's image is the sum of the errors of all the vectors.
template <Scalar T>
Request ask_for_probe(State<T> &s) {
    const Matrix<T> inverse = shifted_inverse<T>(s, s.projection(s.size));
    if (inverse.rows == 0 || s.patience == 0) return Request::kDone;
    const Matrix<T> ones(s.size, 1);
    fill<T>(ones, 1);
    combine<T>(s.basis(0, s.size), product<T>(inverse, ones), s.residual());
    return ask_for_image(s, Source::kProbe, s.residual());
}

template <Scalar T>
Request judge_probe(State<T> &s) {
    double size = 0;
    for (Index j = 0; j < s.size; ++j)
        size = std::hypot(size, norm_of(s.basis(j, 1), s.basis(j, 1)));
    const double error = norm_of(s.residual(), s.residual()) / size;
    const double seen = std::max(s.norm / std::sqrt(double(s.size)), s.epsilon);
    if (!(error > std::max(s.tol, kUnseen * seen))) return Request::kDone;
    s.patience = error > kSwamped ? std::min<std::uint32_t>(s.patience - 1, kMostRounds) : 0;
    s.counter = 0;
    return ask_for_image(s, Source::kLocked, s.basis(0, 1));
}

// With the errors R = OP X - X T, the image is X + R T^-1. Back substitution gives it column by
// column. The first error of a conjugate pair waits behind the locked columns for the second.
template <Scalar T>
void correct_column(State<T> &s) {
    const Index j = s.counter;
    const bool real = s.family == Family::kReal;
    const View<T> waiting = s.basis(s.size, 1);
    if (real && j + 1 < s.size && s.h(j + 1, j) != T(0)) return copy(s.residual(), waiting);
    const Index first = j - (real && j > 0 && s.h(j, j - 1) != T(0));
    const Index last = j - first;
    const Matrix<T> inverse =
        shifted_inverse(s, s.projection(j + 1).part(first, first, last + 1, last + 1));
    for (Index k = 0; k < inverse.cols; ++k) {
        blend(widen(inverse(last, k)), s.residual(), 1, s.basis(first + k, 1));
        if (last > 0) blend(widen(inverse(0, k)), waiting, 1, s.basis(first + k, 1));
    }
}

}  // namespace

template <Scalar T>
bool null_parts_loom(State<T> &s) {
    if (!s.weighted() || !s.transformed() || s.norm == 0) return false;
    const double most = kTicks * std::log(kLooming / s.epsilon);
    const double ticks = s.counter + kTicks * last_rise(s, s.null_value());
    // A shift takes back a step, so the step after it never calls for another.
    const bool first_step = s.counter == 0 || s.size - s.first_active() < 2;
    s.counter = std::uint16_t(ticks > 1 ? std::lround(std::min(ticks, 2 * most)) : 1);
    return !first_step && ticks > most;
}

template <Scalar T>
Matrix<T> implicit_image(const State<T> &s, View<T> t, View<T> u) {
    if (!s.transformed() || s.norm == 0 || t.rows == 0) return {};
    const Matrix<T> inverse = shifted_inverse(s, t);
    if (inverse.rows == 0) return {};
    const Matrix<T> c = product<T>(u.band(u.rows - 1, 1), inverse);
    const Matrix<T> weights{View<T>(c)};
    blend<T>(s.norm, c, 0, weights);
    const double change = std::pow(frobenius_norm<T>(weights), 2);
    if (!(change <= s.tol)) return {};  // a value is too near the null value
    Matrix<T> gram = Matrix<T>::identity(t.rows);
    add<T>(1, adjoint_product<T>(weights, weights), gram);
    const Matrix<T> root = inverse_root<T>(gram, 0);
    if (root.rows == 0) return {};
    copy<T>(product<T>(u, root), u);
    return product<T>(c, root);
}

template <Scalar T>
Request start_purifying(State<T> &s) {
    if (!s.weighted() || !s.transformed() || s.size == 0) return Request::kDone;
    s.counter = 0;
    s.patience = kMostRounds;
    return ask_for_probe(s);
}

template <Scalar T>
Request purify(State<T> &s) {
    if (s.source == Source::kProbe) return judge_probe(s);
    correct_column(s);
    if (s.counter + 1 == s.size) return ask_for_probe(s);
    return ask_for_image(s, Source::kLocked, s.basis(++s.counter, 1));
}

#define RITZ_INSTANTIATE(T)                                                \
    template bool null_parts_loom(State<T> &);                             \
    template Matrix<T> implicit_image(const State<T> &, View<T>, View<T>); \
    template Request start_purifying(State<T> &);                          \
    template Request purify(State<T> &);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack::arpack
