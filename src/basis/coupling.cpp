#include "basis/coupling.hpp"

#include "dense/agreement.hpp"
#include "dense/small.hpp"

namespace ritzpack {
namespace {

constexpr double kNearly = 30;  // times a first-order movement, which may be far too small

// (theta - t)^-1 z, for a quasi-triangular t
template <Scalar T>
List<Complex> solve_shifted(View<T> t, Complex theta, List<Complex> z) {
    for (Index end = t.rows; end > 0;) {
        const Index last = end - 1;
        const Index first = last > 0 && t(last, last - 1) != T(0) ? last - 1 : last;
        const Complex a = theta - widen(t(first, first)), d = theta - widen(t(last, last));
        if (first == last) {
            z[last] /= d;
        } else {
            const Complex b = widen(t(first, last)), c = widen(t(last, first)), top = z[first];
            z[first] = (d * top + b * z[last]) / (a * d - b * c);
            z[last] = (c * top + a * z[last]) / (a * d - b * c);
        }
        for (Index j = first; j < end; ++j)
            for (Index i = 0; i < first; ++i) z[i] += widen(t(i, j)) * z[j];
        end = first;
    }
    return z;
}

List<double> distances(const List<Complex> &values, Complex point) {
    List<double> ascending;
    for (Complex value : values) ascending.push_back(std::abs(value - point));
    std::ranges::sort(ascending);
    return ascending;
}

// The nearest few may be parts of the pair's own multiple or defective value. They then stand far
// apart from the rest, and within that root of its relative error. Returns their reach, or 0.
double reach_of_own_parts(const List<double> &gaps, double error, double size) {
    constexpr Index kMostParts = 4;
    constexpr double kApart = 10;
    for (Index k = std::min(kMostParts, gaps.size()); k > 0; --k) {
        const double reach = gaps[k - 1];
        if ((k == gaps.size() || gaps[k] > kApart * reach) &&
            reach <= size * std::pow(kNearly * error / size, 1 / double(k + 1)))
            return std::max(reach, error);
    }
    return 0;
}

}  // namespace

template <Scalar T>
Coupling<T>::Coupling(const Krylov<T> &krylov, List<Pair> pairs, List<Complex> theta,
                      View<Complex> left)
    : krylov_(krylov),
      pairs_(std::move(pairs)),
      theta_(std::move(theta)),
      left_(left),
      sums_(krylov.locked(), theta_.size()),
      residuals_(theta_.size(), 1.0),
      kept_(krylov.locked(), 0) {}

template <Scalar T>
void Coupling<T>::take_cycle(const Schur<T> &schur, Index kept) {
    if (theta_.empty() || krylov_.active() == kept_.cols) return;
    const Matrix<T> parts(krylov_.along_locked());
    copy<T>(kept_, parts.left(kept_.cols));
    const Matrix<T> c = product<T>(parts, schur.u), tail = product<T>(krylov_.coupling(), schur.u);
    List<Complex> start;
    for (Index j = 0; j < c.cols; ++j) start.push_back(std::conj(widen(schur.u(kept_.cols, j))));
    for (Index k = 0; k < theta_.size(); ++k) {
        const List<Complex> z = solve_shifted<T>(schur.t, theta_[k], start);
        Complex remainder = 0;
        for (Index j = 0; j < c.cols; ++j) {
            for (Index i = 0; i < c.rows; ++i) sums_(i, k) += residuals_[k] * z[j] * widen(c(i, j));
            if (tail.rows > 0) remainder += widen(tail(0, j)) * z[j];
        }
        residuals_[k] *= remainder;
    }
    kept_ = Matrix<T>(c.left(kept));
}

template <Scalar T>
bool Coupling<T>::is_settled(Index k) const {
    constexpr double kSettled = 0.1;  // of the share: what remains then adds little
    return std::abs(residuals_[k]) < kSettled * krylov_.share();
}

template <Scalar T>
void Coupling<T>::give_up_unsettled(Basis<T> &basis) const {
    List<double> errors;
    for (Index k = 0; k < theta_.size(); ++k) errors.push_back(is_settled(k) ? 0 : kInfinity);
    agree(errors);
    for (Index k = 0; k < errors.size(); ++k)
        basis.pairs[k].coupled_error = std::max(basis.pairs[k].coupled_error, errors[k]);
}

// Estimates of |y^H C (theta - R)^-1|, or of that norm without y. They are 0 where the check has
// not settled them.
template <Scalar T>
List<double> Coupling<T>::samples(bool by_left_vectors) const {
    List<double> result;
    for (Index k = 0; k < theta_.size(); ++k) {
        const View<Complex> sum = sums_.columns(k, 1);
        const double size =
            by_left_vectors ? std::abs(product(left_.band(k, 1), sum)(0, 0)) : frobenius_norm(sum);
        result.push_back(is_settled(k) && std::isfinite(size) ? size / krylov_.share() : 0);
    }
    agree(result);
    return result;
}

template <Scalar T>
bool Coupling<T>::widen_errors(const Problem<T> &problem, Basis<T> &basis,
                               const List<Complex> &others) const {
    constexpr double kStrong = 30, kIllConditioned = 1e4;
    const Resolution resolution = problem.resolution();
    if (theta_.empty()) return true;
    const List<double> norms = samples(false);
    if (krylov_.locked() > pairs_.size() && *std::ranges::max_element(norms) > kStrong)
        return false;
    const bool knows_left = left_.cols == krylov_.locked();
    const List<double> conditions = samples(knows_left);

    List<Complex> locked;
    for (const Pair &pair : pairs_) locked.push_back(pair.value);
    for (Pair &pair : basis.pairs) {
        const auto distance = [&](Complex value) { return std::abs(value - pair.value); };
        const Index k = std::ranges::min_element(locked, {}, distance) - locked.begin();
        const double least = resolution.error_of({pair.value, 0, pair.error});
        double error = conditions[k] * least * (knows_left ? 1 : pairs_[k].sensitivity);
        // A residual that is all rounding has only a typical share along the left eigenvector.
        if ((pair.remarks & RITZ_AT_ROUNDING) != 0) error *= krylov_.share();
        // Once it would carry a value past its neighbour, the two move as the root of the error.
        if (locked.size() > 1)
            error = std::min(error, std::sqrt(error * distances(locked, locked[k])[1]));

        const List<double> gaps = distances(others, pair.value);
        const double size = std::abs(pair.value) + problem.pencil.scale();
        if (const double reach = reach_of_own_parts(gaps, least, size); reach > 0)
            error = std::min(error, reach);
        else if (norms[k] > kStrong && !gaps.empty() && kNearly * error > gaps[0])
            error = kInfinity;  // it may lie anywhere among them
        // An ill-conditioned value within another's error lies in that part of the pseudospectrum.
        for (const Pair &other : pairs_)
            if (conditions[k] > kIllConditioned &&
                distance(other.value) < resolution.error_of(other))
                error = std::max(error, resolution.error_of(other));
        pair.coupled_error = std::max(pair.coupled_error, error);
    }
    return true;
}

#define RITZ_INSTANTIATE(T) template class Coupling<T>;
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
