#include "sparse/precondition/kinds.hpp"

#include "sparse/direct/factors.hpp"
#include "sparse/matrix/base/threads.hpp"
#include "sparse/precondition/gauss_seidel.hpp"

namespace ritzpack::sparse {
namespace {

template <Scalar T>
class Jacobi final : public Preconditioner<T> {
public:
    explicit Jacobi(const Csr<T> &matrix) : inverse_(real_diagonal(matrix)) {
        for (Real<T> &value : inverse_) value = 1 / value;
    }

    void apply(Block<const T> x, Block<T> y) override {
        in_parallel(x.rows * x.columns, [&](Index part, Index parts) {
            const Index begin = x.rows * part / parts, end = x.rows * (part + 1) / parts;
            for (Index j = 0; j < x.columns; ++j) {
#pragma omp simd
                for (Index i = begin; i < end; ++i) y(i, j) = at(inverse_, i) * x(i, j);
            }
        });
    }

private:
    Reals<T> inverse_;
};

// A row depends on those before it, so the threads share out the columns.
template <Scalar T>
class Ssor final : public Preconditioner<T> {
public:
    explicit Ssor(const Csr<T> &matrix) : sweeps_(matrix, 1), entries_(matrix.entries()) {}

    void apply(Block<const T> x, Block<T> y) override {
        const Panels<T> panels(x.columns, kPanelParts);
        const Index threads = std::min<Index>(panels.count(), threads_at_hand());
        if (Index(work_.size()) < threads) work_.resize(std::size_t(threads));
        // No exception may leave a thread, so the memory is taken here.
        for (Index part = 0; part < threads; ++part)
            at(work_, part).shape(x.rows, panels.of(x, 0).columns);
        in_parallel(std::min(entries_, kWorkPerThread) * threads, [&](Index part, Index parts) {
            for (Index index = part; index < panels.count(); index += parts)
                sweep(at(work_, part), panels.of(x, index), panels.of(y, index));
        });
    }

private:
    GaussSeidel<T> sweeps_;
    Index entries_;
    std::vector<Panel<T>> work_;

    void sweep(Panel<T> &panel, Block<const T> x, Block<T> y) const {
        panel.shape(x.rows, x.columns);
        panel.load(x, Rescaling(sweeps_.scale()));
        sweeps_.symmetric(panel);
        panel.store(y, Rescaling(sweeps_.scale()));
    }
};

template <Scalar T>
class Exact final : public Preconditioner<T> {
public:
    explicit Exact(const Csr<T> &matrix)
        : factors_(assembled_matrix(matrix, Numbering(matrix.rows))) {
        if (factors_.factor().negative != 0)
            throw NotDefinite("the factors of its coarse level have a pivot that is not positive");
    }

    void apply(Block<const T> x, Block<T> y) override { factors_.solve(x, y); }

private:
    Factors<T> factors_;
};

template <Scalar T>
class BlockDiagonal final : public Preconditioner<T> {
public:
    BlockDiagonal(Index split, PreconditionerPointer<T> first, PreconditionerPointer<T> second)
        : split_(split), first_(std::move(first)), second_(std::move(second)) {}

    void apply(Block<const T> x, Block<T> y) override {
        first_->apply(row_range(x, 0, split_), row_range(y, 0, split_));
        second_->apply(row_range(x, split_, x.rows), row_range(y, split_, y.rows));
    }

private:
    Index split_;
    PreconditionerPointer<T> first_, second_;
};

}  // namespace

template <Scalar T>
PreconditionerPointer<T> jacobi(const Csr<T> &matrix) {
    return std::make_unique<Jacobi<T>>(matrix);
}

template <Scalar T>
PreconditionerPointer<T> ssor(const Csr<T> &matrix) {
    return std::make_unique<Ssor<T>>(matrix);
}

template <Scalar T>
PreconditionerPointer<T> exact(const Csr<T> &matrix) {
    if (matrix.rows == 0) return jacobi(matrix);  // MUMPS refuses an empty matrix
    return std::make_unique<Exact<T>>(matrix);
}

template <Scalar T>
PreconditionerPointer<T> two_level(const Csr<T> &matrix, Index first_level,
                                   PreconditionerPointer<T> (*smoother)(const Csr<T> &)) {
    const Index n = matrix.rows;
    const Selection first(n, 0, first_level), second(n, first_level, n);
    auto smooth = smoother(submatrix(matrix, second, second));  // the cheaper one fails first
    return std::make_unique<BlockDiagonal<T>>(first_level, exact(submatrix(matrix, first, first)),
                                              std::move(smooth));
}

#define INSTANTIATE(T)                                                 \
    template PreconditionerPointer<T> jacobi(const Csr<T> &);          \
    template PreconditionerPointer<T> ssor(const Csr<T> &);            \
    template PreconditionerPointer<T> exact(const Csr<T> &);           \
    template PreconditionerPointer<T> two_level(const Csr<T> &, Index, \
                                                PreconditionerPointer<T> (*)(const Csr<T> &));
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
