#include "api/engine.hpp"

#include "dense/symmetrizer.hpp"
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
    explicit TypedEngine(Index rows) : rows_(rows) {}

    void append(Given which, Index columns, const void *x, Index ldx) override {
        const Vectors<T> more(x, rows_, columns, ldx);
        if (!all_finite(more))
            throw Failure(RITZ_NOT_FINITE,
                          which == Given::kStart ? "a start vector" : "a constraint",
                          " holds a NaN or an infinity");
        (which == Given::kStart ? start_ : constraints_).append(more);
    }

    void balance(const double *diagonal) override {
        const double most = std::ldexp(2.0, kMostBalanceExponent<RealOf<T>>);
        for (Index i = 0; i < rows_; ++i)
            demand(1 / most <= diagonal[i] && diagonal[i] <= most, "ritz_balance got ", diagonal[i],
                   " for row ", i, "; give numbers from ", 1 / most, " to ", most);
        balance_ = std::make_unique<Diagonal>(rows_, diagonal);
    }

    void begin(Channel &channel, const Settings &settings) override {
        basis_.start = std::move(start_.block);
        task_ = solve_.emplace(channel, rows_, settings, basis_, outcome_)
                    .run(std::move(constraints_.block), balance_.get());
        task_.start(chain_);
    }

    bool advance() override {
        if (chain_.advance()) return true;
        task_.await_resume();
        return false;
    }

    void end() noexcept override {
        task_ = Task<>();
        if (!solve_) return;
        solve_->finish();
        out_of_steps_ = solve_->out_of_steps();
        solve_.reset();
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
    Index rows_;
    GivenVectors<T> start_, constraints_;
    std::unique_ptr<Diagonal> balance_;
    Basis<T> basis_;
    Outcome outcome_;
    bool out_of_steps_ = false;
    std::optional<Solve<T>> solve_;
    Chain chain_;
    Task<> task_;
};

}  // namespace

std::unique_ptr<Engine> Engine::create(int scalar, Index rows) {
    switch (scalar) {
    case RITZ_REAL32: return std::make_unique<TypedEngine<float>>(rows);
    case RITZ_REAL64: return std::make_unique<TypedEngine<double>>(rows);
    case RITZ_COMPLEX64: return std::make_unique<TypedEngine<std::complex<float>>>(rows);
    case RITZ_COMPLEX128: return std::make_unique<TypedEngine<Complex>>(rows);
    default:
        throw Failure(RITZ_BAD_ARGUMENT, "the scalar type is ", scalar,
                      "; it must be RITZ_REAL32, ",
                      "RITZ_REAL64, RITZ_COMPLEX64 or RITZ_COMPLEX128");
    }
}

}  // namespace ritzpack
