#include "basis/delivery.hpp"

#include "basis/participation.hpp"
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

template <Scalar T>
Task<> show(const Problem<T> &problem, Vectors<T> x, const Pair *pairs) {
    List<Complex> values;
    List<double> residuals;
    for (Index i = 0; i < x.cols; ++i) {
        values.push_back(pairs[i].value / problem.pencil.units.of_values());
        residuals.push_back(pairs[i].residual);
    }
    co_await problem.host.give_pairs(x, values, residuals);
}

constexpr double kErrorsApart = 10;  // two findings of one value are within this many errors

// Whether `other` could be a second finding of a pair that is known by its fringe.
bool may_be_same(const Resolution &resolution, const Pair &known, const Pair &other) {
    return std::abs(known.value - other.value) <=
           resolution.fringe(known.value) + kErrorsApart * resolution.error_of(other);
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
        problem.host.offers(RITZ_TAKE_PAIRS) ? ""
        : !problem.settings.interval         ? ", or take the pairs by RITZ_TAKE_PAIRS"
        : count.error > 0 || !keeps_vectors(problem)
            ? ""
            : R"(, set "form" to none, or take the pairs by RITZ_TAKE_PAIRS)");
}

template <Scalar T>
Task<> deliver(const Problem<T> &problem, Basis<T> &basis, Index count, Index kept,
               double complete_below) {
    const auto unwanted = [&](Index i) { return !belongs(problem, basis.pairs[i]); };
    Index first = 0;
    while (first < count && unwanted(first)) ++first;
    basis.drop_first(first, kept);
    count -= first;
    while (count > 0 && unwanted(count - 1)) --count;
    if (problem.settings.nev > 0)
        count = std::min(count, problem.settings.nev - basis.aside.size());
    co_await measure_participation(problem, basis, count);
    basis.taken = problem.host.offers(RITZ_TAKE_PAIRS);
    basis.aside.insert(basis.aside.end(), basis.pairs.begin(), basis.pairs.begin() + count);
    if (!std::isnan(complete_below)) basis.complete_below = complete_below;
    if (basis.taken) {
        problem.to_host(basis.locked().left(count));  // in place, as the solver has done with them
        co_await show(problem, basis.locked().left(count), basis.pairs.data());
    }
    if (keeps_vectors(problem))
        basis.hide_first(count);
    else
        basis.drop_first(count, kept);
}

template <Scalar T>
Task<> deliver_all(const Problem<T> &problem, Basis<T> &basis) {
    if (!problem.host.offers(RITZ_TAKE_PAIRS)) co_return;
    if (!problem.settings.hermitian) {
        List<Index> rest;
        for (Index i = 0; i < basis.to_return(problem.settings); ++i)
            if (!was_taken(problem, basis, basis.pairs[i].value)) rest.push_back(i);
        co_await give_general_pairs(problem, basis, rest);
    } else if (problem.host.work(RITZ_TAKE_PAIRS) == 0) {
        basis.gather_result(problem);
        co_await deliver(problem, basis, basis.count());
    }
}

template <Scalar T>
List<Index> free_to_leave(const Problem<T> &problem, const Basis<T> &basis,
                          const std::function<bool(Complex, double)> &is_finished) {
    const Resolution resolution = problem.resolution();
    List<Index> leaving, staying;
    for (Index i = 0; i < basis.count(); ++i) {
        const Pair &pair = basis.pairs[i];
        const double fringe = resolution.fringe(pair.value);
        if (was_taken(problem, basis, pair.value)) continue;
        const bool is_sharp = kErrorsApart * resolution.error_of(pair) <= fringe;
        (is_sharp && is_finished(pair.value, 2 * fringe) ? leaving : staying).push_back(i);
    }
    // Neighbours stay together. Conjugates are treated alike, and so stay or leave as pairs.
    for (Index k = 0; k < staying.size(); ++k)
        std::erase_if(leaving, [&](Index i) {
            const bool stays = may_be_same(resolution, basis.pairs[i], basis.pairs[staying[k]]);
            if (stays) staying.push_back(i);
            return stays;
        });
    return leaving;
}

template <Scalar T>
Task<> give_general_pairs(const Problem<T> &problem, Basis<T> &basis, List<Index> chosen) {
    const VectorArray<T> x = problem.pencil.host_vectors(chosen.size());
    for (Index j = 0; j < x.cols; ++j) copy(basis.eigenvectors.column(chosen[j]), x.column(j));
    const List<Pair> pairs = basis.pairs.pick(chosen);
    basis.aside.insert(basis.aside.end(), pairs.begin(), pairs.end());
    basis.taken = true;
    co_await show<T>(problem, x, pairs.data());
}

template <Scalar T>
bool was_taken(const Problem<T> &problem, const Basis<T> &basis, Complex value) {
    const Resolution resolution = problem.resolution();
    return std::ranges::any_of(basis.aside, [&](const Pair &known) {
        return std::abs(known.value - value) <= resolution.fringe(known.value);
    });
}

template <Scalar T>
bool may_repeat(const Problem<T> &problem, const Basis<T> &basis) {
    const Resolution resolution = problem.resolution();
    return std::ranges::any_of(basis.pairs, [&](const Pair &pair) {
        const auto is_near = [&](const Pair &known) {
            return may_be_same(resolution, known, pair);
        };
        return std::ranges::any_of(basis.aside, is_near) && !was_taken(problem, basis, pair.value);
    });
}

#define RITZ_INSTANTIATE(T)                                                           \
    template Task<bool> has_memory_for(const Problem<T> &, Index);                    \
    template Task<> demand_memory(const Problem<T> &, Count, Index);                  \
    template Task<> deliver(const Problem<T> &, Basis<T> &, Index, Index, double);    \
    template Task<> deliver_all(const Problem<T> &, Basis<T> &);                      \
    template List<Index> free_to_leave(const Problem<T> &, const Basis<T> &,          \
                                       const std::function<bool(Complex, double)> &); \
    template Task<> give_general_pairs(const Problem<T> &, Basis<T> &, List<Index>);  \
    template bool was_taken(const Problem<T> &, const Basis<T> &, Complex);           \
    template bool may_repeat(const Problem<T> &, const Basis<T> &);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
