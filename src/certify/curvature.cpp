// The check of the methods that never factor. No eigenvalue is missing if a matrix K is positive
// definite on the B-orthogonal complement of the locked vectors:
//
//     A - sigma B                                 for none below sigma,
//     sigma B - A                                 for none above it,
//     (A - tau B) B^-1 (A - tau B) - rho^2 B      for none within rho of tau.
//
// A vector of negative curvature shows that one is missing, and a search from it finds that one.
#include "certify/certifier.hpp"
#include "certify/definiteness.hpp"
#include "methods/pase/coarse_space.hpp"
#include "transform/regular.hpp"

namespace ritzpack {
namespace {

template <Scalar T>
class CurvatureCheck {
public:
    CurvatureCheck(const Problem<T> &problem, const Basis<T> &basis, Index guards,
                   Vectors<T> witness, CoarseSpace<T> *coarse, Vectors<T> idle)
        : problem_(problem),
          pencil_(problem.pencil),
          basis_(basis),
          guards_(basis.spare().left(guards)),
          witness_(witness),
          coarse_(coarse),
          idle_(idle),
          work_(pencil_.vectors(2)) {
        for (const List<Pair> *pairs : {&basis.aside, &basis.pairs})
            for (const Pair &pair : *pairs) {
                lowest_ = std::min(lowest_, pair.value.real());
                size_ = std::max(size_, std::abs(pair.value));
            }
        size_ += problem.resolution().clearance(0);
    }

    // Looks for a value that is not locked, and whose key is below this level.
    Task<Finding> look_below(double level) {
        const Wanted &wanted = problem_.settings.wanted;
        if (wanted.which == Which::kLeft) co_return co_await at_low_end(level);
        if (wanted.which == Which::kRight) co_return co_await plainly(-1, level);
        if (wanted.which == Which::kOuter) {
            const Finding low = co_await plainly(1, level);
            if (low != Finding::kNothing) co_return low;
            co_return co_await plainly(-1, level);
        }
        const double height = std::abs(wanted.target.imag());
        if (level <= height) co_return Finding::kNothing;
        co_return co_await around(wanted.target.real(),
                                  std::sqrt((level - height) * (level + height)));
    }

private:
    static constexpr Index kPatience = 20'000;  // steps; with a V-cycle it takes a few dozen
    static constexpr Index kSmallOrder = kPatience / 10;  // rounding delays the end that much
    static constexpr Index kPlainSteps = 30;      // they find what lies 1% of |A| below the rest
    static constexpr double kClearOfZero = 1e-3;  // of the largest locked value, for the lowest
    static constexpr double kMostGrading = 1e6;   // of A's rows, if A is to be squared

    // A problem that was hard to solve may be as hard to check.
    Index patience() const { return kPatience + 2 * problem_.host.work(RITZ_APPLY_A); }

    // A - shift B is positive definite, as far as the locked values show.
    double shift() const { return lowest_ > 0 ? 0 : lowest_ - size_; }

    // y = (side A - level B) x. Pairs that pase has let go cannot be projected out, so the term
    // B W W^H B lifts them instead, where W holds their projections on the coarse space. A term of
    // that rank cannot hide a further value, however inexact W is.
    Task<> apply_shifted(double side, double level, Vectors<T> x, Vectors<T> y) {
        const Vectors<T> bx = work_.column(0), mixed = work_.column(1);
        co_await pencil_.apply_a(x, y);
        if (level == 0 && side == 1 && !coarse_) co_return;
        co_await pencil_.apply_b(x, bx);
        blend<T>(-level, bx, side, y);
        if (!coarse_ || basis_.aside.empty()) co_return;
        co_await coarse_->along_modes(basis_.aside.size(), bx, mixed);
        co_await pencil_.apply_b(mixed, bx);
        blend<T>(level - shift(), bx, 1, y);
    }

    QuadraticForm<T> shifted_form(double side, double level) {
        QuadraticForm<T> form{{}, {}, basis_.locked(), guards_, size_, idle_};
        form.apply = [=, this](Vectors<T> x, Vectors<T> y) {
            return apply_shifted(side, level, x, y);
        };
        const double norm = pencil_.a.hard + size_ * pencil_.b.hard;
        form.precondition = [norm](Vectors<T> x, Vectors<T> y) -> Task<> {
            co_return blend<T>(1 / norm, x, 0, y);
        };
        return form;
    }

    Task<Finding> plainly(double side, double level) {
        const QuadraticForm<T> form = shifted_form(side, level);
        co_return co_await test_definiteness(problem_, form, witness_, patience());
    }

    // The host's preconditioner stands for the inverse of A, and so serves only here.
    Task<Finding> at_low_end(double sigma) {
        if (!problem_.host.offers(RITZ_PRECONDITION)) co_return co_await plainly(1, sigma);
        QuadraticForm<T> form = shifted_form(1, sigma);
        form.precondition = [this](Vectors<T> x, Vectors<T> y) {
            return pencil_.precondition(x, y, List<double>(1, shift()));
        };
        const Finding finding = co_await test_definiteness(problem_, form, witness_, patience());
        if (finding == Finding::kUndecided) co_return co_await plainly(1, sigma);
        if (finding == Finding::kMissedValue || !basis_.aside.empty()) co_return finding;

        // An exact inverse of A is negative on a missed negative value. The test sees that if the
        // value is about as large as the locked ones. A far larger one stands out without help.
        const bool is_positive = lowest_ > kClearOfZero * size_;
        QuadraticForm<T> far = shifted_form(1, is_positive ? 0 : std::min(lowest_, 0.0) - size_);
        far.locked = far.guards = {};
        const Finding plain = co_await test_definiteness(problem_, far, witness_, kPlainSteps);
        co_return plain == Finding::kMissedValue ? plain : finding;
    }

