#include "subspace/delivery.hpp"

#include "dense/tall.hpp"
#include "machine/memory.hpp"

namespace ritzpack {
namespace {

// The vectors go in the host's units, and come back if they are kept.
template <Scalar T>
Task<> show(Problem<T> &problem, Index first, Index count) {
    const Eigenpairs<T> &found = problem.found;
    const Units units = problem.host.units;
    const double factor = std::sqrt(problem.settings.buckling ? units.a : units.b);
    List<Complex> values;
    List<double> residuals;
    for (Index i = first; i < first + count; ++i) {
        values.push_back(found.pairs[i].value);
        residuals.push_back(found.pairs[i].residual);
    }
    const View<T> x = found.locked().columns(first, count);
    if (factor != 1) blend<T>(factor, x, 0, x);
    co_await problem.host.give_pairs(x, values, residuals);
}

}  // namespace

template <Scalar T>
Task<> demand_memory(Problem<T> &problem, Count count, Index vectors) {
    constexpr double kMebibyte = 1 << 20;
    const Index given = problem.settings.memory;
    const double allowed = given > 0 ? double(given) : memory_allowed() / kMebibyte;
    const double needed = double(vectors) * double(problem.host.rows) * sizeof(T) / kMebibyte;
    double short_of_memory = needed > allowed ? 1 : 0;  // on any process
    co_await problem.host.sum(&short_of_memory, 1);
    if (short_of_memory == 0) co_return;
    throw Failure(RITZ_OUT_OF_MEMORY, "the interval holds ", count.error > 0 ? "about " : "",
                  std::llround(count.number), " eigenvalues, which need ",
                  std::llround(std::ceil(needed)), R"( MiB, but "memory" is )",
                  std::llround(allowed), " MiB; narrow it",
                  count.error > 0 || !keeps_vectors(problem)
                      ? ""
                      : R"(, set "form" to none, or take the pairs by RITZ_TAKE_PAIRS)");
}

template <Scalar T>
Task<> deliver(Problem<T> &problem, Index count) {
    Eigenpairs<T> &found = problem.found;
    const auto unwanted = [&](Index i) { return !found.belongs(found.pairs[i], problem.settings); };
    Index first = 0;
    while (first < count && unwanted(first)) ++first;
    found.drop_first(first);
    count -= first;
    while (count > 0 && unwanted(count - 1)) --count;
    if (problem.settings.nev > 0)
        count = std::min(count, problem.settings.nev - found.aside.size());
    found.taken = problem.host.offers(RITZ_TAKE_PAIRS);
    if (found.taken) co_await show(problem, 0, count);
    found.set_aside(count, keeps_vectors(problem));
}

template <Scalar T>
Task<> deliver_all(Problem<T> &problem) {
    Eigenpairs<T> &found = problem.found;
    if (!problem.host.offers(RITZ_TAKE_PAIRS) || problem.host.work(RITZ_TAKE_PAIRS) > 0) co_return;
    found.rejoin();
    found.trim(problem.settings);
    problem.settings.form = "none";
    co_await show(problem, 0, found.count());
}

#define RITZ_INSTANTIATE(T)                                    \
    template Task<> demand_memory(Problem<T> &, Count, Index); \
    template Task<> deliver(Problem<T> &, Index);              \
    template Task<> deliver_all(Problem<T> &);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
