#include "mpi/preconditioner.hpp"

#include "sparse/direct/factors.hpp"
#include "sparse/matrix/base/random.hpp"
#include "sparse/precondition/kinds.hpp"

namespace ritzpack::sparse {
namespace {

// With a V-cycle, conjugate gradients gain a digit in each step, unless they meet a negative value.
constexpr int kTrialSteps = 6;

// Debian's hypre is real, so the real part of a complex matrix, also definite, takes its place.
template <Scalar T>
class Cycle final : public Preconditioner<T> {
public:
    Cycle(LocalRows<T> k, const SharedPlan &plan)
        : boomer(real_part(std::move(k)), plan.node_size, plan.components) {}

    void apply(Block<const T> x, Block<T> y) override {
        constexpr Index kParts = is_complex<T> ? 2 : 1;
        for (Index j = 0; j < x.columns; ++j)
            for (Index part = 0; part < kParts; ++part) {
                const auto *from = reinterpret_cast<const Real<T> *>(x.data + j * x.ld);
                auto *to = reinterpret_cast<Real<T> *>(y.data + j * y.ld);
                double *right_side = boomer.right_side();
                for (Index i = 0; i < x.rows; ++i) right_side[i] = from[kParts * i + part];
                const double *answer = boomer.cycle();
                for (Index i = 0; i < x.rows; ++i) to[kParts * i + part] = Real<T>(answer[i]);
            }
    }

    Boomer boomer;

private:
    static LocalRows<double> real_part(LocalRows<T> k) {
        if constexpr (std::is_same_v<T, double>) return k;
        Csr<T> &old = k.entries;
        Csr<double> real{old.rows, old.columns, std::move(old.starts), std::move(old.indices), {}};
        for (const T value : old.values) real.values.push_back(std::real(value));
        return {std::move(real), k.rows, k.columns};
    }
};

// Factors for the first rows of every process, and `smoother` for the others.
template <Scalar T>
class TwoLevel final : public Preconditioner<T> {
public:
    TwoLevel(const LocalRows<T> &k, Index split, PreconditionerPointer<T> smoother)
        : group_(k.rows.shared_group()),
          split_(split),
          factors_(first_block(k, split)),
          smoother_(std::move(smoother)) {
        if (factors_.factor().negative != 0)
            throw NotDefinite("the factors of its coarse level have a pivot that is not positive");
    }

    void apply(Block<const T> x, Block<T> y) override {
        group_->collectively(
            [&] { factors_.solve(row_range(x, 0, split_), row_range(y, 0, split_)); });
        if (split_ < x.rows)
            smoother_->apply(row_range(x, split_, x.rows), row_range(y, split_, y.rows));
    }

private:
    static MatrixPointer<T> first_block(const LocalRows<T> &k, Index split) {
        const Partition parts(k.rows.shared_group(), split);
        std::vector<Row> target(std::size_t(k.rows.rows()), -1);
        std::iota(target.begin(), target.begin() + split, Row(parts.first()));
        return shared_matrix(renumbered(k, target, parts));
    }

    std::shared_ptr<Group> group_;
    Index split_;
    Factors<T> factors_;
    PreconditionerPointer<T> smoother_;
};

// The part for the rows from `first` on, which needs no other process. If one finds that K is not
// definite, all throw that.
template <Scalar T>
PreconditionerPointer<T> own_smoother(const LocalRows<T> &k, Index first, bool sweeps) {
    PreconditionerPointer<T> smoother;
    std::string evidence;
    try {
        Csr<T> block = own_block(k.entries, k.columns);
        require_positive_minors(block);
        const Selection rest(block.rows, first, block.rows);
        if (first > 0) block = submatrix(block, rest, rest);
        smoother = sweeps && block.rows > 0 ? ssor(block) : jacobi(block);
    } catch (const NotDefinite &found) {
        evidence = found.what();
    }
    Group &group = k.rows.group();
    const auto witness = int(group.max(evidence.empty() ? -1 : group.rank()));
    if (witness < 0) return smoother;
    group.broadcast(evidence, witness);
    throw NotDefinite(evidence);
}

// BoomerAMG does not notice an indefinite matrix, so a few steps of conjugate gradients test that
// both the matrix and the cycle are definite.
template <Scalar T>
void require_definite(const Matrix<T> &a, Real<T> shift, const Matrix<T> &b,
                      Preconditioner<T> &cycle) {
    Group &group = a.group();
    const Index n = a.rows();
    std::vector<T> r = random_vector<T>(n, 1, a.parts().first()), z = r, p = r, ap = r, bp = r;
    group.check_peers({});
    double first = 0, previous = HUGE_VAL;
    for (int step = 0; step < kTrialSteps; ++step) {
        cycle.apply(block_in(r, n, 1), block_in(z, n, 1));
        const double size = group.sum(real_dot(r, z));
        if (step == 0) first = size;
        if (step > 0 && std::abs(size) <= epsilon_to<T>(1) * first) return;
        for (Index i = 0; i < n; ++i) at(p, i) = at(z, i) + Real<T>(size / previous) * at(p, i);
        a.multiply(block_in(p, n, 1), block_in(ap, n, 1), false);
        b.multiply(block_in(p, n, 1), block_in(bp, n, 1), false);
        const double curvature = group.sum(real_dot(p, ap) - shift * real_dot(p, bp));
        if (!(size > 0 && curvature > 0))
            throw NotDefinite("conjugate gradients find a direction of negative energy");
        for (Index i = 0; i < n; ++i)
            at(r, i) -= Real<T>(size / curvature) * (at(ap, i) - shift * at(bp, i));
        previous = size;
    }
}

}  // namespace

template <Scalar T>
SharedPreconditioner<T> shared_preconditioner(const Matrix<T> &a, const Matrix<T> &b,
                                              const SharedPlan &plan) {
    using enum PreconditionerKind;
    const auto inner = [](const Matrix<T> &matrix) -> const Csr<T> & {
        return SharedMatrix<T>::behind(matrix).inner();
    };
    const double own = plan.shift || a.rows() == 0 ? -1 : first_shift(inner(a), inner(b));
    const double first = plan.shift ? *plan.shift : -a.group().typical(-own, a.rows());
    const bool two_levels = plan.kind == kTwoLevelJacobi || plan.kind == kTwoLevelSsor;
    const Index split = two_levels ? plan.first_level : plan.kind == kExact ? a.rows() : 0;
    SharedPreconditioner<T> made;
    const auto make = [&](Real<T> shift) -> PreconditionerPointer<T> {
        LocalRows<T> k{shifted(*a.assembled(), shift, *b.assembled()), a.parts(), a.parts()};
        auto smoother = own_smoother(k, split, plan.kind == kSsor || plan.kind == kTwoLevelSsor);
        if (two_levels || plan.kind == kExact)
            return std::make_unique<TwoLevel<T>>(k, split, std::move(smoother));
        if (plan.kind != kMultigrid) return smoother;
        auto cycle = std::make_unique<Cycle<T>>(std::move(k), plan);
        require_definite(a, shift, b, *cycle);
        made.boomer = &cycle->boomer;
        return cycle;
    };
    made.inverse = at_definite_shift<T>(Real<T>(first), plan.shift.has_value(), make);
    return made;
}

#define INSTANTIATE(T)                                                                           \
    template SharedPreconditioner<T> shared_preconditioner(const Matrix<T> &, const Matrix<T> &, \
                                                           const SharedPlan &);
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
