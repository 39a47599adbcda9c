// What products with random vectors show of a polynomial's coefficients.
#include "problem/polynomial.hpp"

#include "dense/balancing.hpp"
#include "machine/failure.hpp"
#include "problem/scaling.hpp"

namespace ritzpack {
namespace {

constexpr Index kProbes = 3;     // random vectors, which give a row's size within a factor of ten
constexpr int kRuizSweeps = 10;  // each halves the digits by which rows differ
constexpr double kWeak = 0.1;    // of a usual row

// Of each coefficient: the size of each row, and their usual size.
struct Coefficients {
    std::vector<Diagonal> rows;
    List<double> sizes;
    double softest = 0;                   // of the first
    bool all_hermitian = true;            // or skew-Hermitian
    bool alternations[2] = {true, true};  // with a Hermitian A_0, and with a skew-Hermitian one

    const Diagonal &operator[](Index k) const { return rows[size_t(k)]; }
};

// p^H A q and q^H A p are conjugates if A is Hermitian. For a skew one, the sign changes too.
template <Scalar T>
Task<> note_symmetry(Space<T> &space, Index k, Vectors<T> x, Vectors<T> y, double size,
                     Coefficients &found) {
    constexpr double kRoundings = 1000;
    blend<T>(1 / size, y, 0, y);
    const Matrix<T> products = co_await space.inner(x, y);
    const List<double> norms = co_await space.norms(y);
    const auto mirrors = [&](double sign) {
        return std::abs(widen(products(0, 1)) - sign * std::conj(widen(products(1, 0)))) <=
               kRoundings * kEpsilon<T> * (norms[0] + norms[1]);
    };
    found.all_hermitian &= mirrors(1) || mirrors(-1);
    found.alternations[k % 2] &= mirrors(1);
    found.alternations[1 - k % 2] &= mirrors(-1);
}

// Of the equilibrated coefficients, or of their adjoints.
template <Scalar T>
Task<Coefficients> probe_coefficients(Space<T> &space, const Polynomial &p, bool adjoint) {
    const VectorArray<T> x = space.host_vectors(kProbes), y = space.host_vectors(kProbes);
    space.randomize(x);
    (adjoint ? p.row_factors : p.column_factors).multiply<T>(1, 1, x, x);
    Coefficients found;
    for (Index k = 0; k <= p.degree; ++k) {
        const Host::Job job = p.product(k, adjoint);
        co_await space.host.ask(job, Vectors<T>(x), Vectors<T>(y));
        (adjoint ? p.column_factors : p.row_factors).multiply<T>(1, 1, y, y);
        found.rows.push_back(Diagonal::row_maxima<T>(y));
        const RowSizes sizes = co_await row_sizes<T>(space, y);
        found.sizes.push_back(sizes.hard);
        if (k == 0) found.softest = sizes.soft;
        if (!p.is_uneven && sizes.hard > 0)
            co_await note_symmetry<T>(space, k, x, y, sizes.hard, found);
    }
    co_return found;
}

// The modulus at which the terms `low` and `high` are equally large: a geometric mean over the rows
// that have both, on which units and a few penalties have little effect.
template <Scalar T>
Task<double> crossing(Space<T> &space, const Coefficients &found, Index low, Index high) {
    const auto log_of_ratio = [](double a, double b) {
        return a > 0 && b > 0 ? std::log(a) - std::log(b) : 0;
    };
    double sums[] = {
        found[low].local_sum([](double a, double b) { return a > 0 && b > 0; }, found[high]),
        found[low].local_sum(log_of_ratio, found[high])};
    co_await space.sum(sums, 2);
    const double mean =
        sums[0] > 0 ? sums[1] / sums[0] : log_of_ratio(found.sizes[low], found.sizes[high]);
    co_return std::exp(mean / double(high - low));
}

// Heavy damping parts the values into groups, near the tropical roots (Gaubert and Sharify, 2009).
template <Scalar T>
Task<> choose_gamma(Space<T> &space, const Coefficients &found, const Settings &settings,
                    Polynomial &p) {
    List<Index> present;
    for (Index k = 0; k <= p.degree; ++k)
        if (found.sizes[k] > 0) present.push_back(k);
    if (present.empty())
        throw Failure(RITZ_BAD_PROBLEM, "the polynomial is singular: every coefficient is zero");
    double gamma = 1;
    if (present.size() > 1) gamma = co_await crossing(space, found, present[0], present.back());
    double least = p.largest = gamma;
    for (Index i = 1; i + 1 < present.size(); ++i) {
        const double below = co_await crossing(space, found, present[0], present[i]);
        const double above = co_await crossing(space, found, present[i], present.back());
        least = std::min(least, below);
        p.largest = std::max(p.largest, above);
    }
    const Wanted &wanted = settings.wanted;
    const bool in_one_group = 2 * settings.nev * p.degree <= space.order;
    if (in_one_group && wanted.which == Which::kOuter) gamma = p.largest;
    if (in_one_group && wanted.is_local())
        gamma = std::clamp(std::abs(wanted.target), least, p.largest);
    p.gamma = nearest_power_of_2(gamma);
}

// Each row is a scalar polynomial of sizes, whose largest root is near one of the matrix's values.
template <Scalar T>
Task<double> farthest_root(Space<T> &space, const Coefficients &found, const Polynomial &p) {
    const Diagonal zeros = found[0].map([](double) { return 0.0; });
    Diagonal roots = zeros;
    for (Index top = 1; top <= p.degree; ++top) {
        Diagonal own = zeros;
        for (Index k = 0; k < top; ++k) {
            const auto larger = [&](double root, double low, double high) {
                return high > 0 ? std::max(root, std::pow(low / high, 1 / double(top - k))) : 0;
            };
            own = own.map(larger, found[k], found[top]);
        }
        roots =
            roots.map([](double old, double root, double high) { return high > 0 ? root : old; },
                      own, found[top]);
    }
    constexpr double kBeyondAll = 1e100;
    double squares = roots.local_sum(
        [&](double root) { return std::pow(std::min(root / p.gamma, kBeyondAll), 2); });
    co_await space.sum(&squares, 1);
    co_return p.gamma *std::sqrt(squares);
}

// delta gamma^k, with the delta that gives the largest scaled coefficient the size gamma, which the
// identity rows have.
List<double> weights_for(const List<double> &sizes, double gamma) {
    const auto exponent = [&](Index k) { return double(k - 1) * std::log2(gamma); };
    double most = -kInfinity;
    for (Index k = 0; k < sizes.size(); ++k)
        if (sizes[k] > 0) most = std::max(most, exponent(k) + std::round(std::log2(sizes[k])));
    List<double> weights;
    for (Index k = 0; k < sizes.size(); ++k)
        weights.push_back(sizes[k] > 0 || k == 0 ? gamma * std::exp2(exponent(k) - most) : 0);
    return weights;
}

// Of each row of the largest term at gamma, where that of a usual row is about 1
Diagonal strengths_at_gamma(const Coefficients &found, const Polynomial &p) {
    Diagonal strengths = found[0].map([](double) { return 0.0; });
    for (Index k = 0; k <= p.degree; ++k)
        strengths = strengths.map(
            [&](double most, double size) { return std::max(most, p.weights[k] / p.gamma * size); },
            found[k]);
    return strengths;
}

// Some rows seem weak by the chance of the probes.
template <Scalar T>
Task<bool> are_even(Space<T> &space, const Diagonal &strengths, const char *line) {
    constexpr double kByChance = 0.05;
    double counts[] = {strengths.local_sum([](double size) { return size == 0; }),
                       strengths.local_sum([](double size) { return size < kWeak * kFaint; }),
                       strengths.local_sum([](double size) { return size < kWeak; })};
    co_await space.sum(counts, 3);
    if (counts[0] > 0)
        throw Failure(RITZ_BAD_PROBLEM, "the polynomial is singular for every value: in ",
                      Index(counts[0]), " of its ", line, "s, no coefficient has an entry");
    const double allowed = kByChance * double(space.order) / double(space.blocks);
    co_return counts[1] == 0 && counts[2] <= allowed;
}

// Other units for an unknown mostly mean other units for its equation too. Then the columns that go
// with the faint rows stay faint when those rows are raised.
template <Scalar T>
Task<bool> columns_follow_rows(Space<T> &space, Polynomial trial, const Diagonal &rows) {
    trial.is_uneven = true;
    trial.row_factors = rows.map([](double size) { return 1 / std::max(size, kEpsilon<T>); });
    trial.column_factors = rows.map([](double size) { return double(size < kWeak); });
    const Coefficients found = co_await probe_coefficients(space, trial, false);
    const Diagonal strengths = strengths_at_gamma(found, trial);
    double sums[] = {strengths.local_sum([](double size) { return size * size; }),
                     trial.column_factors.local_sum(std::identity())};
    co_await space.sum(sums, 2);
    co_return sums[0] / kWeak < sums[1];
}

// Multiplies the factors by the power of 2 that is nearest to strength^-power.
template <Scalar T>
void level(Diagonal &factors, const Diagonal &strengths, double power) {
    const double most = std::pow(kEpsilon<T>, -2);
    factors = factors.map(
        [&](double old, double strength) {
            return std::clamp(old * nearest_power_of_2(std::pow(strength, -power)), 1 / most, most);
        },
        strengths);
}

}  // namespace

// Without an A_0, zero would have no backward error to be within, so A_1 stands in for it.
double Polynomial::size_at(double modulus) const {
    double sum = 0;
    for (Index k = degree; k >= 0; --k)
        sum = sizes[k] > 0 || k > 0 ? sum * modulus / gamma + sizes[k] : sum;
    return sum;
}

// Ruiz's iteration, on P at gamma. Products show the columns only through the adjoint or symmetry.
template <Scalar T>
Task<Polynomial> survey_polynomial(Space<T> &space, const Settings &settings) {
    Polynomial p;
    p.degree = space.blocks;
    p.row_factors = p.column_factors = Diagonal(space.rows / space.blocks, 1.0);
    Coefficients found = co_await probe_coefficients(space, p, false);
    const List<double> given_sizes = found.sizes;
    const double softest = found.softest;
    bool mirrored = found.all_hermitian;
    const bool has_adjoint = space.host.offers(RITZ_ADJOINT);
    p.alternates = found.alternations[0] || found.alternations[1];
    for (int sweep = 0;; ++sweep) {
        co_await choose_gamma(space, found, settings, p);
        p.weights = weights_for(found.sizes, p.gamma);
        const Diagonal rows = strengths_at_gamma(found, p);
        Diagonal columns = rows;
        bool is_even = co_await are_even(space, rows, "row");
        if (has_adjoint && !mirrored) {
            const Coefficients transposed = co_await probe_coefficients(space, p, true);
            columns = strengths_at_gamma(transposed, p);
            is_even &= co_await are_even(space, columns, "column");
        }
        if (is_even || sweep == kRuizSweeps) break;
        if (sweep == 0 && !mirrored && !has_adjoint)
            mirrored = co_await columns_follow_rows(space, p, rows);
        p.is_uneven = true;
        level<T>(p.row_factors, rows, mirrored || has_adjoint ? 0.5 : 1);
        if (mirrored || has_adjoint) level<T>(p.column_factors, columns, 0.5);
        found = co_await probe_coefficients(space, p, false);
    }

    p.farthest = co_await farthest_root(space, found, p);

    // delta is for the host's own coefficients, so the factors of the rows make up the difference.
    const List<double> even_weights = std::exchange(p.weights, weights_for(given_sizes, p.gamma));
    p.row_factors =
        p.row_factors.map([&](double factor) { return factor * even_weights[0] / p.weights[0]; });
    for (Index k = 0; k <= p.degree; ++k) p.sizes.push_back(p.weights[k] * given_sizes[k]);
    p.softest = p.weights[0] * softest;
    co_return p;
}

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type
#define RITZ_INSTANTIATE(T) \
    template Task<Polynomial> survey_polynomial(Space<T> &, const Settings &);
// NOLINTEND(bugprone-macro-parentheses)
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
