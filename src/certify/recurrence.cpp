// The quick check of a Hermitian search: the plain Lanczos recurrence on a fresh random vector v,
// deflated against the result and the guards. It keeps no basis, so it never restarts.
//
// Its vectors are p_j(OP) v. An eigenvector whose theta is t has the shares p_j(t) s in them, where
// s is its share in v, and so s^2 sum p_j(t)^2 <= 1. While no Ritz value lies beyond an end of the
// fence, that sum only grows from there outward.
#include "basis/orthonormalize.hpp"
#include "certify/certifier.hpp"
#include "transform/transform.hpp"

namespace ritzpack {
namespace {

// The evidence against an eigenvalue above `level`, or with side -1 below it.
class End {
public:
    End(double level, double side) : level_(level), side_(side) {}

    // Takes a step's coefficients. Returns false once a Ritz value lies beyond the level, which
    // shows in a pivot of level - T.
    bool advance(double beta_before, double alpha, double beta) {
        constexpr double kAmple = 1e100;
        if (std::isinf(level_)) return true;
        pivot_ = side_ * (level_ - alpha) - beta_before * (beta_before / pivot_);
        p_ = std::min(p_ * (pivot_ / beta), kAmple);
        sum_ += p_ * p_;
        return pivot_ > 0;
    }
    double log_of_evidence() const { return std::isinf(level_) ? kInfinity : std::log(sum_) / 2; }

private:
    double level_, side_;
    double pivot_ = 1, p_ = 1, sum_ = 1;
};

// Leaves a random vector behind the `known` columns, orthonormal to them. False if there is none.
template <Scalar T>
Task<bool> draw_start(const Problem<T> &problem, Operator<T> &op, Vectors<T> columns, Index known) {
    const Vectors<T> v = columns.column(known), work = columns.column(known + 1);
    problem.pencil.randomize(v);
    for (int round = 0;; ++round) {
        // With multipliers, A is an inner product only for vectors that have passed through OP.
        if (round > 0 || problem.pencil.constraints_by_multipliers == 0) {
            const Index rank = co_await orthonormalize_all(problem, problem.metric(),
                                                           columns.left(known + 1), known, work);
            if (rank == 0) co_return false;
        }
        if (round == op.purifications()) co_return true;
        co_await op.purify(v, work);
        copy(work, v);
    }
}

}  // namespace

template <Scalar T>
Task<bool> stays_within(const Problem<T> &problem, Operator<T> &op, Vectors<T> columns, Index known,
                        Range fence) {
    Pencil<T> &pencil = problem.pencil;
    const Metric metric = problem.metric();
    const Vectors<T> deflated = columns.left(known), work = columns.column(known + 3);
    const auto column = [&](Index step) { return columns.column(known + step % 3); };
    const auto weigh = [&](Vectors<T> x) -> Task<Vectors<T>> {
        if (metric == Metric::kIdentity) co_return x;
        co_await pencil.apply(metric, x, work);
        co_return work;
    };
    if (!co_await draw_start(problem, op, columns, known)) co_return false;

    End low(fence.low, -1), high(fence.high, 1);
    Vectors<T> mv = co_await weigh(column(0));
    double beta = 0;
    for (Index step = 0; !problem.out_of_steps(); ++step) {
        const Vectors<T> v = column(step), w = column(step + 1);
        co_await op.apply(v, metric == Metric::kA ? Vectors<T>() : mv, w);
        if (step > 0) blend<T>(-beta, column(step - 1), 1, w);
        const List<Complex> alpha = co_await pencil.dots(mv, w);
        blend<T>(-alpha[0].real(), v, 1, w);
        co_await pencil.constrain(w, work);
        mv = co_await weigh(w);
        const Matrix<T> parts = co_await pencil.inner(deflated, mv);
        subtract_product<T>(deflated, parts, w);
        mv = co_await weigh(w);
        const List<Complex> square = co_await pencil.dots(w, mv);
        co_await problem.host.finish_step();
        if (!(square[0].real() >= 0 && square[0].real() < kInfinity)) break;

        const double before = std::exchange(beta, std::sqrt(square[0].real()));
        if (!low.advance(before, alpha[0].real(), beta)) break;
        if (!high.advance(before, alpha[0].real(), beta)) break;
        if (std::min(low.log_of_evidence(), high.log_of_evidence()) >=
            log_of_evidence(pencil.order))
            co_return true;
        blend<T>(1 / beta, w, 0, w);
        if (metric != Metric::kIdentity) blend<T>(1 / beta, work, 0, work);
    }
    co_return false;
}

template <Scalar T>
Task<Certificate> Certifier<T>::after_search(Search last, Transform<T> &transform,
                                             SearchFunction search, ShiftInvert<T> *inverse) {
    if (last.rules_out_others) co_return claim(RITZ_CHECKED);
    if (!problem_.settings.hermitian) co_return co_await by_search(search, last.guards);
    if (last.fence && transform.image(last.fence->value) == last.fence->image) {
        const bool clear = co_await stays_within(problem_, transform, basis_.columns(),
                                                 basis_.count() + last.guards, last.fence->thetas);
        if (clear) co_return co_await claim_cleared(search, inverse);
    }
    co_return co_await by_search(search, 0, inverse);
}

#define RITZ_INSTANTIATE(T)                                                                        \
    template Task<bool> stays_within(const Problem<T> &, Operator<T> &, Vectors<T>, Index, Range); \
    template Task<Certificate> Certifier<T>::after_search(Search, Transform<T> &, SearchFunction,  \
                                                          ShiftInvert<T> *);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
