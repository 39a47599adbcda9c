// Preconditioned conjugate gradients on a block, run down to the rounding, in place of factors.
#include "sparse/matrix/base/threads.hpp"
#include "sparse/matrix/csr/product.hpp"
#include "sparse/precondition/kinds.hpp"

namespace ritzpack::sparse {
namespace {

constexpr double kRoundings = 50;  // about what factors leave
constexpr int kMostSteps = 500;    // a sound cycle takes a few dozen

// Calls act(j) for each column, and shares them among the threads.
template <class T, class Act>
void for_columns(Block<T> x, Act act) {
    in_parallel(x.rows * x.columns, [&](Index part, Index parts) {
        for (Index j = part; j < x.columns; j += parts) act(j);
    });
}

template <Scalar T>
double column_dot(const T *x, const T *y, Index n) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (Index i = 0; i < n; ++i) sum += std::real(times(conjugate(Wide<T>(x[i])), Wide<T>(y[i])));
    return sum;
}

// y = alpha x + beta y
template <Scalar T>
void update(double alpha, const T *x, double beta, T *y, Index n) {
#pragma omp simd
    for (Index i = 0; i < n; ++i) y[i] = Real<T>(alpha) * x[i] + Real<T>(beta) * y[i];
}

template <Scalar T>
class Iterated final : public Preconditioner<T> {
public:
    Iterated(const Csr<T> &matrix, PreconditionerPointer<T> cycle)
        : matrix_(matrix), cycle_(std::move(cycle)) {}

    void apply(Block<const T> x, Block<T> y) override {
        const Index n = x.rows;
        const Block<T> r = block_in(r_, n, x.columns), p = block_in(p_, n, x.columns),
                       z = block_in(z_, n, x.columns);
        copy_block(x, r);
        for_columns(x, [&](Index j) {
            std::fill_n(&y(0, j), n, T(0));
            std::fill_n(&p(0, j), n, T(0));
        });
        const double reduction = std::pow(kRoundings * epsilon_to<T>(1), 2);
        std::vector<double> rho(std::size_t(x.columns)), target = rho;
        for (int step = 0; step < kMostSteps; ++step) {
            cycle_->apply(r, z);
            for_columns(x, [&](Index j) {
                if (step > 0 && at(rho, j) == 0) return;
                const double next = column_dot(&r(0, j), &z(0, j), n);
                if (step == 0) at(target, j) = reduction * next;
                update(1, &z(0, j), step > 0 ? next / at(rho, j) : 0, &p(0, j), n);
                at(rho, j) = std::abs(next) <= at(target, j) ? 0 : next;
            });
            if (std::ranges::count(rho, 0.0) == x.columns) return;
            multiply<T>(matrix_, p, z, scratch_);
            for_columns(x, [&](Index j) {
                if (at(rho, j) == 0) return;
                const double alpha = at(rho, j) / column_dot(&p(0, j), &z(0, j), n);
                update(alpha, &p(0, j), 1, &y(0, j), n);
                update(-alpha, &z(0, j), 1, &r(0, j), n);
            });
        }
        throw NotDefinite(
            "conjugate gradients with multigrid do not converge on Y^H B Y; set "
            "\"nullspace-solver\" to \"factors\"");
    }

private:
    const Csr<T> &matrix_;
    PreconditionerPointer<T> cycle_;
    std::vector<T> r_, p_, z_, scratch_;
};

}  // namespace

template <Scalar T>
PreconditionerPointer<T> iterated(const Csr<T> &matrix, PreconditionerPointer<T> cycle) {
    return std::make_unique<Iterated<T>>(matrix, std::move(cycle));
}

#define INSTANTIATE(T) \
    template PreconditionerPointer<T> iterated(const Csr<T> &, PreconditionerPointer<T>);
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
