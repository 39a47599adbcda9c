#include "solvers/needs.hpp"

#include "machine/failure.hpp"

namespace ritzpack {
namespace {

void check_krylov(const Case &given, const std::string &method) {
    const Settings &settings = given.settings;
    demand(given.can_invert || settings.transform != "shift-invert",
           R"(shift-invert needs RITZ_SOLVE, and RITZ_FACTOR or "shift")");
    demand(given.can_invert || !given.offers(RITZ_APPLY_B) || given.offers(RITZ_SOLVE_B), "method ",
           method, " needs RITZ_SOLVE_B, or RITZ_FACTOR and RITZ_SOLVE");
}

void check_pase(const Case &given) {
    const Settings &settings = given.settings;
    demand(given.offers(RITZ_PROLONG | RITZ_RESTRICT | RITZ_COARSE_A | RITZ_COARSE_B),
           "method pase needs levels: ritz_add_level, RITZ_PROLONG, RITZ_RESTRICT, RITZ_COARSE_A "
           R"(and RITZ_COARSE_B; the sparse host has them when "preconditioner" is multigrid)");
    demand(settings.wanted.which == Which::kLeft,
           R"(method pase finds the smallest values; set "which" to smallest, or use jd)");
    demand(settings.block == 0 && settings.basis == 0,
           R"(method pase has no "block" or "basis"; "batch" bounds its memory)");
}

void check_wave(const Case &given) {
    const Settings &settings = given.settings;
    demand(!settings.buckling, "method wave needs a definite B; for buckling use lanczos");
    demand(settings.transform == "auto" || settings.transform == "none",
           "method wave takes no transform");
    demand(
        settings.wanted.which != Which::kOuter,
        R"(method wave finds one range of values; set "interval", or "which" to smallest, largest or nearest)");
    demand(settings.weight != "host" || given.offers(RITZ_WEIGH),
           R"("weight" is host, but RITZ_WEIGH was not offered)");
}

void check_slices(const Case &given, const std::string &method) {
    const Settings &settings = given.settings;
    const bool sliced = method == "lanczos" && given.can_invert;
    demand(!settings.interval || sliced || method == "wave" || method == "dense", "method ", method,
           method == "lanczos" ? " needs RITZ_SOLVE for an interval; use wave"
                               : " takes no interval; use lanczos or wave");
    demand(
        settings.batch == 0 || method == "pase" ||
            (sliced && settings.wanted.which == Which::kLeft && !settings.shift &&
             (settings.interval || !settings.buckling)),
        R"("batch" belongs to method pase, and to lanczos for an interval or the smallest values, )",
        "with shifts of its own choice");
}

}  // namespace

void check_offers(const Case &given) {
    const Settings &settings = given.settings;
    demand(given.offers(RITZ_APPLY_A),
           "no product with A was offered; call ritz_offer with RITZ_APPLY_A");
    demand(given.offers(RITZ_SOLVE) || !given.offers(RITZ_FACTOR),
           "RITZ_FACTOR was offered without RITZ_SOLVE");
    demand(given.offers(RITZ_APPLY_B) || !given.offers(RITZ_SOLVE_B),
           "RITZ_SOLVE_B was offered without RITZ_APPLY_B");
    demand(given.offers(RITZ_APPLY_B) || !settings.buckling,
           "buckling needs a B; offer RITZ_APPLY_B");
    demand(settings.hermitian || !given.offers(RITZ_TAKE_PAIRS),
           "RITZ_TAKE_PAIRS is for Hermitian problems only");
    demand(given.offers(RITZ_SUM) || settings.first_row == 0, R"("first-row" needs RITZ_SUM)");
    demand(settings.hermitian || !given.constrained, "constraints are for Hermitian problems only");
    demand(
        given.offers(RITZ_FACTOR) || !given.offers(RITZ_SOLVE) || settings.shift,
        R"(RITZ_SOLVE was offered without RITZ_FACTOR; set "shift" to that of the host's factors)");
    demand(settings.hermitian || settings.form != "both" || given.offers(RITZ_ADJOINT),
           "left eigenvectors need transposes; offer RITZ_ADJOINT");
    demand(!settings.hermitian || settings.form == "right" || settings.form == "none",
           R"("form" cannot be )", settings.form,
           " for a Hermitian problem, whose eigenvectors are its left and Schur vectors too");
    demand(settings.restart_shifts != "host" || given.offers(RITZ_CHOOSE_SHIFTS),
           R"("restart-shifts" is host, but RITZ_CHOOSE_SHIFTS was not offered)");
    demand(!settings.hermitian || !settings.shift || settings.shift->imag() == 0,
           R"("shift" must be real for a Hermitian problem)");
}

void check_method(const Case &given, const std::string &method) {
    const Settings &settings = given.settings;
    const bool general = method == "arnoldi" || method == "cayley";
    demand(general || settings.restart_shifts == "exact", "method ", method,
           R"( has no "restart-shifts")");
    demand(method == "cayley" || !given.asks_for_cayley(), "transform ", settings.transform,
           " belongs to method cayley, not ", method);
    demand(method == "pase" || settings.decoupling == "a",
           R"("decoupling" belongs to method pase, not )", method);
    demand(method == "wave" || !given.asks_for_wave(),
           R"("time-step", "end-time", "weight" and "iteration" belong to method wave, not )",
           method);
    demand(!given.constrained || (!general && method != "pase"), "method ", method,
           " takes no constraints", general ? "" : "; use gcg");
    check_slices(given, method);
    if (method == "pase") check_pase(given);
    if (method == "dense") return;
    demand(settings.basis == 0 || settings.basis >= settings.nev + 6, R"("basis" is )",
           settings.basis, ", but ", settings.nev, " pairs need at least ", settings.nev + 6,
           " vectors");
    demand(general || settings.hermitian, "method ", method,
           " is for Hermitian problems; use arnoldi");
    if (method == "cayley") {
        demand(given.offers(RITZ_FACTOR), "method cayley needs RITZ_FACTOR and RITZ_SOLVE");
        demand(!settings.wanted.is_round(),
               R"(method cayley finds the leftmost or rightmost values; set "which")");
        demand(settings.transform == "auto" || given.asks_for_cayley(),
               "method cayley cannot use transform ", settings.transform);
    } else if (method == "wave") {
        check_wave(given);
    } else if (general || method == "lanczos") {
        check_krylov(given, method);
    } else {
        demand(!settings.buckling, "method ", method,
               " needs a definite B; for buckling use lanczos");
        demand(settings.transform == "auto" || settings.transform == "none", "method ", method,
               " takes no transform");
        demand(settings.wanted.which != Which::kNear || method == "jd", "method ", method,
               " finds the ends of the spectrum; for smallest-magnitude or nearest use jd");
    }
}

}  // namespace ritzpack
