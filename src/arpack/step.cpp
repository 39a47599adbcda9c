// Gram-Schmidt is classical, and repeated by the test of Daniel, Gragg, Kaufman and Stewart (1976).
// The last two columns go first, by themselves. They hold most of a new vector, so that one pass
// over the whole basis is usually enough, and in Lanczos that pass mostly finds nothing to
// subtract.
#include "arpack/step.hpp"

#include "vectors/tall.hpp"

namespace ritzpack::arpack {
namespace {

constexpr double kSurvivingShare = 0.7071;  // a pass that leaves this much has left no error
constexpr int kMostPasses = 5;              // a vector that still shrinks is all rounding
constexpr double kNoise = 4;                // roundings
constexpr double kSlack = 256;  // roundings; a step adds about five, so most passes need only look
constexpr double kSlackOfTolerance = 1e-3;

// The thirds of workd. Requests use the same ones as ARPACK's do.
enum Slot { kFirst, kSecond, kThird };

template <Scalar T>
Request ask(State<T> &s, Request request, Slot x, Slot y) {
    s.point(1, x * s.n);
    s.point(2, y * s.n);
    ++(request == Request::kMass ? s.mass_products : s.products);
    return request;
}

template <Scalar T>
void assign(View<T> from, View<T> to) {
    blend<T>(1, from, 0, to);  // a copy, but on all threads
}

template <Scalar T>
Pause ask_for_mass(State<T> &s) {
    if (!s.weighted()) return {};
    assign(s.residual(), s.slot(kSecond));
    return ask(s, Request::kMass, kSecond, kFirst);
}

// Passing a start vector through OP clears it of a singular B's null space, and brings a huge value
// to the top of H, where it spoils no other. But it loses the eigenvalue 0, which may be wanted.
bool starts_in_range(const Settings &s) {
    return s.which == Which::kLargestMagnitude || (s.weighted() && s.transformed());
}

// Uniform in (-1, 1), by Steele, Lea and Flood's SplitMix64.
template <Scalar T>
void randomize(View<T> x, std::uint64_t sequence) {
    std::uint64_t seed = sequence << 40;
    auto *entries = reinterpret_cast<RealOf<T> *>(x.data);
    for (Index i = 0; i < x.rows * (kIsComplex<T> ? 2 : 1); ++i) {
        std::uint64_t bits = seed += 0x9e3779b97f4a7c15;
        bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
        bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
        entries[i] = RealOf<T>(double((bits ^ (bits >> 31)) >> 11) * 0x1p-52 - 1);
    }
}

// The share of its first norm below which resid is only rounding. A random vector keeps a part in
// B's null space, whose rounding enters the square of the norm.
template <Scalar T>
double noise_share(const State<T> &s) {
    return kNoise *
           (s.weighted() && s.source == Source::kRandom ? std::sqrt(s.epsilon) : s.epsilon);
}

// The shares that a later pass may leave in resid, which halves its cost. They are never larger
// than the tolerance can tell.
template <Scalar T>
double negligible(const State<T> &s) {
    if (s.source != Source::kStep || s.passes == 0) return 0;
    return s.norm * std::min(kSlack * s.epsilon, kSlackOfTolerance * s.tol);
}

// Takes the columns from `first` on out of resid. Returns false if there was no need.
template <Scalar T>
bool project(State<T> &s, Index first, View<T> weighted) {
    const View<T> columns = s.basis(first, s.size - first);
    const Matrix<T> shares = local_inner(columns, weighted);
    if (norm_of<T>(shares, shares) < negligible(s)) return false;
    subtract_product<T>(columns, shares, s.residual());
    if (s.source != Source::kStep) return true;
    const Index j = s.size - 1;
    for (Index i = s.symmetric() ? j : first; i <= j; ++i) s.h(i, j) += shares(i - first, 0);
    return true;
}

}  // namespace

template <Scalar T>
double norm_of(View<T> x, View<T> bx) {
    constexpr double kSafe = 1e280;
    const double square = std::abs(local_dots(x, bx)[0]);
    if (square > 1 / kSafe && square < kSafe) return std::sqrt(square);
    if (!all_finite(x) || !all_finite(bx)) throw Stop{kNoBasis};
    double unit = 0;
    for (Index i = 0; i < x.rows; ++i) unit = std::max<double>(unit, std::abs(x(i, 0)));
    Complex sum = 0;
    for (Index i = 0; i < x.rows && unit > 0; ++i)
        sum += std::conj(widen(x(i, 0)) / unit) * (widen(bx(i, 0)) / unit);
    return unit * std::sqrt(std::abs(sum));
}

template <Scalar T>
Request ask_for_image(State<T> &s, Source source, View<T> x) {
    s.source = source;
    assign(x, s.slot(kFirst));
    return ask(s, Request::kImage, kFirst, kSecond);
}

template <Scalar T>
Request begin(State<T> &s, bool given) {
    std::fill_n(s.workl, s.layout.scratch, T(0));
    if (!given) randomize(s.residual(), 0);
    assign(s.residual(), s.basis(0, 1));
    // Clients expect this request first, even where its answer is of no use.
    return ask_for_image(s, starts_in_range(s) ? Source::kImage : Source::kPlain, s.residual());
}

template <Scalar T>
Pause take_answer(State<T> &s) {
    if (s.request == Request::kMass) return {};
    if (s.source != Source::kPlain) assign(s.slot(kSecond), s.residual());
    if (s.source == Source::kImage && s.null_value() != 0)
        blend<T>(-s.null_value(), s.basis(s.size, 1), 1, s.residual());
    if (s.request != Request::kProduct || !s.symmetric() || !s.weighted() || s.mode != kInverse)
        return renew(s, s.source);
    // In this mode the caller has replaced x by A x, which is B OP x.
    assign(s.slot(kThird), s.slot(kFirst));
    s.passes = 0;
    return {};
}

template <Scalar T>
Pause renew(State<T> &s, Source source) {
    s.source = source;
    s.passes = 0;
    return ask_for_mass(s);
}

template <Scalar T>
Pause draw(State<T> &s) {
    randomize(s.residual(), s.products);
    return renew(s, Source::kRandom);
}

template <Scalar T>
Pause orthogonalize(State<T> &s) {
    const View<T> weighted = s.weighted() ? s.slot(kFirst) : s.residual();
    // Where a pass costs a product with B, it has to promise more.
    const bool near_first = s.source == Source::kStep && (s.symmetric() || !s.weighted());
    for (;;) {
        const double norm = norm_of(s.residual(), weighted);
        const bool clean =
            s.size == 0 || (s.passes > near_first && norm > kSurvivingShare * s.norm);
        s.norm = RealOf<T>(norm);
        if (s.passes == 0) s.first_norm = s.norm;
        if (norm <= noise_share(s) * s.first_norm || (!clean && s.passes >= kMostPasses))
            s.norm = 0;
        if (clean || s.norm == 0) return {};
        if (!project(s, s.passes == 0 && near_first ? std::max(s.size - 2, 0) : 0, weighted))
            return {};
        s.second_passes += ++s.passes == 2;
        if (const Pause pause = ask_for_mass(s)) return pause;
    }
}

// The factor is det(z - H) over the same without the last row and column, over the norm. That is
// the last pivot of an elimination that carries the vector w with w (z - H) = (0, ..., 0, pivot).
template <Scalar T>
double last_rise(const State<T> &s, Complex z) {
    if (s.norm == 0) return kInfinity;
    List<Complex> w(s.size, 1);
    for (Index j = s.first_active();; ++j) {
        const Index top = std::max(s.top_row(j), s.first_active());
        Complex pivot = z;
        for (Index i = top; i <= j; ++i) pivot -= w[i] * widen(s.h(i, j));
        if (j + 1 == s.size) return std::log(std::abs(pivot) / s.norm);
        const Complex factor = widen(s.h(j + 1, j)) / pivot;
        for (Index i = top; i <= j; ++i) w[i] *= factor;
    }
}

template <Scalar T>
Request extend(State<T> &s) {
    const View<T> next = s.basis(s.size, 1);
    const double factor = 1 / double(s.norm);
    blend<T>(factor, s.residual(), 0, next);
    if (s.source == Source::kRandom && starts_in_range(s))
        return ask_for_image(s, Source::kImage, next);
    ++s.size;
    s.source = Source::kStep;
    assign(next, s.slot(kThird));
    blend<T>(factor, s.weighted() ? s.slot(kFirst) : s.residual(), 0, s.slot(kFirst));
    s.point(3, kFirst * s.n);
    return ask(s, Request::kProduct, kThird, kSecond);
}

#define RITZ_INSTANTIATE(T)                                      \
    template double norm_of(View<T>, View<T>);                   \
    template Request ask_for_image(State<T> &, Source, View<T>); \
    template Request begin(State<T> &, bool);                    \
    template Pause take_answer(State<T> &);                      \
    template Pause renew(State<T> &, Source);                    \
    template Pause draw(State<T> &);                             \
    template Pause orthogonalize(State<T> &);                    \
    template double last_rise(const State<T> &, Complex);        \
    template Request extend(State<T> &);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack::arpack
