// The proof and the checks that no singular value is missed. Each asks whether a range of values
// holds any beside the locked ones: first with the copies of the last value, and then without.
#include "basis/orthonormalize.hpp"
#include "certify/certifier.hpp"
#include "vectors/kernels.hpp"

namespace ritzpack {
namespace {

// The singular values whose keys are below this level
Range values_below(const Wanted &wanted, double level) {
    if (wanted.which == Which::kRight) return {-level, kInfinity};
    if (wanted.which == Which::kLeft) return {-kInfinity, level};
    return {wanted.target.real() - level, wanted.target.real() + level};
}

// Those that are surely more wanted than the last. Zeros may lie anywhere within rounding.
template <Scalar T>
Range values_before(const Problem<T> &problem, const Edge &edge) {
    Range range = values_below(problem.settings.wanted, edge.inner());
    if (range.low > 0) range.low = std::max(range.low, kAttainable<T> / 4 * problem.pencil.scale());
    return range;
}

bool is_void(Range range) { return range.high <= std::max(range.low, 0.0); }

Certificate missed_value() {
    Certificate certificate("the check met a more wanted singular value, which did not converge");
    certificate.finding = Finding::kMissedValue;
    return certificate;
}

// How many values of the range are not locked. It is negative if the host cannot tell.
template <Scalar T>
Task<Index> count_missing(const Problem<T> &problem, Rectangle<T> &matrix, const Basis<T> &basis,
                          Range range) {
    if (is_void(range)) co_return 0;
    Index below[] = {0, problem.pencil.order};
    for (int end = 0; end < 2; ++end) {
        const double point = end == 0 ? range.low : range.high;
        if (point <= 0 || point == kInfinity) continue;
        for (const Pair &pair : basis.pairs)
            if (problem.resolution().cannot_tell(pair, point)) co_return -1;
        const Report report = co_await matrix.factor(point);
        if (report.singular || report.negative < 0) co_return -1;
        below[end] = report.negative;
    }
    co_return below[1] - below[0] - count_within(basis.pairs, range);
}

// The polynomial p that has made the last vector of Golub and Kahan's recurrence, at one point. Its
// roots are the Ritz values and their negatives.
struct Probe {
    double point;
    double pivot = 1, log_p = 0;
    Index roots_above = 0;

