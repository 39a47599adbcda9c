// The choice of method, and what each method demands of the host before any work.
#include "machine/failure.hpp"
#include "solvers/methods.hpp"
#include "subspace/orthonormalize.hpp"

namespace ritzpack {
namespace {

constexpr Index kLargestDense = 300;  // LAPACK takes milliseconds up to here

template <class... Parts>
void demand(bool holds, const Parts &...parts) {
    if (!holds) throw Failure(RITZ_BAD_ARGUMENT, parts...);
}

template <Scalar T>
void check_offers(const Problem<T> &problem) {
    const Host<T> &host = problem.host;
    const Settings &settings = problem.settings;
    demand(host.offers(RITZ_APPLY_A),
           "no product with A was offered; call ritz_offer with RITZ_APPLY_A");
    demand(host.offers(RITZ_SOLVE) || !host.offers(RITZ_FACTOR),
           "RITZ_FACTOR was offered without RITZ_SOLVE");
    demand(host.offers(RITZ_APPLY_B) || !host.offers(RITZ_SOLVE_B),
           "RITZ_SOLVE_B was offered without RITZ_APPLY_B");
    demand(host.offers(RITZ_APPLY_B) || !settings.buckling,
           "buckling needs a B; offer RITZ_APPLY_B");
    demand(host.offers(RITZ_SUM) || settings.first_row == 0, "\"first-row\" needs RITZ_SUM");
    demand(settings.hermitian || (problem.constraints.cols == 0 && !host.offers(RITZ_PROJECT)),
           "constraints are for Hermitian problems only");
    demand(
        host.offers(RITZ_FACTOR) || !host.offers(RITZ_SOLVE) || settings.shift,
        "RITZ_SOLVE was offered without RITZ_FACTOR; set \"shift\" to that of the host's factors");
}

template <Scalar T>
void check_method(const Problem<T> &problem, const std::string &method) {
    const Host<T> &host = problem.host;
    const Settings &settings = problem.settings;
    if (method == "dense") return;
    demand(settings.basis == 0 || settings.basis >= settings.nev + 4, "\"basis\" is ",
           settings.basis, ", but ", settings.nev, " pairs need at least ", settings.nev + 4,
           " vectors");
    demand(settings.hermitian, "method ", method, " is for Hermitian problems; use arnoldi");
    const bool solves = host.offers(RITZ_SOLVE) && settings.transform != "none";
    demand(settings.transform != "cayley" && settings.transform != "modified-cayley", "transform ",
           settings.transform, " belongs to method cayley, not ", method);
    demand(solves || settings.transform != "shift-invert",
           "shift-invert needs RITZ_SOLVE, and RITZ_FACTOR or \"shift\"");
    demand(solves || problem.b_is_regular(), "method ", method,
           " needs RITZ_SOLVE_B, or RITZ_FACTOR and RITZ_SOLVE");
}

template <Scalar T>
std::string choose(const Problem<T> &problem) {
    const Settings &settings = problem.settings;
    const Index n = problem.host.order;
    if (settings.method != "auto") return settings.method;
    const bool unasked = settings.transform == "auto" && settings.basis == 0;
    if (unasked && (n <= kLargestDense || 4 * settings.nev >= n)) return "dense";
    return "lanczos";
}

}  // namespace

template <Scalar T>
Task<> solve(Problem<T> &problem) {
    check_offers(problem);
    co_await count_rows(problem);
    const std::string &method = problem.found.method = choose(problem);
    check_method(problem, method);
    co_await survey(problem);
    co_await prepare_constraints(problem);
    if (method == "dense") co_await solve_dense_hermitian(problem);
    if (method == "lanczos") co_await solve_by_lanczos(problem);
}

#define RITZ_INSTANTIATE(T) template Task<> solve(Problem<T> &);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
