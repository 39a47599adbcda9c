// Our side: the loop of ritz_sparse_solve, with a clock around each answer.
#include <sstream>

#include "host.hpp"

namespace bench {
namespace {

bool is_pencil_option(const std::string &name) {
    for (int i = 0; const ritz_option *option = ritz_pencil_option_at(i); ++i)
        if (name == option->name) return true;
    return false;
}

template <class Set>
void for_each_option(const std::string &options, Set set) {
    std::istringstream words(options);
    for (std::string word; words >> word;) {
        const std::size_t equals = word.find('=');
        if (equals == std::string::npos) throw std::runtime_error("write options as name=value");
        set(word.substr(0, equals), word.substr(equals + 1));
    }
}

Cost &cost_of(int job, Result &result) {
    if (job == RITZ_FACTOR) return result.factor;
    return (job & (RITZ_APPLY_A | RITZ_APPLY_B | RITZ_APPLY_COEFFICIENT)) != 0 ? result.products
                                                                               : result.solve;
}

}  // namespace

Result solve(const Problem &problem, const std::string &options) {
    const std::string all = problem.options + ' ' + options;
    const Host host(problem);
    Result result;
    const Clock clock;
    for_each_option(all, [&](const std::string &name, const std::string &value) {
        if (is_pencil_option(name)) ritz_pencil_set_text(host.pencil, name.c_str(), value.c_str());
    });
    ritz_solver *solver = nullptr;
    const int nev = problem.skipped > 0 || problem.radius > 0 ? 0 : problem.nev;
    result.factor.add(0, [&] { solver = ritz_pencil_solver(host.pencil, nev); });
    result.storage.reset(solver, ritz_destroy);
    ritz_set_real(solver, "tol", kTolerance);
    for_each_option(all, [&](const std::string &name, const std::string &value) {
        if (!is_pencil_option(name)) ritz_set_text(solver, name.c_str(), value.c_str());
    });
    while (const ritz_request *request = ritz_next(solver))
        cost_of(request->job, result).add(request->job == RITZ_FACTOR ? 1 : request->columns, [&] {
            ritz_pencil_answer(host.pencil, solver, request);
        });
    result.seconds = clock.seconds();

    if (ritz_status(solver) != RITZ_CONVERGED) throw std::runtime_error(ritz_message(solver));
    const char *completeness[] = {" unknown", " checked", " proved"};
    result.remark = std::string(ritz_method(solver)) + completeness[ritz_completeness(solver)];
    for (std::int64_t i = 0; i < ritz_pairs(solver); ++i) {
        result.values.emplace_back(ritz_value(solver, i), ritz_value_imag(solver, i));
        result.vectors.push_back(static_cast<const double *>(ritz_vector(solver, i)));
    }
    return result;
}

}  // namespace bench
