// Our side, with a clock around each answer. The sums count as the solver's own time.
#include "host.hpp"

namespace bench {

Result solve(const Problem &problem, Part part, const std::string &options) {
    const Host host(std::move(part));
    Result result;
    Cost sums;
    const Clock clock = common_start();
    ritz_solver *solver = nullptr;
    result.factor.add(0, [&] { solver = host.start(problem.nev, options).release(); });
    result.storage.reset(solver, ritz_destroy);
    while (const ritz_request *request = ritz_next(solver)) {
        const int job = request->job;
        Cost &cost = job == RITZ_SUM                              ? sums
                     : job == RITZ_FACTOR                         ? result.factor
                     : job == RITZ_APPLY_A || job == RITZ_APPLY_B ? result.products
                                                                  : result.solve;
        cost.add(job == RITZ_FACTOR ? 1 : request->columns,
                 [&] { ritz_pencil_answer(host.pencil.get(), solver, request); });
    }
    result.seconds = clock.seconds();

    if (ritz_status(solver) != RITZ_CONVERGED) throw std::runtime_error(ritz_message(solver));
    const char *completeness[] = {" unknown, ", " checked, ", " proved, "};
    result.remark = std::string(ritz_method(solver)) + completeness[ritz_completeness(solver)] +
                    std::to_string(sums.count) + " sums";
    for (std::int64_t i = 0; i < ritz_pairs(solver); ++i) {
        result.values.emplace_back(ritz_value(solver, i));
        result.vectors.push_back(static_cast<const double *>(ritz_vector(solver, i)));
    }
    return result;
}

}  // namespace bench