    // If the locked values reach to an end of the spectrum, the far cheaper test for that end
    // passes. If they do not, it fails within a few steps.
    Task<Finding> around(double tau, double rho) {
        const Finding low = co_await at_low_end(tau + rho);
        if (low == Finding::kNothing) co_return low;
        const Finding high = co_await plainly(-1, rho - tau);
        if (high == Finding::kNothing) co_return high;

        Regular<T> regular(problem_);
        const bool solves_b = co_await regular.is_possible();
        if (!solves_b || pencil_.a.hard > kMostGrading * pencil_.a.soft)
            co_return Finding::kUndecided;
        const double unit = pencil_.stiffness() + size_;  // keeps the squares within range
        QuadraticForm<T> form{{}, {}, basis_.locked(), guards_, size_ * size_ / unit};
        form.apply = [=, this](Vectors<T> x, Vectors<T> y) {
            return apply_folded(tau, rho, unit, x, y);
        };
        form.precondition = [=, this](Vectors<T> x, Vectors<T> y) {
            return solve_b(1 / unit, x, y);
        };
        // Unless the order is so small that the steps must soon end, shift-invert with the host's
        // preconditioner may well do better. This then gets half the products of the search.
        const bool helped = problem_.host.offers(RITZ_PRECONDITION) && pencil_.order > kSmallOrder;
        const Index most = helped ? problem_.host.work(RITZ_APPLY_A) / 4 : patience();
        co_return co_await test_definiteness(problem_, form, witness_, most);
    }

    // y = factor B^-1 x
    Task<> solve_b(double factor, Vectors<T> x, Vectors<T> y) {
        if (!pencil_.has_b()) co_return blend<T>(factor, x, 0, y);
        const bool solved = co_await pencil_.solve_b(x, y);
        demand(solved, "the host solved with B, then called it singular");
        rescale(factor, y);
    }

    // y = ((A - tau B) B^-1 (A - tau B) - rho^2 B) x / unit
    Task<> apply_folded(double tau, double rho, double unit, Vectors<T> x, Vectors<T> y) {
        const Vectors<T> force = work_.column(0), u = work_.column(1);
        co_await apply_shifted(1, tau, x, y);
        co_await solve_b(1 / unit, y, u);
        co_await pencil_.constrain(u, force);
        co_await pencil_.apply_a(u, y);
        blend<T>(rho * rho / unit, x, tau, u);
        co_await pencil_.apply_b(u, force);
        blend<T>(-1, force, 1, y);
    }

    const Problem<T> &problem_;
    Pencil<T> &pencil_;
    const Basis<T> &basis_;
    Vectors<T> guards_;
    Vectors<T> witness_;
    CoarseSpace<T> *coarse_;
    Vectors<T> idle_;
    VectorArray<T> work_;
    double lowest_ = kInfinity;  // of the values found
    double size_ = 0;            // the largest of their moduli
};

}  // namespace

template <Scalar T>
Task<Certificate> Certifier<T>::by_curvature(Index guards, Vectors<T> witness,
                                             CoarseSpace<T> *coarse, bool seeks_copy) {
    const Edge edge = edge_of(problem_, basis_);
    const bool beyond = seeks_copy && !has_further_copy(problem_, basis_);
    const double level = edge.key + (beyond ? edge.uncertainty : -edge.uncertainty);
    // Without pase's cycle, the witness follows the guards and the other spare columns are free.
    const Vectors<T> idle = coarse ? Vectors<T>() : basis_.spare().from(guards + 1);
    CurvatureCheck<T> check(problem_, basis_, guards, witness, coarse, idle);
    Certificate none;
    none.finding = co_await check.look_below(level);
    co_return none.finding == Finding::kNothing ? claim(RITZ_CHECKED) : none;
}

template <Scalar T>
Task<Certificate> Certifier<T>::by_curvature(SearchFunction search, Index guards) {
    const Settings &settings = problem_.settings;
    if (basis_.count() == problem_.pencil.dimension()) co_return claim(RITZ_CHECKED);
    for (int unproductive = 0; unproductive <= kMostUnproductiveSearches;) {
        // One pair beyond nev shows a cut cluster. The others make room, and join the guards.
        guards += basis_.count();
        basis_.sort(settings.wanted, settings.nev + 1);
        guards = std::min(guards - basis_.count(), basis_.spare().cols - 1);

        const Vectors<T> witness = basis_.spare().column(guards);
        const Certificate certificate =
            co_await by_curvature(guards, witness, nullptr, unproductive == 0);
        if (certificate.finding != Finding::kMissedValue) co_return certificate;

        swap_columns(basis_.spare(), 0, guards);
        Goal goal = goal_of(settings.wanted);
        goal.seeds = guards + 1;
        const double before = edge_of(problem_, basis_).key;
        const Search result = co_await search(goal);
        guards = result.guards;
        const bool gained = result.productive || edge_of(problem_, basis_).key < before;
        unproductive = gained ? 0 : unproductive + 1;
        if (result.ending == Ending::kTooSlow && problem_.out_of_steps()) break;
    }
    co_return Certificate("the check met a more wanted eigenvalue, which did not converge");
}

#define RITZ_INSTANTIATE(T)                                                                    \
    template Task<Certificate> Certifier<T>::by_curvature(Index, Vectors<T>, CoarseSpace<T> *, \
                                                          bool);                               \
    template Task<Certificate> Certifier<T>::by_curvature(SearchFunction, Index);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
