#include "drivers/needs.hpp"

#include "machine/failure.hpp"

namespace ritzpack {

void krylov_needs(const Case &given, const char *name) {
    const Settings &settings = given.settings;
    demand(given.can_invert() || !settings.interval, "method ", name,
           " needs RITZ_SOLVE for an interval; use wave");
    demand((given.can_invert() && given.offers(RITZ_FACTOR)) || !settings.wanted.is_region(),
           "a region needs RITZ_FACTOR and RITZ_SOLVE; without them, ask for nev values");
    demand(given.can_invert() || settings.transform != Transformation::kShiftInvert,
           R"(shift-invert needs RITZ_SOLVE, and RITZ_FACTOR or "shift")");
}

void lanczos_needs(const Case &given, const char *name) {
    krylov_needs(given, name);
    demand(given.can_invert() || !given.offers(RITZ_APPLY_B) || given.offers(RITZ_SOLVE_B),
           "method ", name, " needs RITZ_SOLVE_B, or RITZ_FACTOR and RITZ_SOLVE");
}

void cayley_needs(const Case &given, const char * /*name*/) {
    const Settings &settings = given.settings;
    demand(given.offers(RITZ_FACTOR), "method cayley needs RITZ_FACTOR and RITZ_SOLVE");
    demand(settings.wanted.is_sideways(),
           R"(method cayley finds the leftmost or rightmost values; set "which")");
    demand(settings.transform == Transformation::kAuto || settings.asks_for_cayley(),
           "method cayley cannot use transform ",
           settings.transform == Transformation::kNone ? "none" : "shift-invert");
}

// These are the needs of every method that never factors.
void davidson_needs(const Case &given, const char *name) {
    const Settings &settings = given.settings;
    demand(!settings.buckling, "method ", name, " needs a definite B; for buckling use lanczos");
    demand(
        settings.transform == Transformation::kAuto || settings.transform == Transformation::kNone,
        "method ", name, " takes no transform");
}

void descent_needs(const Case &given, const char *name) {
    davidson_needs(given, name);
    demand(
        given.settings.wanted.which != Which::kNear, "method ", name,
        " finds the ends of the spectrum; for smallest-magnitude, nearest, above or below use jd");
}

void pase_needs(const Case &given, const char *name) {
    const Settings &settings = given.settings;
    demand(given.offers(RITZ_PROLONG | RITZ_RESTRICT | RITZ_COARSE_A | RITZ_COARSE_B),
           "method pase needs levels: ritz_add_level, RITZ_PROLONG, RITZ_RESTRICT, RITZ_COARSE_A "
           R"(and RITZ_COARSE_B; the sparse host has them when "preconditioner" is multigrid)");
    demand(settings.wanted.which == Which::kLeft,
           R"(method pase finds the smallest values; set "which" to smallest, or use jd)");
    demand(settings.block == 0 && settings.basis == 0,
           R"(method pase has no "block" or "basis"; "batch" bounds its memory)");
    davidson_needs(given, name);
}

void wave_needs(const Case &given, const char *name) {
    const Settings &settings = given.settings;
    davidson_needs(given, name);
    demand(
        settings.wanted.which != Which::kOuter,
        R"(method wave finds one range of values; set "interval", or "which" to smallest, largest or nearest)");
    demand(settings.weight != Weight::kHost || given.offers(RITZ_WEIGH),
           R"("weight" is host, but RITZ_WEIGH was not offered)");
}

void golub_kahan_needs(const Case &given, const char *name) {
    demand(given.settings.transform != Transformation::kShiftInvert, "method ", name,
           " takes no transform; for shift-invert use gkd, with RITZ_FACTOR and RITZ_SOLVE");
}

void gkd_needs(const Case &given, const char *name) {
    krylov_needs(given, name);
    demand(given.can_invert() || given.settings.wanted.which != Which::kNear, "method ", name,
           " needs RITZ_SOLVE for the values nearest to a target; use golub-kahan");
}

static void check_polynomial(const Case &given) {
    const Settings &settings = given.settings;
    if (settings.degree == 0)
        return demand(!given.offers(RITZ_APPLY_COEFFICIENT),
                      R"(RITZ_APPLY_COEFFICIENT was offered, but "degree" is not set)");
    demand(given.offers(RITZ_APPLY_COEFFICIENT),
           "no product with the polynomial's coefficients was offered; call ritz_offer with "
           "RITZ_APPLY_COEFFICIENT");
    demand(settings.form != Form::kSchur,
           R"("form" cannot be schur for a polynomial, which has no Schur vectors)");
    demand(settings.inner_product != InnerProduct::kB &&
               settings.transform != Transformation::kModifiedCayley,
           R"(a polynomial has no B for "inner-product" b or "transform" modified-cayley)");
}

void check_offers(const Case &given) {
    const Settings &settings = given.settings;
    check_polynomial(given);
    demand(given.offers(RITZ_APPLY_A),
           "no product with A was offered; call ritz_offer with RITZ_APPLY_A");
    demand(given.offers(RITZ_SOLVE) || !given.offers(RITZ_FACTOR),
           "RITZ_FACTOR was offered without RITZ_SOLVE");
    demand(given.offers(RITZ_APPLY_B) || !given.offers(RITZ_SOLVE_B),
           "RITZ_SOLVE_B was offered without RITZ_APPLY_B");
    demand(given.offers(RITZ_APPLY_B) || !settings.buckling,
           "buckling needs a B; offer RITZ_APPLY_B");
    demand(!given.offers(RITZ_TAKE_PAIRS) || settings.form == Form::kRight ||
               settings.form == Form::kNone,
           R"(RITZ_TAKE_PAIRS gives right eigenvectors only; leave "form" at right)");
    demand(given.offers(RITZ_SUM) || settings.first_row == 0, R"("first-row" needs RITZ_SUM)");
    demand(settings.hermitian || !given.constrained, "constraints are for Hermitian problems only");
    demand(
        given.offers(RITZ_FACTOR) || !given.offers(RITZ_SOLVE) || settings.shift,
        R"(RITZ_SOLVE was offered without RITZ_FACTOR; set "shift" to that of the host's factors)");
    demand(settings.hermitian || settings.form != Form::kBoth || given.offers(RITZ_ADJOINT),
           "left eigenvectors need transposes; offer RITZ_ADJOINT");
    demand(!settings.hermitian || settings.form == Form::kRight || settings.form == Form::kNone,
           R"("form" cannot be )", settings.form == Form::kBoth ? "both" : "schur",
           " for a Hermitian problem, whose eigenvectors are its left and Schur vectors too");
    demand(settings.restart_shifts != RestartShifts::kHost || given.offers(RITZ_CHOOSE_SHIFTS),
           R"("restart-shifts" is host, but RITZ_CHOOSE_SHIFTS was not offered)");
    demand(!settings.hermitian || !settings.shift || settings.shift->imag() == 0,
           R"("shift" must be real for a Hermitian problem)");
}

}  // namespace ritzpack
