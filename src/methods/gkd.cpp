// The Golub-Kahan-Davidson method (Goldenberg, Stathopoulos and Romero, SISC 41, 2019): the space
// grows by the preconditioned residual M^H u - sigma v of the most wanted Ritz triplet. With
// factors for a preconditioner, that is the Krylov space of their inverse, and errors of the solves
// do no harm. Memory: `basis` vectors on each side.
#include "basis/locking.hpp"
#include "basis/orthonormalize.hpp"
#include "methods/triplet_search.hpp"
#include "vectors/kernels.hpp"

namespace ritzpack {
namespace {

template <Scalar T>
class Gkd {
public:
    Gkd(const Problem<T> &problem, Rectangle<T> &matrix, Basis<T> &basis, bool strict)
        : problem_(problem),
          matrix_(matrix),
          basis_(basis),
          strict_(strict),
          space_(problem, matrix, basis,
                 triplet_width(problem, basis, problem.settings.nev + kLeastSpare)),
          u_(matrix.side(Flank::kLong).vectors(1)),
          work_(problem.pencil.vectors(2)) {}

    Task<> run() {
        constexpr int kMostRefusals = 3;
        const bool is_first = basis_.count() < problem_.settings.nev;
        co_await begin();
        for (int refusals = 0; refusals < kMostRefusals && !problem_.out_of_steps();) {
            const Triplets<T> ritz = space_.ritz();
            const double value = ritz.values[0], length = co_await find_residual(ritz);
            const bool is_null = matrix_.shift() && refusals == 0 &&
                                 value <= std::min(problem_.resolution().rounding(0), floor());
            const bool is_done = has_converged(value, length) || is_null;
            bool is_mended = false;
            if (!is_done && matrix_.shift() && stalls_ > 1) is_mended = co_await mend_left(value);
            if (!is_done && !is_mended && !space_.exhausted()) {
                if (space_.full()) restart(ritz);
                previous_ = Matrix<T>(space_.width(), 1);
                if (space_.size() == ritz.values.size())
                    copy(ritz.right.left(1), previous_.band(0, space_.size()));
                if (stalls_ > kPatience / 2) co_await move_pole_below(value);
                co_await expand(length);
                continue;
            }

            const double edge = edge_of(problem_, basis_).inner();
            const bool is_locked = co_await lock_first(ritz, is_null, is_mended);
            refusals = is_locked ? 0 : refusals + 1;
            if (!is_locked) continue;
            const bool is_beyond = problem_.settings.wanted.key(value) >= edge;
            if (is_first ? basis_.count() >= problem_.settings.nev : is_beyond) break;
            if (space_.width() < std::min(kLeastRoom, problem_.pencil.order - basis_.count()) ||
                space_.width() == 0)
                break;
            // A further copy of the value is in no Krylov space of the same start.
            if (!space_.full() && !space_.exhausted()) co_await expand_at_random();
        }
    }

private:
    static constexpr Index kLeastSpare = 30, kLeastRoom = 4;
    static constexpr int kPatience = 8;  // steps in which a residual should halve

    Vectors<T> residual() const { return work_.column(0); }

    Task<> begin() {
        const VectorArray<T> seeds = std::exchange(basis_.start, VectorArray<T>());
        for (Index j = 0; j < std::min(seeds.cols, space_.width() - 1); ++j) {
            copy(seeds.column(j), space_.next());
            co_await space_.orthonormalize_next();
            co_await space_.append();
        }
        co_await expand_at_random();
    }

    // It leaves out the part along the locked vectors, which no step could lower.
    Task<double> find_residual(const Triplets<T> &ritz) {
        Pencil<T> &pencil = problem_.pencil;
        combine(space_.u(), ritz.left.left(1), u_);
        combine(space_.v(), ritz.right.left(1), work_.column(1));
        co_await matrix_.apply_adjoint(u_, residual());
        blend<T>(-ritz.values[0], work_.column(1), 1, residual());
        const Matrix<T> parts = co_await pencil.inner(basis_.locked(), residual());
        subtract_product<T>(basis_.locked(), parts, residual());
        const List<double> length = co_await pencil.norms(residual());
        publish_estimates(problem_, basis_, List<Complex>(1, ritz.values[0]), length);
        co_await problem_.host.finish_step();
        co_return length[0];
    }

    // Later triplets inherit the residual, and beside a target they may be smaller. Near to
    // rounding, a residual that has stopped falling is as good as it will get.
    bool has_converged(double value, double length) {
        const bool falls = length < best_ / 2;
        if (falls) best_ = length;
        stalls_ = falls ? 0 : stalls_ + 1;
        return length <= enough(value);
    }

