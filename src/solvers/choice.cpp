// The choice of method, and what each method demands of the host before any work.
#include "solvers/methods.hpp"
#include "subspace/orthonormalize.hpp"

namespace ritzpack {
namespace {

constexpr Index kLargestDense = 300;  // LAPACK takes milliseconds up to here

template <class... Parts>
void demand(bool holds, const Parts &...parts) {
    if (!holds) throw Failure(RITZ_BAD_ARGUMENT, parts...);
}

struct Offers {
    int jobs;
    bool has(int some) const { return (jobs & some) == some; }
};

void check_offers(Offers offers, const Settings &settings, bool constrained) {
    demand(offers.has(RITZ_APPLY_A),
           "no product with A was offered; call ritz_offer with RITZ_APPLY_A");
    demand(offers.has(RITZ_SOLVE) || !offers.has(RITZ_FACTOR),
           "RITZ_FACTOR was offered without RITZ_SOLVE");
    demand(offers.has(RITZ_APPLY_B) || !offers.has(RITZ_SOLVE_B),
           "RITZ_SOLVE_B was offered without RITZ_APPLY_B");
    demand(offers.has(RITZ_APPLY_B) || !settings.buckling,
           "buckling needs a B; offer RITZ_APPLY_B");
    demand(offers.has(RITZ_SUM) || settings.first_row == 0, R"("first-row" needs RITZ_SUM)");
    demand(settings.hermitian || !constrained, "constraints are for Hermitian problems only");
    demand(
        offers.has(RITZ_FACTOR) || !offers.has(RITZ_SOLVE) || settings.shift,
        R"(RITZ_SOLVE was offered without RITZ_FACTOR; set "shift" to that of the host's factors)");
    demand(settings.hermitian || settings.vectors != "both" || offers.has(RITZ_ADJOINT),
           "left eigenvectors need transposes; offer RITZ_ADJOINT");
    demand(!settings.hermitian || settings.vectors == "right" || settings.vectors == "none",
           R"("vectors" cannot be )", settings.vectors,
           " for a Hermitian problem, whose eigenvectors are its left and Schur vectors too");
    demand(settings.restart_shifts != "host" || offers.has(RITZ_CHOOSE_SHIFTS),
           R"("restart-shifts" is host, but RITZ_CHOOSE_SHIFTS was not offered)");
    demand(!settings.hermitian || !settings.shift || settings.shift->imag() == 0,
           R"("shift" must be real for a Hermitian problem)");
}

bool is_cayley(const std::string &transform) { return transform.ends_with("cayley"); }

void check_krylov(Offers offers, const Settings &settings, const std::string &method) {
    const bool solves = offers.has(RITZ_SOLVE) && settings.transform != "none";
    demand(solves || settings.transform != "shift-invert",
           R"(shift-invert needs RITZ_SOLVE, and RITZ_FACTOR or "shift")");
    demand(solves || !offers.has(RITZ_APPLY_B) || offers.has(RITZ_SOLVE_B), "method ", method,
           " needs RITZ_SOLVE_B, or RITZ_FACTOR and RITZ_SOLVE");
}

void check_pase(Offers offers, const Settings &settings) {
    demand(offers.has(RITZ_PROLONG | RITZ_RESTRICT | RITZ_COARSE_A | RITZ_COARSE_B),
           "method pase needs levels: ritz_add_level, RITZ_PROLONG, RITZ_RESTRICT, RITZ_COARSE_A "
           R"(and RITZ_COARSE_B; the sparse host has them when "preconditioner" is multigrid)");
    demand(settings.wanted.which == Which::kLeft,
           R"(method pase finds the smallest values; set "which" to smallest, or use jd)");
    demand(!offers.has(RITZ_SUM), "method pase runs in one process; with RITZ_SUM use gcg");
    demand(settings.block == 0 && settings.basis == 0,
           R"(method pase has no "block" or "basis"; "batch" bounds its memory)");
}

void check_method(Offers offers, const Settings &settings, const std::string &method) {
    const bool general = method == "arnoldi" || method == "cayley";
    demand(general || settings.restart_shifts == "exact", "method ", method,
           R"( has no "restart-shifts")");
    demand(method == "cayley" || !is_cayley(settings.transform), "transform ", settings.transform,
           " belongs to method cayley, not ", method);
    demand(method == "pase" || (settings.batch == 0 && settings.decoupling == "a"),
           R"("batch" and "decoupling" belong to method pase, not )", method);
    if (method == "pase") check_pase(offers, settings);
    if (method == "dense") return;
    demand(settings.basis == 0 || settings.basis >= settings.nev + 6, R"("basis" is )",
           settings.basis, ", but ", settings.nev, " pairs need at least ", settings.nev + 6,
           " vectors");
    demand(general || settings.hermitian, "method ", method,
           " is for Hermitian problems; use arnoldi");
    if (method == "cayley") {
        demand(offers.has(RITZ_FACTOR), "method cayley needs RITZ_FACTOR and RITZ_SOLVE");
        demand(!settings.wanted.is_round(),
               R"(method cayley finds the leftmost or rightmost values; set "which")");
        demand(settings.transform == "auto" || is_cayley(settings.transform),
               "method cayley cannot use transform ", settings.transform);
    } else if (general || method == "lanczos") {
        check_krylov(offers, settings, method);
    } else {
        demand(!settings.buckling, "method ", method,
               " needs a definite B; for buckling use lanczos");
        demand(settings.transform == "auto" || settings.transform == "none", "method ", method,
               " takes no transform");
        demand(settings.wanted.which != Which::kNear || method == "jd", "method ", method,
               " finds the ends of the spectrum; for smallest-magnitude or nearest use jd");
    }
}

std::string choose(Offers offers, const Settings &settings, Index order) {
    if (settings.method != "auto") return settings.method;
    if (is_cayley(settings.transform)) return "cayley";
    if (settings.batch > 0 || settings.decoupling != "a") return "pase";
    if (settings.restart_shifts != "exact") return "arnoldi";
    const bool unasked = settings.transform == "auto" && settings.basis == 0;
    if (unasked && (order <= kLargestDense || 4 * settings.nev >= order)) return "dense";
    if (!settings.hermitian) return "arnoldi";
    const bool solves = offers.has(RITZ_SOLVE) && settings.transform != "none";
    if (solves || settings.buckling || settings.transform == "shift-invert") return "lanczos";
    // A preconditioner stands for the inverse of A, which helps at the low end and inside.
    const Which which = settings.wanted.which;
    const bool helped =
        offers.has(RITZ_PRECONDITION) && (which == Which::kLeft || which == Which::kNear);
    if (!helped && (!offers.has(RITZ_APPLY_B) || offers.has(RITZ_SOLVE_B))) return "lanczos";
    return which == Which::kNear ? "jd" : "lobpcg";
}

}  // namespace

template <Scalar T>
Task<> run_method(Problem<T> &problem) {
    const std::string &method = problem.found.method =
        choose({problem.host.offers()}, problem.settings, problem.host.order);
    if (method == "dense")
        return problem.settings.hermitian ? solve_dense_hermitian(problem)
                                          : solve_dense_general(problem);
    if (method == "arnoldi") return solve_by_arnoldi(problem);
    if (method == "cayley") return solve_by_cayley(problem);
    if (method == "pase") return solve_by_pase(problem);
    return method == "lanczos" ? solve_by_lanczos(problem) : solve_preconditioned(problem);
}

template <Scalar T>
Task<> solve(Problem<T> &problem) {
    Settings &settings = problem.settings;
    const Offers offers{problem.host.offers()};
    const bool constrained = problem.is_constrained();
    check_offers(offers, settings, constrained);
    co_await count_rows(problem);
    const std::string &method = problem.found.method = choose(offers, settings, problem.host.order);
    check_method(offers, settings, method);
    if (method == "arnoldi" || method == "cayley") {  // they take any problem as a general one
        demand(!constrained, "method ", method, " takes no constraints");
        settings.hermitian = settings.buckling = false;
    }
    demand(method != "pase" || !constrained, "method pase takes no constraints; use gcg");
    co_await survey(problem);
    if (problem.metric() == Metric::kB && !problem.b_is_regular())
        co_await demand_semidefinite_b(problem);
    co_await prepare_constraints(problem);
    co_await run_method(problem);
    Outcome &found = problem.found;
    if (!problem.vouched && found.completeness == RITZ_UNKNOWN && found.count() >= settings.nev &&
        found.obstacle.empty())
        found.obstacle =
            "they are eigenpairs, but could not be shown to be the wanted ones; offer "
            "RITZ_FACTOR, or choose a shift among the wanted values";
    if (settings.vectors == "both") co_await find_left_vectors(problem);
}

#define RITZ_INSTANTIATE(T)                   \
    template Task<> run_method(Problem<T> &); \
    template Task<> solve(Problem<T> &);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
