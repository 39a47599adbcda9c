#include "drivers/choice.hpp"

#include "machine/failure.hpp"

namespace ritzpack {
namespace {

constexpr Index kLargestDense = 300;  // LAPACK takes milliseconds up to here

// With multigrid, lobpcg takes about this many for each pair and for its check.
Index preconditioned_vectors(const Settings &settings) {
    constexpr double kForEachDigit = 3.5;
    constexpr Index kForTheCheck = 80;
    return Index(kForEachDigit * -std::log10(settings.tol) * double(settings.nev)) + kForTheCheck;
}

// The dense work of lobpcg for each pair grows with their number, and the steps of pase fall as its
// coarse space gets richer. Below these bounds lobpcg is as fast or faster.
bool suits_pase(const Case &given) {
    constexpr Index kFewestPairs = 200, kCoarseRowsPerPair = 30;
    const Settings &settings = given.settings;
    return given.offers(RITZ_PROLONG | RITZ_RESTRICT | RITZ_COARSE_A | RITZ_COARSE_B) &&
           settings.nev >= kFewestPairs && given.coarse_rows >= kCoarseRowsPerPair * settings.nev &&
           !given.constrained && settings.block == 0 && settings.basis == 0;
}

Choice with_factors(const Case &given) {
    const Settings &settings = given.settings;
    if (settings.interval) return {Method::kLanczos, "factors can count an interval, and slice it"};
    const bool open =
        settings.transform == Transformation::kAuto && !settings.shift && settings.batch == 0;
    if (!open || settings.buckling || settings.proof || settings.factor_cost == 0 ||
        !given.offers(RITZ_PRECONDITION))
        return {Method::kLanczos, "the problem is Hermitian, and factors are on offer"};
    const Index expected = preconditioned_vectors(settings);
    const bool cheaper = expected < settings.factor_cost;
    if (cheaper && suits_pase(given))
        return {Method::kPase, "factors are dear, many pairs are wanted, and the levels are rich"};
    return {cheaper ? Method::kLobpcg : Method::kLanczos,
            sentence("lobpcg should take about ", expected, " preconditioned vectors, and factors ",
                     "would cost as much as ", settings.factor_cost)};
}

Choice without_factors(const Case &given) {
    const Which which = given.settings.wanted.which;
    const bool iterates_for_b = given.offers(RITZ_APPLY_B) && !given.offers(RITZ_SOLVE_B);
    if (const std::optional<Range> &ends = given.settings.interval) {
        constexpr double kNearZero = 0.25;  // of the upper end; it leaves few values below
        const bool low = ends->low <= kNearZero * ends->high && std::isfinite(ends->high) &&
                         !given.settings.count_only && given.settings.basis == 0;
        if (low && (iterates_for_b || given.offers(RITZ_PRECONDITION)))
            return {Method::kLobpcg,
                    "the interval seems to lie at the low end, and no factors are on offer"};
        return {Method::kWave, "an interval is wanted, and no factors are on offer"};
    }
    // A preconditioner stands for the inverse of A, which helps at the low end and inside.
    const bool helped =
        given.offers(RITZ_PRECONDITION) && (which == Which::kLeft || which == Which::kNear);
    if (!helped && !iterates_for_b)
        return {Method::kLanczos,
                "neither factors nor a preconditioner for these values are on offer"};
    return {which == Which::kNear ? Method::kJd : Method::kLobpcg,
            helped ? "a preconditioner is on offer, and no factors" : "there is no solve with B"};
}

}  // namespace

Choice choose_method(const Case &given, Index order) {
    const Settings &settings = given.settings;
    constexpr const char *kOwnOption = "an option of this method was set";
    if (settings.method != Method::kAuto) return {settings.method, ""};
    if (settings.asks_for_cayley()) return {Method::kCayley, kOwnOption};
    if (given.asks_for_wave()) return {Method::kWave, kOwnOption};
    if (settings.decoupling != Decoupling::kA || (settings.batch > 0 && !given.can_invert()))
        return {Method::kPase, kOwnOption};
    if (settings.restart_shifts != RestartShifts::kExact) return {Method::kArnoldi, kOwnOption};
    const bool unasked =
        settings.transform == Transformation::kAuto && settings.basis == 0 && settings.batch == 0;
    if (unasked && order <= kLargestDense) return {Method::kDense, "the problem is small"};
    if (unasked && 4 * settings.nev >= order)
        return {Method::kDense, "a quarter of the spectrum is wanted"};
    if (settings.degree > 0) return {Method::kArnoldi, "the problem is polynomial"};
    if (!settings.hermitian) return {Method::kArnoldi, "the problem is not Hermitian"};
    if (given.can_invert()) return with_factors(given);
    if (settings.buckling || settings.transform == Transformation::kShiftInvert)
        return {Method::kLanczos, "the options call for shift-invert"};
    return without_factors(given);
}

}  // namespace ritzpack
