#include "drivers/solve.hpp"

#include "basis/delivery.hpp"
#include "basis/orthonormalize.hpp"
#include "basis/participation.hpp"
#include "certify/certifier.hpp"
#include "dense/lapack.hpp"
#include "drivers/choice.hpp"
#include "drivers/composed.hpp"
#include "drivers/table.hpp"
#include "problem/polynomial_pairs.hpp"
#include "problem/scaling.hpp"
#include "problem/survey.hpp"
#include "transform/quadrature.hpp"

namespace ritzpack {
namespace {

// A preconditioner that is offered in place of factors stands for the inverse of A, and so serves
// only the low end. The coefficients of a polynomial give its companion pencil.
int usable_offers(const Settings &settings, int offers) {
    const bool useless = settings.factor_cost > 0 && settings.wanted.which != Which::kLeft;
    if (settings.degree > 0) offers |= RITZ_APPLY_A | RITZ_APPLY_B;
    return useless ? offers & ~RITZ_PRECONDITION : offers;
}

// Seen from far enough, all values are equally near, and any would pass for the nearest.
template <Scalar T>
void demand_target_in_sight(const Problem<T> &problem, const List<Pair> &pairs) {
    const Wanted &wanted = problem.settings.wanted;
    double size = problem.pencil.stiffness();
    for (const Pair &pair : pairs) size = std::max(size, std::abs(pair.value));
    const bool goes_by_distance =
        wanted.which == Which::kNear || (wanted.is_one_sided() && !pairs.empty());
    demand(!goes_by_distance || std::sqrt(kEpsilon<double>) * std::abs(wanted.target) <= size,
           R"("target" lies so far from the eigenvalues that rounding )",
           R"(hides which are nearest; for an end of the spectrum, set "which")");
    demand(!wanted.is_region() || problem.settings.hermitian ||
               wanted.region.distance(0) < problem.resolution().infinity(),
           "the region lies so far out that its values cannot be told from infinite ones");
}

template <Scalar T>
void demand_sharp_edge(const Problem<T> &problem) {
    const Region &disc = problem.settings.wanted.region;
    const double nearest = std::abs(disc.distance(0)) + problem.pencil.scale();
    demand(disc.radius == kInfinity ||
               kEpsilon<double> * disc.radius <= problem.resolution().clearance(nearest),
           R"(the "disc" is so large that rounding hides where its edge passes the eigenvalues; )",
           R"(set "box" instead)");
}

// An end of the spectrum may lie among the values that count as infinite.
template <Scalar T>
bool hides_far_values(const Problem<T> &problem) {
    constexpr double kMargin = 30;  // the bound comes from random probes
    const Pencil<T> &pencil = problem.pencil;
    return pencil.polynomial && !problem.settings.wanted.is_local() &&
           problem.resolution().is_infinite(kMargin * pencil.polynomial->farthest *
                                            pencil.units.of_values());
}

}  // namespace

template <Scalar T>
Solve<T>::Solve(Channel &channel, Index rows, const Settings &asked, Basis<T> &basis,
                Outcome &outcome)
    : asked_(asked),
      pencil_(Space<T>(Host(channel, kScalarCode<T>, usable_offers(asked, channel.offers)), rows,
                       asked.first_row, asked.seed, std::max<Index>(asked.degree, 1))),
      basis_(basis),
      outcome_(outcome) {}

template <Scalar T>
Task<Certificate> Solve<T>::run_driver(const Problem<T> &problem, Basis<T> &basis,
                                       Outcome &outcome) {
    const Wanted &wanted = problem.settings.wanted;
    if (wanted.is_region() && problem.settings.hermitian)  // it misses the real axis
        co_return Certifier<T>(problem, basis).by_whole_spectrum(0, 0);
    Driver<T> *driver = problem.settings.mass_share > 0    ? solve_for_mass_share<T>
                        : wanted.is_one_sided()            ? solve_on_one_side<T>
                        : wanted.which == Which::kBothEnds ? solve_at_both_ends<T>
                                                           : driver_of<T>(outcome.method);
    const Certificate certificate = co_await driver(problem, basis, outcome);
    if (wanted.is_region()) basis.keep_to_region(wanted, problem.resolution());
    co_return certificate;
}

template <Scalar T>
Task<Certificate> Solve<T>::drive(const Problem<T> &problem) {
    const Method method = outcome_.method;
    Certificate certificate = co_await run_driver(problem, basis_, outcome_);
    if (basis_.taken && !problem.settings.hermitian) co_return certificate;  // it cannot be undone
    if (method == Method::kArnoldi)
        certificate = co_await retry_at_last_shift(problem, certificate);
    const bool finished =
        basis_.count() >= asked_.nev &&
        (certificate.claims() || !needs_check(problem, basis_) ||
         (basis_.selected && basis_.is_beyond_precision(problem.settings, problem.resolution())));
    if (problem.out_of_steps()) co_return certificate;
    if (certificate.claims()) co_return co_await sharpen(problem, method, certificate);
    if (finished || asked_.mass_share > 0) co_return certificate;
    if (pencil_.is_balanced) {
        co_await refuse_balance(problem);
        co_return co_await retry(problem, method, certificate);
    }
    if (asked_.method == Method::kAuto && method == Method::kLobpcg && problem.can_invert())
        co_return co_await go_on_with_factors(problem);
    if (asked_.method == Method::kAuto && method == Method::kPase && asked_.batch == 0 &&
        asked_.decoupling == Decoupling::kA) {
        outcome_.reason += "; but pase fell short, and lobpcg went on";
        outcome_.method = Method::kLobpcg;
        basis_.sort(problem.settings.wanted, asked_.nev);
        co_return co_await drive(problem);
    }
    co_return certificate;
}

// A loose tolerance can leave an ill-conditioned value without a correct digit, and so the result
// without its claim. A tighter one may mend that.
template <Scalar T>
Task<Certificate> Solve<T>::sharpen(const Problem<T> &problem, Method method, Certificate first) {
    constexpr double kTighter = 1e-3, kLeastGain = 3;
    Settings settings = problem.settings;
    settings.tol = std::max(kTighter * settings.tol, std::pow(kEpsilon<T>, 0.75));
    settings.absolute_tol *= kTighter;
    if (settings.hermitian || kLeastGain * settings.tol > problem.settings.tol ||
        !basis_.mark_inaccurate(problem.settings, problem.resolution()) ||
        basis_.is_beyond_precision(problem.settings, problem.resolution()))
        co_return first;
    double largest = 0;
    for (const Pair &pair : basis_.pairs) largest = std::max(largest, std::abs(pair.value));
    const bool is_that_tight = std::ranges::all_of(basis_.pairs, [&](const Pair &pair) {
        const bool is_inaccurate = (pair.remarks & RITZ_INACCURATE) != 0;
        return pair.error <= settings.tol * (is_inaccurate ? std::abs(pair.value) : largest);
    });
    if (is_that_tight) co_return first;
    const Problem<T> tighter(pencil_, settings);
    const Certificate certificate = co_await retry(tighter, method, first);
    for (Pair &pair : basis_.pairs)
        if (pair.residual * std::abs(pair.value) <= problem.resolution().asked(pair.value))
            pair.remarks &= ~RITZ_AT_ROUNDING;
    co_return certificate;
}

// A shift within the rounding of a defective value steps out of it, but the balance and the vectors
// that were made on the way may be noise. So a search that has failed begins anew where it ended.
template <Scalar T>
Task<Certificate> Solve<T>::retry_at_last_shift(const Problem<T> &problem,
                                                Certificate certificate) {
    constexpr int kMostRetries = 2;
    Settings settings = problem.settings;
    for (int retries = 0; retries < kMostRetries; ++retries) {
        const std::optional<Complex> last = pencil_.shift();
        if (basis_.count() >= settings.nev || !certificate.obstacle.empty() ||
            problem.out_of_steps() || !pencil_.is_balanced ||
            settings.wanted.which != Which::kNear || !last ||
            *last == settings.shift.value_or(settings.wanted.target))
            break;
        co_await refuse_balance(problem);
        pencil_.refuses_balance = false;
        settings.shift = last;
        const Problem<T> moved(pencil_, settings);
        certificate = co_await retry(moved, Method::kArnoldi, certificate);
    }
    co_return certificate;
}

// The first result stays in place until there is a better one.
template <Scalar T>
Task<Certificate> Solve<T>::retry(const Problem<T> &problem, Method method, Certificate first) {
    Basis<T> second;
    Outcome outcome;
    outcome.method = method;
    const Certificate certificate = co_await run_driver(problem, second, outcome);
    if (!second.taken && !certificate.claims() &&
        (first.claims() || second.count() <= basis_.count()))
        co_return first;
    basis_ = std::move(second);
    outcome_.method = outcome.method;
    co_return certificate;
}

// "auto" has tried the preconditioner, and that fell short. The locked pairs stay locked.
template <Scalar T>
Task<Certificate> Solve<T>::go_on_with_factors(const Problem<T> &problem) {
    outcome_.reason += sentence("; but lobpcg converged too slowly, and was given up after ",
                                problem.host.work(RITZ_PRECONDITION));
    outcome_.method = Method::kLanczos;
    basis_.sort(problem.settings.wanted, asked_.nev);
    co_return co_await run_driver(problem, basis_, outcome_);
}

template <Scalar T>
Task<> Solve<T>::run(VectorArray<T> constraints, VectorArray<T> directions,
                     const Diagonal *balance) {
    const Case given{asked_, pencil_.host.offers(),
                     constraints.cols > 0 || pencil_.host.offers(RITZ_PROJECT)};
    check_offers(given);
    demand(asked_.degree == 0 || !balance, "ritz_balance is for pencils; a polynomial needs none");
    co_await pencil_.count_rows();
    Settings settings = asked_.for_order(pencil_.order);

    const List<Index> &levels = pencil_.host.levels();
    Settings of_parts = settings;
    of_parts.wanted.which = part_of(settings.wanted.which);
    const Case sized{of_parts, given.jobs, given.constrained,
                     levels.empty() || given.offers(RITZ_SUM) ? 0 : levels[0]};
    const Choice choice = choose_method(sized, pencil_.order);
    outcome_.method = choice.method;
    outcome_.reason = choice.reason;
    check_method(sized, choice.method);
    if (choice.method == Method::kDense) lapack::demand_order(pencil_.order);
    demand(of_parts.wanted.which == settings.wanted.which || !ignores_symmetry(choice.method),
           "method ", name_of(choice.method),
           R"( takes the problem as general, so "which" cannot be above, below or both-ends)");
    if (ignores_symmetry(choice.method)) settings.hermitian = settings.buckling = false;

    // Schur vectors and the inner product of B belong to the host's own unknowns.
    const bool is_balanced = settings.form != Form::kSchur &&
                             settings.inner_product == InnerProduct::kAuto &&
                             settings.transform != Transformation::kModifiedCayley;
    const Problem<T> &problem =
        problem_.emplace(co_await survey(pencil_, settings, is_balanced ? balance : nullptr));
    demand_sharp_edge(problem);
    if (pencil_.polynomial) basis_.start = lift_to_companion<T>(pencil_, basis_.start);
    pencil_.from_host(basis_.start);
    pencil_.from_host(constraints);
    if (problem.metric() == Metric::kB && !pencil_.b_is_regular())
        co_await demand_semidefinite_b(problem);
    co_await impose_constraints(problem, std::move(constraints));
    outcome_.total_masses = co_await impose_directions(problem, std::move(directions));

    Certificate certificate = co_await drive(problem);
    demand_target_in_sight(problem, basis_.pairs);
    if (!basis_.selected && !certificate.claims() && basis_.count() >= settings.nev &&
        certificate.obstacle.empty())
        certificate.obstacle =
            "they are eigenpairs, but could not be shown to be the wanted ones; offer "
            "RITZ_FACTOR, or choose a shift among the wanted values";
    if (hides_far_values(problem))
        certificate = Certificate(
            "a mass is so small that its value cannot be told from an infinite "
            "one; make it zero, or ask for the values nearest to a target");
    if (settings.proof && !certificate.is_proof() && certificate.obstacle.empty() &&
        basis_.count() >= settings.nev)
        certificate.obstacle =
            R"(the inertia could not prove them complete; set "completeness" to on for a check)";
    outcome_.certificate = std::move(certificate);

    if (settings.count_only && settings.wanted.is_region()) co_return;
    co_await test_estimates(problem, basis_);
    if (settings.form == Form::kBoth &&
        !co_await find_left_vectors(problem, basis_, outcome_.method))
        outcome_.certificate.obstacle =
            "some have no left eigenvector, as happens where many values tie for the last place or "
            "one is defective";
    co_await measure_participation(problem, basis_, basis_.count());
    co_await deliver_all(problem, basis_);
}

template <Scalar T>
void Solve<T>::finish() noexcept {
    if (!problem_) return;
    basis_.hand_over(*problem_);
    const bool is_complete = outcome_.certificate.claims();
    if ((basis_.remarks() & RITZ_INACCURATE) != 0) outcome_.certificate.withdraw();
    if (asked_.interval && !asked_.count_only && outcome_.certificate.claims())
        outcome_.in_interval = {double(basis_.count()), 0};
    if (!asked_.wanted.is_region()) return;
    if (std::isnan(outcome_.in_interval.number) && is_complete) {
        const auto on_edge = [](const Pair &pair) {
            return (pair.remarks & RITZ_ON_END) != 0 && (pair.remarks & RITZ_INACCURATE) != 0;
        };
        outcome_.in_interval = {double(basis_.count() - basis_.outside()),
                                double(std::ranges::count_if(basis_.pairs, on_edge))};
    }
    if (asked_.count_only) basis_.pairs.clear();
}

#define RITZ_INSTANTIATE(T) template class Solve<T>;
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
