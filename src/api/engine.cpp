#include "api/engine.hpp"

#include "dense/tall.hpp"
#include "machine/failure.hpp"
#include "solvers/methods.hpp"

namespace ritzpack {
namespace {

// A host may give its vectors one at a time. The room then doubles, which costs no memory until it
// is used, so that each vector is copied only a few times.
template <Scalar T>
struct GivenVectors {
    Matrix<T> block;
    Index room = 0;

    void append(View<T> more) {
        const Index before = block.cols;
        if (before + more.cols > room) {
            room = std::max(before + more.cols, 2 * before);
            Matrix<T> wider = Matrix<T>::vectors(more.rows, room);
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
        const View<T> more{static_cast<T *>(const_cast<void *>(x)), rows_, columns, ldx};
        if (!all_finite(more))
            throw Failure(RITZ_NOT_FINITE,
                          which == Given::kStart ? "a start vector" : "a constraint",
                          " holds a NaN or an infinity");
        (which == Given::kStart ? start_ : constraints_).append(more);
    }

    void begin(Channel &channel, const Settings &settings) override {
        const Host<T> host(channel, rows_, settings.first_row, std::uint64_t(settings.seed));
        problem_ = std::make_unique<Problem<T>>(host, settings);
        problem_->start = std::move(start_.block);
        problem_->constraints = std::move(constraints_.block);
        task_ = solve(*problem_);
        task_.start(chain_);
    }

    bool advance() override {
        if (chain_.advance()) return true;
        task_.await_resume();
        return false;
    }

    void end() noexcept override {
        task_ = Task<>();
        if (!problem_) return;
        problem_->found.hand_over(problem_->settings, problem_->host.units);
        out_of_steps_ = problem_->settings.max_steps > 0 && problem_->out_of_steps();
        found_ = std::move(problem_->found);
        problem_.reset();
    }

    const Outcome &outcome() const noexcept override { return problem_ ? problem_->found : found_; }
    bool out_of_steps() const noexcept override { return out_of_steps_; }

    const void *column(Stored what, Index i) const noexcept override {
        const Matrix<T> &block = what == Stored::kVector       ? found_.vectors
                                 : what == Stored::kLeftVector ? found_.left_vectors
                                                               : found_.schur_form;
        return i < block.cols ? block.column(i) : nullptr;
    }

private:
    Index rows_;
    GivenVectors<T> start_, constraints_;
    Eigenpairs<T> found_;
    bool out_of_steps_ = false;
    std::unique_ptr<Problem<T>> problem_;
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
