// What a search had not finished when the steps ran out, with true residuals.
#include "basis/locking.hpp"
#include "basis/orthonormalize.hpp"
#include "basis/partial_schur.hpp"
#include "drivers/drivers.hpp"

namespace ritzpack {
namespace {

// The candidates follow the locked columns of `work`. Their pairs come most wanted first.
template <Scalar T>
Task<List<Pair>> hermitian_estimates(const Problem<T> &problem, Basis<T> &work, Index candidates) {
    const List<double> values = co_await rayleigh_ritz(problem, work, candidates);
    const Vectors<T> x = work.spare().left(values.size());
    const List<TestedPair> tested = co_await verify(problem, x, Effort::kFirstTry);
    List<Pair> pairs;
    for (const TestedPair &one : tested) pairs.push_back(one.pair);
    work.estimates = problem.pencil.vectors(x.cols);
    copy<T>(x, work.estimates);
    problem.to_host(work.estimates);
    co_return pairs;
}

template <Scalar T>
Task<List<Pair>> general_estimates(const Problem<T> &problem, Basis<T> &work, Index candidates) {
    const Index rank =
        co_await orthonormalize_all(problem, Metric::kIdentity, work.with_spare(candidates), 0);
    if (rank <= work.count()) co_return List<Pair>();
    PartialSchur<T> schur(problem, work, Metric::kIdentity);
    co_return co_await schur.estimate(rank - work.count());
}

}  // namespace

template <Scalar T>
Task<> test_estimates(const Problem<T> &problem, Basis<T> &basis) {
    const Settings &settings = problem.settings;
    const VectorArray<T> rough = std::exchange(basis.estimates, VectorArray<T>());
    const Index lacking = settings.nev == 0 ? rough.cols : settings.nev - basis.kept_at_a_stop();
    if (rough.cols == 0 || lacking <= 0) co_return;

    Basis<T> work;  // a copy, since the result must stay as it is
    work.make_room(problem.pencil, basis.count() + rough.cols);
    work.pairs = basis.pairs;
    copy(basis.locked(), work.locked());
    copy<T>(rough, work.spare());
    List<Pair> pairs;
    if (settings.hermitian)
        pairs = co_await hermitian_estimates(problem, work, rough.cols);
    else
        pairs = co_await general_estimates(problem, work, rough.cols);
    if (pairs.size() > lacking)
        pairs.resize(lacking + (settings.wanted.mirrored && pairs[lacking - 1].value.imag() > 0));
    basis.estimates = std::move(work.estimates);
    basis.unconverged = std::move(pairs);
}

#define RITZ_INSTANTIATE(T) template Task<> test_estimates(const Problem<T> &, Basis<T> &);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
