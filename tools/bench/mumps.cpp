// The factors of MUMPS, or ritzpack's own with the option "own-factors".
#include "inverse.hpp"

namespace bench {

// At a shift that is not real, MUMPS gets a complex matrix as it is, which is its faster way.
Inverse inverse_of(const Problem &problem, const Host &host, const std::string &options) {
    const bool own = options.find("own-factors") != std::string::npos;
    host.require(ritz_pencil_set_text(host.pencil, "pivoting", own ? "auto" : "always"));
    const double aside = problem.is_complex() && !own ? 1e-100 : 0;
    return {[&host, aside] { host.require(ritz_pencil_factor(host.pencil, 0, aside, nullptr)); },
            [&host, n = problem.rows()](const double *x, double *y) {
                host.require(ritz_pencil_solve(host.pencil, 1, x, n, y, n));
            }};
}

}  // namespace bench
