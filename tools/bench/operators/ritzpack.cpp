// Our side: the plain loop, with no option but the tolerance and the wanted end.
#include <ritzpack.h>

#include <sstream>
#include <stdexcept>

#include "workload.hpp"

namespace bench {
namespace {

template <class T>
void set_up(ritz_solver *solver, const Workload<T> &load, const std::string &options) {
    const char *ends[] = {"smallest", "largest", "largest-magnitude"};
    ritz_offer(solver, RITZ_APPLY_A | (load.precondition ? RITZ_PRECONDITION : 0) |
                           (load.b ? RITZ_APPLY_B | RITZ_FACTOR | RITZ_SOLVE : 0));
    ritz_set_text(solver, "which", ends[int(load.end)]);
    ritz_set_real(solver, "tol", load.tol);
    std::istringstream words(options);
    for (std::string name, value; std::getline(words >> std::ws, name, '=') >> value;)
        ritz_set_text(solver, name.c_str(), value.c_str());
}

template <class T>
void answer(ritz_solver *solver, const ritz_request &r, const Workload<T> &load, Result &result) {
    if (r.job == RITZ_FACTOR)
        return result.factor.add(1, [&] { ritz_report_inertia(solver, load.factor(r.shift[0])); });
    const bool product = r.job == RITZ_APPLY_A || r.job == RITZ_APPLY_B;
    const Map<T> &map = r.job == RITZ_APPLY_A   ? load.a
                        : r.job == RITZ_APPLY_B ? load.b
                        : r.job == RITZ_SOLVE   ? load.solve
                                                : load.precondition;
    (product ? result.products : result.solve).add(r.columns, [&] {
        map(int(r.columns), static_cast<const T *>(r.x), r.ldx, static_cast<T *>(r.y), r.ldy);
    });
}

template <class T>
Pairs<T> by_ritzpack(const Workload<T> &load, Pairs<T> last, const std::string &options,
                     Result &result) {
    ritz_solver *solver =
        ritz_create(std::is_same_v<T, float> ? RITZ_REAL32 : RITZ_REAL64,
                    load.symmetric ? RITZ_HERMITIAN : RITZ_GENERAL, load.rows, load.nev);
    Pairs<T> pairs{{}, nullptr, {solver, ritz_destroy}};
    set_up(solver, load, options);
    if (last.vectors) ritz_start(solver, std::ssize(last.values), last.vectors, load.rows);
    last = {};
    while (const ritz_request *request = ritz_next(solver)) answer(solver, *request, load, result);

    if (ritz_status(solver) != RITZ_CONVERGED) throw std::runtime_error(ritz_message(solver));
    const char *completeness[] = {" unknown", " checked", " proved"};
    result.remark = std::string(ritz_method(solver)) + completeness[ritz_completeness(solver)];
    for (std::int64_t i = 0; i < ritz_pairs(solver); ++i)
        pairs.values.emplace_back(ritz_value(solver, i), ritz_value_imag(solver, i));
    pairs.vectors = static_cast<const T *>(ritz_vectors(solver));
    return pairs;
}

}  // namespace

Pairs<float> solve(const Workload<float> &load, Pairs<float> last, const std::string &options,
                   Result &result) {
    return by_ritzpack(load, std::move(last), options, result);
}

Pairs<double> solve(const Workload<double> &load, Pairs<double> last, const std::string &options,
                    Result &result) {
    return by_ritzpack(load, std::move(last), options, result);
}

}  // namespace bench
