#include "basis/delivery.hpp"

#include "platform/memory.hpp"
#include "vectors/kernels.hpp"

namespace ritzpack {
namespace {

constexpr double kMebibyte = 1 << 20;

double mebibytes_allowed(const Settings &settings) {
    return settings.memory > 0 ? double(settings.memory) : memory_allowed() / kMebibyte;
}

template <Scalar T>
double mebibytes_of(const Problem<T> &problem, Index vectors) {
    return double(vectors) * double(problem.pencil.rows) * sizeof(T) / kMebibyte;
}

// The vectors are turned into the host's units where they lie, since the solver has done with them.
template <Scalar T>
Task<> show(const Problem<T> &problem, Basis<T> &basis, Index count) {
    const double units = problem.pencil.units.of_values();
    List<Complex> values;
    List<double> residuals;
    for (Index i = 0; i < count; ++i) {
        values.push_back(basis.pairs[i].value / units);
        residuals.push_back(basis.pairs[i].residual);
    }
    const Vectors<T> x = basis.locked().left(count);
    problem.to_host(x);
    co_await problem.host.give_pairs(x, values, residuals);
}

}  // namespace

template <Scalar T>
Task<bool> has_memory_for(const Problem<T> &problem, Index vectors) {
    double short_of_memory = mebibytes_of(problem, vectors) > mebibytes_allowed(problem.settings);
    co_await problem.pencil.sum(&short_of_memory, 1);  // on any process
    co_return short_of_memory == 0;
}

template <Scalar T>
Task<> demand_memory(const Problem<T> &problem, Count count, Index vectors) {
    if (co_await has_memory_for(problem, vectors)) co_return;
    const double needed = mebibytes_of(problem, vectors),
                 allowed = mebibytes_allowed(problem.settings);
    throw Failure(
        RITZ_OUT_OF_MEMORY, problem.settings.interval ? "the interval" : "the region", " holds ",
        count.error == kInfinity ? "at least "
        : count.error > 0        ? "about "
                                 : "",
        std::llround(count.number), " eigenvalues, which need ", std::llround(std::ceil(needed)),
        R"( MiB, but "memory" is )", std::llround(allowed), " MiB; narrow it",
        count.error > 0 || !keeps_vectors(problem) || !problem.settings.interval
            ? ""
            : R"(, set "form" to none, or take the pairs by RITZ_TAKE_PAIRS)");
}

template <Scalar T>
Task<> deliver(const Problem<T> &problem, Basis<T> &basis, Index count, Index kept) {
    const auto unwanted = [&](Index i) { return !belongs(problem, basis.pairs[i]); };
    Index first = 0;
    while (first < count && unwanted(first)) ++first;
    basis.drop_first(first, kept);
    count -= first;
    while (count > 0 && unwanted(count - 1)) --count;
    if (problem.settings.nev > 0)
        count = std::min(count, problem.settings.nev - basis.aside.size());
    basis.taken = problem.host.offers(RITZ_TAKE_PAIRS);
    basis.aside.insert(basis.aside.end(), basis.pairs.begin(), basis.pairs.begin() + count);
    if (basis.taken) co_await show(problem, basis, count);
    if (keeps_vectors(problem))
        basis.hide_first(count);
    else
        basis.drop_first(count, kept);
}

template <Scalar T>
Task<> deliver_all(const Problem<T> &problem, Basis<T> &basis) {
    if (!problem.host.offers(RITZ_TAKE_PAIRS) || problem.host.work(RITZ_TAKE_PAIRS) > 0) co_return;
    basis.gather_result(problem);
    co_await deliver(problem, basis, basis.count());
}

#define RITZ_INSTANTIATE(T)                                                \
    template Task<bool> has_memory_for(const Problem<T> &, Index);         \
    template Task<> demand_memory(const Problem<T> &, Count, Index);       \
    template Task<> deliver(const Problem<T> &, Basis<T> &, Index, Index); \
    template Task<> deliver_all(const Problem<T> &, Basis<T> &);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