    double floor() const {
        constexpr double kFewRoundings = 4;
        return matrix_.norm() *
               (stalls_ > kPatience ? kAttainable<T> / 4 : kFewRoundings * kEpsilon<T>);
    }

    double enough(double value) const {
        const double safety = strict_                                          ? 0
                              : problem_.settings.wanted.which == Which::kNear ? 0.02
                                                                               : 0.3;
        return std::max(safety * problem_.resolution().to_reach(value), floor());
    }

    // u is M v / sigma, so it has the rounding of M v magnified, and no better v would cure that. A
    // solve takes the residual out of u. That will do if M v - sigma u stays small.
    Task<bool> mend_left(double value) {
        const VectorArray<T> error = matrix_.side(Flank::kLong).vectors(1);
        co_await matrix_.solve_adjoint(residual(), error);
        const List<double> length = co_await matrix_.side(Flank::kLong).norms(error);
        blend<T>(-1, error, 1, u_);
        co_return value *length[0] <= enough(value);
    }

    // Values far below the pole have nearly one image, so the factors do not tell them apart.
    Task<> move_pole_below(double value) {
        const Settings &settings = problem_.settings;
        const double pole = matrix_.shift().value_or(0);
        const double lower = std::max(value, kAttainable<T> * matrix_.norm()) / 10;
        if (settings.wanted.which != Which::kLeft || settings.shift || !problem_.can_shift() ||
            !may_move_ || 10 * lower > pole)
            co_return;
        const Report report = co_await matrix_.factor(lower);
        may_move_ = !report.singular;
        stalls_ = 0;
        if (report.singular) co_await matrix_.factor(pole);
    }

    Task<> expand(double length) {
        blend<T>(1 / length, residual(), 0, residual());
        if (matrix_.shift())
            co_await matrix_.invert(Flank::kShort, residual(), space_.next());
        else
            co_await matrix_.precondition(residual(), space_.next());
        co_await space_.orthonormalize_next();
        co_await space_.append();
    }

    Task<> expand_at_random() {
        problem_.pencil.randomize(space_.next());
        co_await space_.orthonormalize_next();
        copy(space_.next(), residual());
        co_await expand(1);
    }

    // The Ritz vector of the step before keeps the pace of conjugate gradients.
    void restart(const Triplets<T> &ritz) {
        const Index kept = std::max<Index>(space_.size() / 2, 1);
        Matrix<T> y(ritz.right.left(kept + 1)), x(ritz.left.left(kept + 1));
        if (previous_.rows == y.rows) copy<T>(previous_, y.from(kept));
        y = unitary_factor<T>(y, kept + 1);
        copy<T>(product<T>(space_.r(), y.from(kept)), x.from(kept));
        space_.rotate(unitary_factor<T>(x, kept + 1), y);
    }

    // A null vector's partner may be any null vector of M^H, which inverse iteration gives at once.
    Task<bool> lock_first(const Triplets<T> &ritz, bool is_null, bool is_mended) {
        constexpr int kInversions = 3;
        space_.rotate(ritz.left, ritz.right);
        if (is_mended) {
            copy<T>(u_, space_.u().left(1));
            co_await space_.orthonormalize_first_left();
        }
        if (is_null) matrix_.side(Flank::kLong).randomize(space_.u().left(1));
        for (int step = 0; is_null && step < kInversions; ++step) {
            co_await matrix_.invert(Flank::kLong, space_.u().left(1), space_.u().left(1));
            co_await space_.orthonormalize_first_left();
        }
        const Index locked = co_await space_.lock(List<double>(1, ritz.values[0]));
        if (is_null || is_mended || locked == 0) co_await space_.refresh();
        previous_ = Matrix<T>();
        best_ = kInfinity;
        co_return locked > 0;
    }

    const Problem<T> &problem_;
    Rectangle<T> &matrix_;
    Basis<T> &basis_;
    const bool strict_;
    TripletSpace<T> space_;
    const VectorArray<T> u_, work_;
    Matrix<T> previous_;
    double best_ = kInfinity;  // of the residuals of this triplet
    int stalls_ = 0;
    bool may_move_ = true;
};

}  // namespace

template <Scalar T>
Task<> gkd(const Problem<T> &problem, Rectangle<T> &matrix, Basis<T> &basis, bool strict) {
    Gkd<T> search(problem, matrix, basis, strict);
    co_await search.run();
}

#define RITZ_INSTANTIATE(T) \
    template Task<> gkd(const Problem<T> &, Rectangle<T> &, Basis<T> &, bool);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
