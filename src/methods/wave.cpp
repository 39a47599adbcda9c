// The Krylov method on filtered time-domain solutions (Nannen and Wess, arXiv:2402.08515). It
// builds a basis of the filter C by Algorithm 2.5, projects A and B onto it (4), and accepts pairs
// by their true residuals (17). Memory: `basis` vectors beside the result, and four blocks.
#include "methods/wave.hpp"

#include "methods/wave_ritz.hpp"

namespace ritzpack {
namespace {

constexpr Index kFewestSteps = 8;  // before a search may conclude that the filter favours nothing
constexpr double kProjectionShare = 0.1;  // of the work, for projecting the pencil

// A projection takes a few products for each basis vector, and a step far more for each new one.
template <Scalar T>
Task<> expand_until_next_projection(const Problem<T> &problem, Krylov<T> &krylov,
                                    const WaveFilter<T> &filter) {
    constexpr double kProductsPerVector = 3, kInnerProductsPerProduct = 16;
    const auto size = double(krylov.active());
    const double projection = size * (kProductsPerVector + size / kInnerProductsPerProduct);
    const auto step = double(filter.time_steps() * std::max<Index>(krylov.width(), 1));
    for (Index steps = 1 + Index(projection / kProjectionShare / step);
         steps > 0 && !krylov.exhausted() && !krylov.full() && !problem.out_of_steps(); --steps)
        co_await krylov.expand();
}

// Whether the `wanted` Ritz pairs of C are all that it favours or that fit, and further steps would
// not improve the pencil's.
template <Scalar T>
bool is_finished(const FilterRitz<T> &steering, const PencilRitz &ritz, Index wanted) {
    constexpr double kAtRounding = 10 * kEpsilon<T>;  // C has the norm 1
    if (wanted == steering.favoured && !steering.next_falls_short()) return false;
    return steering.are_within(ritz.unconverged == 0 ? PencilRitz::kRoughness : kAtRounding,
                               wanted);
}

}  // namespace

template <Scalar T>
Task<Search> wave_krylov(const Problem<T> &problem, Basis<T> &basis, WaveFilter<T> &filter,
                         Goal goal) {
    const Index first_step = problem.host.steps();
    const Index most = std::max<Index>((basis.spare().cols - 2 * goal.block) * 2 / 3,
                                       1);  // a third is for new steps
    Krylov<T> krylov(problem, basis, filter, problem.metric(), 0, goal.block);
    co_await krylov.begin(goal.seeds);

    for (Matrix<T> y;;) {
        co_await expand_until_next_projection(problem, krylov, filter);
        if (krylov.active() == 0) co_return co_await lock_candidates(problem, basis, PencilRitz());
        const FilterRitz<T> steering(krylov, filter);
        const Index wanted = std::min(steering.favoured, most);
        const double bar =
            wanted < steering.favoured ? steering.theta[wanted - 1].real() : steering.level;
        const PencilRitz ritz = co_await project_pencil(problem, basis, krylov, filter, bar, y);

        const bool finished = problem.host.steps() - first_step >= kFewestSteps &&
                              is_finished(steering, ritz, wanted);
        if (finished || krylov.exhausted() || problem.out_of_steps()) {
            if (wants_estimates(problem, basis))
                co_await krylov.copy_out(pick_columns<T>(y, ritz.in_order()), basis.estimates);
            krylov.finish(pick_columns<T>(y, ritz.in_order()));
            co_return co_await lock_candidates(problem, basis, ritz);
        }
        if (krylov.full()) steering.restart(krylov, wanted);
    }
}

#define RITZ_INSTANTIATE(T) \
    template Task<Search> wave_krylov(const Problem<T> &, Basis<T> &, WaveFilter<T> &, Goal);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
