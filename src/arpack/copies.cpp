#include "arpack/copies.hpp"

#include <numbers>

#include "arpack/step.hpp"
#include "dense/schur.hpp"
#include "dense/small.hpp"

namespace ritzpack::arpack {
namespace {

constexpr double kOdds = 1e5;         // against a copy slipping through
constexpr double kGuardShare = 1e-2;  // of a missed vector's square, that the guards may hide
constexpr double kPatience = 2;       // a search may cost this many times all the work before it,
constexpr double kLeastSteps = 100;   // and this many steps more
constexpr double kCreep = 10;  // residuals, that a Ritz value at the end of a crowd may yet move
constexpr Index kBorderPoints = 32;  // between two of them |p| dips by far less than kOdds

// Of the logarithm of |p|. A random vector has a share of about n^-1/2 in each direction.
double enough_growth(const Settings &s) { return std::log(kOdds * std::sqrt(double(s.n))); }

template <Scalar T>
bool is_cleared(const State<T> &s, Index i) {
    return std::real(s.growth(i)) >= enough_growth(s);
}

// The active columns that a search needs: one to keep, or a pair, and one to add.
Index least_room(const Settings &s) { return s.family == Family::kReal ? 3 : 2; }

// Whether one more copy of the locked value i would be among the wanted.
bool copy_would_count(RitzValues locked, Index i) {
    locked.values.push_back(locked.values[i]);
    locked.estimates.push_back(0);
    locked.put_in_order();
    return !locked.active(locked.wanted()).empty();
}

template <Scalar T>
List<Complex> locked_values(const State<T> &s) {
    if (!s.symmetric()) return schur_values(View<T>{s.workl, s.locked, s.locked, s.ncv});
    List<Complex> values;
    for (Index i = 0; i < s.locked; ++i) values.push_back(widen(s.h(i, i)));
    return values;
}

bool by_magnitude(Which which) {
    return which == Which::kLargestMagnitude || which == Which::kSmallestMagnitude;
}
bool by_real_part(Which which) {
    return which == Which::kLargestReal || which == Which::kSmallestReal;
}

// The least workl has room for ncv^2 of them, or for one if the problem is symmetric.
template <Scalar T>
Index border_points(const State<T> &s) {
    if (s.symmetric()) return s.wary && by_magnitude(s.which);
    return std::min(kBorderPoints, s.ncv * s.ncv);
}

// The ends of a straight border follow the growths.
template <Scalar T>
T &border_end(const State<T> &s, Index end) {
    return s.growth(s.locked + border_points(s) + end);
}

// The locked values, and then points that are as wanted as the last of them. For a real problem,
// those below the real axis would tell nothing new.
template <Scalar T>
List<Complex> watched_points(const State<T> &s) {
    List<Complex> points = locked_values(s);
    const Complex last = points.back();
    const Index count = border_points(s);
    const double turn = std::numbers::pi * (s.family == Family::kReal ? 1 : 2);
    for (Index k = 0; k < count; ++k) {
        const double share = (double(k) + 0.5) / double(count);
        if (by_magnitude(s.which)) {
            points.push_back(s.symmetric() ? -last : std::polar(std::abs(last), share * turn));
            continue;
        }
        const double place =
            (1 - share) * std::real(border_end(s, 0)) + share * std::real(border_end(s, 1));
        points.push_back(by_real_part(s.which) ? Complex(last.real(), place)
                                               : Complex(place, last.imag()));
    }
    return points;
}

}  // namespace

// A missed vector with value z has a share of at most estimate / |theta - z| in a Ritz vector.
List<Index> choose_guards(const RitzValues &ritz, const List<Index> &chosen) {
    const Index room = ritz.settings.ncv - chosen.size();
    const Index most = std::min(room / 2, room - 2 * least_room(ritz.settings));
    List<Index> guards;
    double hidden = 0;
    for (Index k = chosen.size(), end = 0; k < ritz.order.size(); k = end) {
        end = ritz.whole(ritz.order, k + 1);
        const Index i = ritz.order[k];
        double distance = kInfinity;  // from all that is as wanted as a chosen value
        for (Index j : chosen) distance = std::min(distance, std::abs(ritz.key(i) - ritz.key(j)));
        const double share = ritz.has_converged(i) ? 0 : std::pow(ritz.estimates[i] / distance, 2);
        if (guards.size() + end - k > most) break;
        if (!(hidden + share <= kGuardShare)) continue;
        hidden += share;
        guards.insert(guards.end(), ritz.order.begin() + k, ritz.order.begin() + end);
    }
    return guards;
}

template <Scalar T>
bool open_search(State<T> &s, const RitzValues &ritz) {
    if (s.ncv - s.first_active() < least_room(s)) return false;
    const Complex last = locked_values(s).back();
    double low = kInfinity, high = -kInfinity;
    for (Index i : ritz.order) {
        const Complex value = ritz.values[i];
        const double place = by_real_part(s.which) ? value.imag() : value.real();
        low = std::min(low, place), high = std::max(high, place);
        // The other end of a symmetric spectrum may still be creeping past the last value.
        s.wary |= by_magnitude(s.which) && value.real() * last.real() < 0 &&
                  !ritz.has_converged(i) &&
                  ritz.key(i) - kCreep * ritz.estimates[i] < key_of(s.which, s.family, last);
    }
    if (!s.symmetric()) {
        s.wary = true;
        border_end(s, 0) = narrow<T>(s.family == Family::kReal && by_real_part(s.which) ? 0 : low);
        border_end(s, 1) = narrow<T>(high);
    }
    reopen_search(s);
    return !all_cleared(s);
}

template <Scalar T>
void reopen_search(State<T> &s) {
    const RitzValues locked{s, s.locked, s.locked, 0, locked_values(s), List<double>(s.locked), {}};
    for (Index i = 0; i < s.locked; ++i) {
        const bool mirror_image = s.family == Family::kReal && locked.values[i].imag() < 0;
        const bool open = !mirror_image && (s.wary || copy_would_count(locked, i));
        s.growth(i) = narrow<T>(open ? 0 : kInfinity);
    }
    std::fill_n(&s.growth(s.locked), border_points(s), T(0));
    s.patience = std::uint32_t(std::min<double>((1 + kPatience) * s.products + kLeastSteps,
                                                std::numeric_limits<std::uint32_t>::max()));
}

template <Scalar T>
void follow_growth(State<T> &s) {
    const List<Complex> points = watched_points(s);
    for (Index i = 0; i < points.size(); ++i)
        if (!is_cleared(s, i)) s.growth(i) += narrow<T>(last_rise(s, points[i]));
}

// For a left eigenvector u of z, u^H V = u^H resid e^T (z - H)^-1.
template <Scalar T>
void follow_shifts(State<T> &s, View<T> h, const List<Complex> &coordinates) {
    if (s.locked == 0) return;
    const List<Complex> points = watched_points(s);
    double square = std::norm(coordinates.back());
    for (Index j = 0; j < h.rows; ++j) square += std::norm(coordinates[j] / double(s.norm));
    for (Index i = 0; i < points.size(); ++i) {
        if (is_cleared(s, i)) continue;
        const Matrix<Complex> shifted(h.rows, h.rows), column(h.rows, 1);
        for (Index j = 0; j < h.rows; ++j) {
            for (Index k = 0; k < h.rows; ++k)
                shifted(k, j) = (k == j ? points[i] : 0) - widen(h(k, j));
            column(j, 0) = coordinates[j];
        }
        const Matrix<Complex> solution = solve_dense<Complex>(shifted, column);
        if (solution.rows == 0) continue;
        const double share = std::abs(solution(h.rows - 1, 0) + coordinates.back());
        s.growth(i) += narrow<T>(std::log(share / std::sqrt(square)));
    }
}

template <Scalar T>
void clear_by_convergence(State<T> &s, const RitzValues &ritz) {
    const List<Index> active = ritz.active(ritz.order);
    if (active.empty()) return;
    const List<double> margins = ritz.margins();
    const List<Complex> points = watched_points(s);
    for (Index i = 0; i < points.size(); ++i) {
        const auto distance = [&](Index j) { return std::abs(points[i] - ritz.values[j]); };
        const Index nearest = std::ranges::min(active, {}, distance);
        const Index best = s.symmetric() ? nearest : active[0];
        const Index own = std::min<Index>(i, s.locked - 1);
        const bool tie = ritz.has_converged(best) &&
                         std::abs(ritz.key(own) - ritz.key(best)) <= 2 * margins[own];
        if (tie || kOdds * ritz.estimates[nearest] < distance(nearest))
            s.growth(i) = narrow<T>(kInfinity);
    }
}

template <Scalar T>
void reopen_border(State<T> &s, const RitzValues &ritz) {
    if (s.symmetric()) return;
    const Index last = s.locked - 1;
    const double bar = ritz.key(last) - 2 * ritz.margins()[last];
    for (Index i = s.first_active(); i < s.size; ++i)
        if (ritz.key(i) < bar && !ritz.has_converged(i)) s.growth(last) = 0;
}

template <Scalar T>
bool all_cleared(const State<T> &s) {
    for (Index i = 0; i < s.locked + border_points(s); ++i)
        if (!is_cleared(s, i)) return false;
    return true;
}

#define RITZ_INSTANTIATE(T)                                                  \
    template bool open_search(State<T> &, const RitzValues &);               \
    template void reopen_search(State<T> &);                                 \
    template void follow_growth(State<T> &);                                 \
    template void follow_shifts(State<T> &, View<T>, const List<Complex> &); \
    template void clear_by_convergence(State<T> &, const RitzValues &);      \
    template void reopen_border(State<T> &, const RitzValues &);             \
    template bool all_cleared(const State<T> &);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack::arpack
