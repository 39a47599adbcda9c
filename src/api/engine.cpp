#include "api/engine.hpp"

#include "dense/symmetrizer.hpp"
#include "drivers/singular.hpp"
#include "drivers/solve.hpp"
#include "machine/failure.hpp"
#include "vectors/kernels.hpp"

namespace ritzpack {
namespace {

// A host may give its vectors one at a time. The room then doubles, which costs no memory until it
// is used, so that each vector is copied only a few times.
template <Scalar T>
struct GivenVectors {
    VectorArray<T> block;
    Index room = 0;

    void append(Vectors<T> more) {
        const Index before = block.cols;
        if (before + more.cols > room) {
            room = std::max(before + more.cols, 2 * before);
            VectorArray<T> wider(more.rows, room);
            if (before > 0) copy<T>(block, wider.left(before));
            block = std::move(wider);
        }
        block.cols = before + more.cols;
        copy(more, block.from(before));
    }
};

template <Scalar T>
class TypedEngine : public Engine {
public:
    TypedEngine(Index left_rows, Index rows) : left_rows_(left_rows), rows_(rows) {}

    void append(Given which, Index columns, const void *x, Index ldx) override {
        const Vectors<T> more(x, rows_, columns, ldx);
        constexpr const char *kNames[] = {"a start vector", "a constraint", "a direction"};
        if (!all_finite(more))
            throw Failure(RITZ_NOT_FINITE, kNames[int(which)], " holds a NaN or an infinity");
        given_[int(which)].append(more);
    }

    void balance(const double *diagonal) override {
        const double most = std::ldexp(2.0, kMostBalanceExponent<RealOf<T>>);
        for (Index i = 0; i < rows_; ++i)
            demand(1 / most <= diagonal[i] && diagonal[i] <= most, "ritz_balance got ", diagonal[i],
                   " for row ", i, "; give numbers from ", 1 / most, " to ", most);
        balance_ = std::make_unique<Diagonal>(rows_, diagonal);
    }

    void begin(Channel &channel, const Settings &settings) override {
        const auto take = [&](Given which) { return std::move(given_[int(which)].block); };
        basis_.start = take(Given::kStart);
        if (settings.singular)
            task_ = singular_.emplace(channel, left_rows_, rows_, settings, basis_, outcome_).run();
        else
            task_ = solve_.emplace(channel, rows_, settings, basis_, outcome_)
                        .run(take(Given::kConstraints), take(Given::kDirections), balance_.get());
        task_.start(chain_);
    }

    bool advance() override {
        if (chain_.advance()) return true;
        task_.await_resume();
        return false;
    }

    void end() noexcept override {
        task_ = Task<>();
        const auto finish = [&](auto &course) {
            if (!course) return;
            course->finish();
            out_of_steps_ = course->out_of_steps();
            course.reset();
        };
        finish(solve_);
        finish(singular_);
        balance_.reset();
    }

    const Outcome &outcome() const noexcept override { return outcome_; }
    const LockedPairs &locked() const noexcept override { return basis_; }
    bool out_of_steps() const noexcept override { return out_of_steps_; }

    const void *column(Stored what, Index i) const noexcept override {
        if (what == Stored::kSchurForm)
            return i < basis_.schur_form.cols ? basis_.schur_form.column(i) : nullptr;
        const Vectors<T> &block = what == Stored::kVector     ? basis_.eigenvectors
                                  : what == Stored::kEstimate ? basis_.estimates
                                                              : basis_.left_vectors;
        return i < block.cols ? block.column(i).address() : nullptr;
    }

private:
    Index left_rows_, rows_;
    GivenVectors<T> given_[3];  // by Given
    std::unique_ptr<Diagonal> balance_;
    Basis<T> basis_;
    Outcome outcome_;
    bool out_of_steps_ = false;
    std::optional<Solve<T>> solve_;
    std::optional<SingularSolve<T>> singular_;
    Chain chain_;
    Task<> task_;
};

}  // namespace

std::unique_ptr<Engine> Engine::create(int scalar, Index left_rows, Index rows) {
    switch (scalar) {
    case RITZ_REAL32: return std::make_unique<TypedEngine<float>>(left_rows, rows);
    case RITZ_REAL64: return std::make_unique<TypedEngine<double>>(left_rows, rows);
    case RITZ_COMPLEX64: return std::make_unique<TypedEngine<std::complex<float>>>(left_rows, rows);
    case RITZ_COMPLEX128: return std::make_unique<TypedEngine<Complex>>(left_rows, rows);
    default:
        throw Failure(RITZ_BAD_ARGUMENT, "the scalar type is ", scalar,
                      "; it must be RITZ_REAL32, ",
                      "RITZ_REAL64, RITZ_COMPLEX64 or RITZ_COMPLEX128");
    }
}

}  // namespace ritzpack
