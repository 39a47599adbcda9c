#include "outcome.hpp"

#include "advice.hpp"

namespace cli {
namespace {

const char *status_word(int status) {
    switch (status) {
    case RITZ_CONVERGED: return "converged";
    case RITZ_NOT_CONVERGED: return "not-converged";
    case RITZ_STOPPED: return "stopped";
    default: return "failed";
    }
}

const char *completeness_word(int completeness) {
    switch (completeness) {
    case RITZ_PROVED: return "proved";
    case RITZ_CHECKED: return "checked";
    default: return "unknown";
    }
}

Pair pair_at(const ritz_solver *solver, std::int64_t i, const Result &result) {
    const int remarks = ritz_remarks(solver, i);
    std::vector<double> factors;
    while (factors.size() < result.directions.size())
        factors.push_back(ritz_participation(solver, i, std::ssize(factors)));
    return {.value = {ritz_value(solver, i), ritz_value_imag(solver, i)},
            .residual = ritz_residual(solver, i),
            .error = ritz_error(solver, i),
            .condition = ritz_left_vector(solver, i) && !result.is_singular
                             ? std::optional(ritz_condition(solver, i))
                             : std::nullopt,
            .at_rounding = (remarks & RITZ_AT_ROUNDING) != 0,
            .cut_cluster = (remarks & RITZ_CUT_CLUSTER) != 0,
            .on_end = (remarks & RITZ_ON_END) != 0,
            .inaccurate = (remarks & RITZ_INACCURATE) != 0,
            .index = std::size_t(i),
            .participation = std::move(factors)};
}

}  // namespace

std::string wanted_values(const Command &command, const ritz_solver *solver, std::int64_t nev,
                          bool hermitian) {
    const auto option = [&](const std::string &name) -> std::string {
        const std::string given = command.option(name);
        const bool is_frequency =
            command.hertz && !numbers_in(given).empty() &&
            (name == "interval" || name == "disc" || name == "box" || name == "target");
        return is_frequency ? given + " Hz" : ritz_get_text(solver, name.c_str());
    };
    if (option("mass-share") != "none")
        return "the fewest lowest modes that hold " + option("mass-share") +
               " of the mass in every direction";
    if (option("interval") != "none") return "all in the interval " + option("interval");
    for (const char *region : {"disc", "box"})
        if (option(region) != "none")
            return "all in the " + std::string(region) + " " + option(region);
    const std::string count = nev == 1 ? "the " : "the " + std::to_string(nev) + " ";
    const std::string target = option("target");
    std::string which = option("which");
    if (which == "nearest" || (which == "auto" && target != "auto"))
        return count + "nearest to " + (target == "auto" ? "0" : target) +
               (command.hertz && command.verb == Command::Verb::kSolve
                    ? ", by the square of the frequency"
                    : "");
    if (which == "above" || which == "below")
        return count + "next " + which + " " + (target == "auto" ? "0" : target);
    if (which == "both-ends") return count + "at both ends";
    if (which != "auto") return count + which + (target == "auto" ? "" : " " + target);
    if (command.verb == Command::Verb::kSvd)
        return count + "largest, the default for singular values";
    if (option("degree") != "none")
        return count + "smallest-magnitude, the default for a polynomial";
    if (option("problem") == "buckling")
        return count + "smallest-magnitude, the default for buckling";
    return count + (hermitian ? "smallest, the default for a Hermitian problem"
                              : "largest-magnitude, the default for a general problem");
}

void read_outcome(const ritz_solver *solver, const Command &command, Result &result) {
    result.converged = ritz_status(solver) == RITZ_CONVERGED;
    result.status = status_word(ritz_status(solver));
    result.message = result.outcome = reworded(ritz_message(solver), command);
    for (const std::string &note : result.notes) result.message += ". " + note;
    result.method = ritz_method(solver);
    result.reason = reworded(ritz_reason(solver), command);
    result.in_interval = ritz_count(solver);
    result.count_error = ritz_count_error(solver);
    result.complete = completeness_word(ritz_completeness(solver));
    for (std::int64_t i = 0; i < ritz_pairs(solver); ++i)
        if ((ritz_remarks(solver, i) & RITZ_OUTSIDE) == 0 || ritz_schur_form(solver))
            result.pairs.push_back(pair_at(solver, i, result));
    for (std::int64_t i = 0; i < ritz_estimates(solver); ++i)
        result.estimates.push_back(pair_at(solver, ritz_pairs(solver) + i, result));
    for (std::size_t j = 0; j < result.directions.size(); ++j)
        result.directions[j].total_mass = ritz_total_mass(solver, std::int64_t(j));
    const auto work = [solver](int job) { return ritz_work(solver, job); };
    result.counts = {{"a", "products with A", work(RITZ_APPLY_A)},
                     {"b", "products with B", work(RITZ_APPLY_B)},
                     {"precondition", "preconditioned vectors", work(RITZ_PRECONDITION)},
                     {"solve", "solves", work(RITZ_SOLVE) + work(RITZ_SOLVE_B)},
                     {"factor", "factorisations", work(RITZ_FACTOR)}};
    if (result.is_polynomial)
        result.counts.insert(result.counts.begin(), {"coefficient", "products with coefficients",
                                                     work(RITZ_APPLY_COEFFICIENT)});
}

}  // namespace cli