    bool is_finite() const { return point > 0 && point < kInfinity; }
    void advance(double before, double length) {
        if (!is_finite()) return;
        pivot = point - before * (before / pivot);
        if (pivot == 0) pivot = -kEpsilon<double> * point;
        roots_above += pivot < 0;
        log_p += std::log(std::abs(pivot)) - std::log(length);
    }
    double evidence() const { return is_finite() ? log_p : kInfinity; }
};

// The vectors p(M) v have length 1, so where p is huge, the random v has no singular vector. While
// p has no root in the range, it is least at an end.
template <Scalar T>
Task<bool> is_empty_by_products(const Problem<T> &problem, Rectangle<T> &matrix, Vectors<T> columns,
                                Index known, Range range) {
    constexpr Index kLeastStay = 30;  // steps; a Ritz value that only passes through a gap is brief
    Pencil<T> &long_side = matrix.side(Flank::kLong);
    const VectorArray<T> u = long_side.vectors(2);
    const Vectors<T> all = columns.left(known + 1), v = all.from(known),
                     old = columns.column(known + 1);
    problem.pencil.randomize(v);
    if (co_await orthonormalize_all(problem, Metric::kIdentity, all, known) == 0) co_return true;

    Probe low{range.low}, high{range.high};
    double beta = 0, squares = 0, alpha_before = 1;
    for (Index step = 1, stay = 0; !problem.out_of_steps(); ++step) {
        // u is not normalised, which saves a pass over the long side.
        const Vectors<T> w = u.column(step % 2);
        co_await matrix.apply(v, w);
        if (step > 1) blend<T>(-beta / alpha_before, u.column(1 - step % 2), 1, w);
        const List<double> length = co_await long_side.norms(w);
        const double tiny = kEpsilon<T> * kEpsilon<T> * problem.pencil.scale();
        const double alpha = alpha_before = std::max(length[0], tiny);
        for (Probe *probe : {&low, &high}) probe->advance(beta, alpha);

        copy(v, old);
        co_await matrix.apply_adjoint(w, v);
        blend<T>(-alpha, old, 1 / alpha, v);
        const Orthonormal<T> fresh = co_await orthonormalize<T>(
            problem, Metric::kIdentity, all, known, Vectors<T>(), List<double>(1, alpha));
        const bool has_closed = fresh.rank == 0 || length[0] <= tiny;
        beta = has_closed ? tiny : std::abs(fresh.coefficients(known, 0));
        for (Probe *probe : {&low, &high}) probe->advance(alpha, beta);
        co_await problem.host.finish_step();

        const Index inside = (low.point > 0 ? low.roots_above : step) - high.roots_above;
        if (has_closed) co_return inside == 0;
        stay = inside > 0 ? stay + 1 : 0;
        const bool is_inner = low.is_finite() && high.is_finite();
        if (inside > int(is_inner) || stay > std::max(kLeastStay, step / 4)) break;
        if (inside == 0) squares += std::exp(2 * std::min(low.evidence(), high.evidence()));
        if (std::log(squares) / 2 >= log_of_evidence(problem.pencil.order)) co_return true;
    }
    co_return false;
}

// Guards widen the gap that the recurrence has to see. For M^H M their coupling to the rest is of
// rank one, so its Schur complement moves the end of the range by a known amount. Returns the best
// number of them, and widens the range for it.
Index deflate_guards(const Guards &guards, Range &range) {
    const bool is_top = range.high == kInfinity;
    const double side = is_top ? 1 : -1, edge = std::pow(is_top ? range.low : range.high, 2);
    if (range.low > 0 ? !is_top : is_top) return 0;
    Index best = 0;
    double moved = 0, widest = 0;
    for (Index count = 0; count < guards.values.size(); ++count) {
        const double value = guards.values[count], residual = guards.residuals[count];
        const double fence = edge - side * moved;
        const double gap = side * (fence - std::pow(value + side * residual, 2));
        if (gap > widest) {
            widest = gap;
            best = count;
            (is_top ? range.low : range.high) = std::sqrt(fence);
        }
        if (side * (edge - value * value) <= 0) break;
        moved += std::pow(value * residual, 2) / (side * (edge - value * value));
    }
    return best;
}

// Conjugate gradients on M^H M - level^2, beside the locked vectors. While every curvature is
// positive, the residual keeps all of its part along a direction of negative curvature.
template <Scalar T>
Task<bool> is_empty_by_preconditioner(const Problem<T> &problem, Rectangle<T> &matrix,
                                      Vectors<T> locked, double level) {
    Pencil<T> &pencil = problem.pencil, &long_side = matrix.side(Flank::kLong);
    const VectorArray<T> work = pencil.vectors(3), u = long_side.vectors(1);
    const Vectors<T> r = work.column(0), p = work.column(1), z = work.column(2);
    const auto deflate = [&](Vectors<T> x) -> Task<> {
        const Matrix<T> parts = co_await pencil.inner(locked, x);
        subtract_product<T>(locked, parts, x);
    };
    pencil.randomize(r);
    double goal = 0, before = kInfinity;
    while (!problem.out_of_steps()) {
        co_await deflate(r);
        const List<double> length = co_await pencil.norms(r);
        if (goal == 0) goal = length[0] * std::exp(-log_of_evidence(pencil.order));
        if (length[0] <= goal) co_return true;
        co_await matrix.precondition(r, z);
        co_await deflate(z);
        const List<Complex> weight = co_await pencil.dots(r, z);
        blend<T>(1, z, weight[0].real() / std::exchange(before, weight[0].real()), p);
        co_await matrix.apply(p, u);
        const List<double> of_u = co_await long_side.norms(u), of_p = co_await pencil.norms(p);
        const double curvature = (of_u[0] - level * of_p[0]) * (of_u[0] + level * of_p[0]);
        if (!(curvature > 0 && before > 0)) break;
        co_await matrix.apply_adjoint(u, z);
        blend<T>(-level * level, p, 1, z);
        blend<T>(-before / curvature, z, 1, r);
        co_await problem.host.finish_step();
    }
    co_return false;
}

template <Scalar T>
class SquaredInverse final : public Operator<T> {
public:
    explicit SquaredInverse(Rectangle<T> &matrix) : matrix_(matrix) {}
    Task<> apply(Vectors<T> x, Vectors<T> /*bx*/, Vectors<T> y) override {
        return matrix_.invert(Flank::kShort, x, y);
    }
    Task<> purify(Vectors<T> x, Vectors<T> y) override { co_return copy(x, y); }
    int purifications() const override { return 0; }

private:
    Rectangle<T> &matrix_;
};

template <Scalar T>
Task<bool> is_empty(const Problem<T> &problem, Rectangle<T> &matrix, Basis<T> &basis, Range range,
                    bool is_helped) {
    if (is_void(range)) co_return true;
    if (is_helped && matrix.shift()) {
        SquaredInverse<T> inverse(matrix);
        const double least =
            std::min(matrix.image(std::max(range.low, 0.0)), matrix.image(range.high));
        const Range fence{-kInfinity, least};
        co_return co_await stays_within(problem, inverse, basis.columns(), basis.count(), fence);
    }
    if (is_helped && range.low <= 0 && range.high < kInfinity)
        co_return co_await is_empty_by_preconditioner(problem, matrix, basis.locked(), range.high);
    co_return co_await is_empty_by_products(problem, matrix, basis.columns(), basis.count(), range);
}

}  // namespace

template <Scalar T>
Task<Certificate> Certifier<T>::by_singular_counts(Rectangle<T> &matrix) {
    constexpr double kShare = 1e-4, kRoundings = 100;  // factors this far from a value count surely
    const Wanted &wanted = problem_.settings.wanted;
    const Edge edge = edge_of(problem_, basis_);
    const double last = std::abs(edge.key) + std::abs(wanted.target);
    const double clear =
        edge.outer() + kShare * last + kRoundings * problem_.resolution().rounding(0);
    const auto missing = [&](double level) {
        return count_missing(problem_, matrix, basis_, values_below(wanted, level));
    };
    const Index nearby = co_await missing(clear);
    if (nearby == 0) co_return claim(RITZ_PROVED);
    const Index inside =
        co_await count_missing(problem_, matrix, basis_, values_before(problem_, edge));
    if (inside != 0) co_return inside > 0 ? missed_value() : Certificate();
    const Index copies = co_await missing(edge.outer());
    co_return claim(RITZ_PROVED, copies > 0 || (copies < 0 && nearby > 0));
}

template <Scalar T>
Task<Certificate> Certifier<T>::by_singular_check(Rectangle<T> &matrix, Guards guards,
                                                  bool is_helped) {
    const Wanted &wanted = problem_.settings.wanted;
    const Edge edge = edge_of(problem_, basis_);
    const Range with_copies = values_below(wanted, edge.outer());
    Range fenced = with_copies;
    if (const Index count = deflate_guards(guards, fenced); count > 0) {
        const bool is_clear = co_await is_empty_by_products(problem_, matrix, basis_.columns(),
                                                            basis_.count() + count, fenced);
        if (is_clear) co_return claim(RITZ_CHECKED);
    }
    if (co_await is_empty(problem_, matrix, basis_, with_copies, is_helped))
        co_return claim(RITZ_CHECKED);
    if (co_await is_empty(problem_, matrix, basis_, values_before(problem_, edge), is_helped))
        co_return claim(RITZ_CHECKED, true);
    co_return problem_.out_of_steps() ? Certificate() : missed_value();
}

#define RITZ_INSTANTIATE(T)                                                      \
    template Task<Certificate> Certifier<T>::by_singular_counts(Rectangle<T> &); \
    template Task<Certificate> Certifier<T>::by_singular_check(Rectangle<T> &, Guards, bool);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
