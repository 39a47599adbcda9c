#include "drivers/singular.hpp"

#include "certify/certifier.hpp"
#include "drivers/choice.hpp"
#include "drivers/table.hpp"
#include "vectors/kernels.hpp"

namespace ritzpack {
namespace {

void check_singular_offers(const Case &given) {
    constexpr int kUsable = RITZ_APPLY_A | RITZ_ADJOINT | RITZ_FACTOR | RITZ_SOLVE |
                            RITZ_PRECONDITION | RITZ_SUM | RITZ_PROGRESS;
    const Settings &settings = given.settings;
    demand(given.offers(RITZ_APPLY_A | RITZ_ADJOINT),
           "singular values need products with A and with its adjoint; call ritz_offer with "
           "RITZ_APPLY_A and RITZ_ADJOINT");
    demand((given.jobs & ~kUsable) == 0, "the offer holds ", given.jobs & ~kUsable,
           ", which is no job of a solver for singular values");
    demand(settings.form != Form::kSchur, R"("form" cannot be schur for singular values)");
    demand(!settings.asks_for_cayley(), R"("transform" cannot be cayley for singular values)");
    demand(settings.wanted.target.real() >= 0, R"("target" is negative, and no singular value is)");
    demand(settings.wanted.target.imag() == 0, R"("target" is complex, and no singular value is)");
    demand(given.offers(RITZ_SUM) || settings.first_left_row == 0,
           R"("first-left-row" needs RITZ_SUM)");
    Settings plain = settings;
    plain.form = Form::kRight;
    check_offers({plain, given.jobs, false});
}

// LAPACK needs the whole matrix, in as many products as it has columns. The largest values take few
// products anyway, and the others many.
Choice choose_singular_method(const Case &given, Index rows, Index columns) {
    constexpr double kMostEntries = 4e6;
    const Settings &settings = given.settings;
    const Which which = settings.wanted.which;
    if (settings.method != Method::kAuto) return {settings.method, ""};
    const bool unasked = settings.transform == Transformation::kAuto && settings.basis == 0;
    const bool is_small = columns <= (which == Which::kRight ? 60 : 300) &&
                          double(rows) * double(columns) <= kMostEntries;
    if (unasked && is_small) return {Method::kDense, "the problem is small"};
    if (unasked && 4 * settings.nev >= columns)
        return {Method::kDense, "a quarter of the values is wanted"};
    if (which == Which::kRight && settings.transform != Transformation::kShiftInvert)
        return {Method::kGolubKahan, "the largest values need only products"};
    if (given.can_invert()) return {Method::kGkd, "factors are on offer"};
    if (which == Which::kLeft && given.offers(RITZ_PRECONDITION))
        return {Method::kGkd, "a preconditioner is on offer"};
    return {Method::kGolubKahan,
            "neither factors nor a preconditioner for these values are on offer"};
}

}  // namespace

template <Scalar T>
SingularSolve<T>::SingularSolve(Channel &channel, Index left_rows, Index rows,
                                const Settings &asked, Basis<T> &basis, Outcome &outcome)
    : asked_(asked),
      matrix_(Host(channel, kScalarCode<T>, channel.offers), left_rows, rows, asked),
      basis_(basis),
      outcome_(outcome) {}

template <Scalar T>
Task<> SingularSolve<T>::run() {
    constexpr int kPowerSteps = 4;  // for a search that will not meet the largest value itself
    const int jobs = matrix_.side(Flank::kShort).host.offers();
    check_singular_offers({asked_, jobs, false});
    co_await matrix_.count_rows();
    Pencil<T> &short_side = matrix_.side(Flank::kShort);
    const Index rows = matrix_.side(Flank::kLong).order, columns = short_side.order;
    demand(asked_.nev <= columns, "nev is ", asked_.nev, ", but a matrix of ",
           matrix_.is_wide() ? columns : rows, " by ", matrix_.is_wide() ? rows : columns,
           " has only ", columns, " singular values");
    const Settings settings = asked_.for_order(columns);
    const Case given{settings, jobs, false};
    const Choice choice = choose_singular_method(given, rows, columns);
    outcome_.method = choice.method;
    outcome_.reason = choice.reason;
    check_method(given, choice.method);

    co_await matrix_.survey(choice.method == Method::kGkd ? kPowerSteps : 0, settings.noise);
    const Problem<T> &problem = problem_.emplace(short_side, settings.rescaled(short_side.units.a));
    co_await take_start_to_short_side();
    if (choice.method == Method::kDense)
        outcome_.certificate = co_await solve_densely(problem);
    else
        outcome_.certificate = co_await iterate(problem);
    demand(
        std::sqrt(kEpsilon<double>) * problem.settings.wanted.target.real() <= short_side.scale(),
        R"("target" lies so far above the singular values that rounding hides which are )",
        R"(nearest; set "which" to largest)");
}

template <Scalar T>
Task<> SingularSolve<T>::take_start_to_short_side() {
    basis_.selected = basis_.start.cols == 0;
    if (!matrix_.is_wide() || basis_.start.cols == 0) co_return;
    VectorArray<T> mapped = matrix_.side(Flank::kShort).vectors(basis_.start.cols);
    co_await matrix_.apply_adjoint(basis_.start, mapped);
    basis_.start = std::move(mapped);
}

// M = U R, and LAPACK decomposes R. One value more shows whether nev cuts a cluster.
template <Scalar T>
Task<Certificate> SingularSolve<T>::solve_densely(const Problem<T> &problem) {
    const Pencil<T> &pencil = problem.pencil;
    TripletSpace<T> space(problem, matrix_, basis_, pencil.order);
    while (!space.full()) {
        const Index count = std::min(kChunk, pencil.order - space.size());
        set_identity(space.size() - pencil.first_row, space.next(count));
        co_await space.append(count);
    }
    set_zero(space.next());
    Triplets<T> all = space.ritz();
    all.values.resize(std::min(asked_.nev + 1, pencil.order));
    space.rotate(all.left.left(all.values.size()), all.right.left(all.values.size()));
    co_await space.lock(all.values);
    co_return Certifier<T>(problem, basis_).by_whole_spectrum(pencil.order, all.values.size());
}

template <Scalar T>
Task<> SingularSolve<T>::factor_beside_wanted(const Problem<T> &problem) {
    constexpr int kMostTries = 8;
    constexpr double kGrowth = 30, kAboveAll = 1.1;
    const Settings &settings = problem.settings;
    if (pole_ && matrix_.shift() == pole_) co_return;
    const double place = settings.wanted.which == Which::kRight ? kAboveAll * matrix_.norm()
                                                                : settings.wanted.target.real();
    // A pole on a value would drown all others.
    double step = kOffShift * std::max(matrix_.least_shift(), std::cbrt(kEpsilon<T>) * place);
    pole_ = pole_.value_or(settings.shift ? settings.shift->real() : place + step);
    for (int tries = 0; tries < kMostTries; ++tries, *pole_ += step *= kGrowth) {
        const Report report = co_await matrix_.factor(*pole_);
        if (!report.singular) co_return;
    }
    throw Failure(RITZ_BAD_PROBLEM, "[0 A; A^H 0] - shift I was reported singular at every shift");
}

// Searches, until there are nev triplets and the certifier finds none missing.
template <Scalar T>
Task<Certificate> SingularSolve<T>::iterate(const Problem<T> &problem) {
    constexpr Index kMostUnwanted = 8;  // which may have to be locked, if they disturb a check
    const Settings &settings = problem.settings;
    const bool is_gkd = outcome_.method == Method::kGkd, solves = is_gkd && problem.can_invert();
    bool counts = problem.can_shift() && (solves || settings.proof), strict = false;
    Certifier<T> certifier(problem, basis_);
    Certificate certificate;
    for (int unproductive = 0;
         unproductive < kMostUnproductiveSearches && !problem.out_of_steps();) {
        const Progress before(problem, basis_);
        const Index locked = basis_.count();
        Guards guards;
        if (solves) co_await factor_beside_wanted(problem);
        if (is_gkd)
            co_await gkd(problem, matrix_, basis_, strict);
        else
            guards = co_await golub_kahan(problem, matrix_, basis_, strict);
        if (solves) pole_ = matrix_.shift();
        const bool gains = before.is_made() || (solves && !counts && basis_.count() > locked &&
                                                basis_.count() <= settings.nev + kMostUnwanted);
        unproductive = gains ? 0 : unproductive + 1;
        basis_.sort(settings.wanted, settings.nev + kMostUnwanted + 1);

        // The errors of the locked triplets may be what keeps another from converging.
        if (basis_.count() == locked && !strict && !problem.out_of_steps()) {
            basis_.start = problem.pencil.vectors(locked);
            copy<T>(basis_.locked(), basis_.start);
            basis_.pairs.clear();
            basis_.selected = false;
            strict = true;
        }
        if (basis_.count() < settings.nev) continue;
        const Index all = problem.pencil.order;
        if (basis_.count() == all || !needs_check(problem, basis_))
            co_return certifier.by_whole_spectrum(all, all);

        if (counts) {
            certificate = co_await certifier.by_singular_counts(matrix_);
            counts = certificate.finding != Finding::kUndecided;
            guards = {};
        }
        if (!counts && settings.proof)
            co_return Certificate(
                R"(the inertia could not prove them complete; set "completeness" to on for a check)");
        if (!counts && solves) co_await factor_beside_wanted(problem);
        if (!counts) certificate = co_await certifier.by_singular_check(matrix_, guards, is_gkd);
        if (certificate.finding != Finding::kMissedValue) break;
    }
    // Solves blur what lies beside a value on their pole, and weigh the two sides of a target
    // unevenly. Products are slow, but do neither.
    if (certificate.finding == Finding::kMissedValue && is_gkd && !counts &&
        basis_.count() >= settings.nev)
        certificate = co_await certifier.by_singular_check(matrix_, Guards(), false);
    co_return certificate;
}

template <Scalar T>
void SingularSolve<T>::finish() noexcept {
    if (!problem_) return;
    basis_.hand_over(*problem_);
    if (matrix_.is_wide()) std::swap(basis_.eigenvectors, basis_.left_vectors);
    if ((basis_.remarks() & RITZ_INACCURATE) != 0) outcome_.certificate.withdraw();
}

#define RITZ_INSTANTIATE(T) template class SingularSolve<T>;
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
