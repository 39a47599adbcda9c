// The multigrid cycle. Vectors stay in panels, and in each level's scaling, from the top to the
// bottom. All but the coarsest level are in single precision, which halves the traffic. Rounding
// then changes the energy of a result by the condition number times the square of epsilon.
#include "sparse/matrix/base/random.hpp"
#include "sparse/matrix/csr/by_rows.hpp"
#include "sparse/precondition/gauss_seidel.hpp"
#include "sparse/precondition/kinds.hpp"

namespace ritzpack::sparse {
namespace {

// Thinner parts would have too many of their rows on a border.
constexpr Index kLeastRowsPerPart = 8000;

// y = from - matrix x, on all threads
template <Scalar T>
void subtract_product(const Panel<T> *from, const Csr<T> &matrix, const Panel<T> &x, Panel<T> &y) {
    in_parallel(matrix.entries() * 2, [&](Index part, Index parts) {
        y.subtract({from}, matrix, x,
                   {matrix.rows * part / parts, matrix.rows * (part + 1) / parts});
    });
}

// A level is cycled twice if it has at most this share of the entries of the one above.
constexpr double kCheapShare = 0.2;

// A second cycle magnifies the rounding of the first by the level's condition number.
constexpr double kLargestCycledTwice = 0.01 / std::numeric_limits<float>::epsilon();

template <Scalar T>
class Multigrid final : public Preconditioner<T> {
    using Single = std::conditional_t<is_complex<T>, std::complex<float>, float>;

public:
    Multigrid(const Csr<T> &matrix, const Levels<T> &levels)
        : coarsest_(exact(levels.back().matrix)) {
        double above = 0;
        for (std::size_t l = 0; l < levels.size(); ++l) {
            const Csr<T> &own = l == 0 ? matrix : levels[l - 1].matrix;
            const Index parts = std::min<Index>(threads_at_hand(), own.rows / kLeastRowsPerPart);
            const bool twice = double(own.entries()) <= kCheapShare * above;
            stages_.push_back({GaussSeidel<Single>(own, parts), twice});
            above = double(own.entries());
        }
        for (const double diagonal : real_diagonal(levels.back().matrix))
            bottom_scale_.push_back(1 / std::sqrt(diagonal));
        bottom_unscale_ = bottom_scale_;
        for (double &value : bottom_unscale_) value = 1 / value;
        for (std::size_t l = 0; l < levels.size(); ++l) {
            const Csr<T> &p = levels[l].prolongation;
            const std::vector<double> &fine = scale(l), &coarse = scale(l + 1);
            stages_[l].prolongation =
                counted_rows<Single>(p.rows, p.columns, p.entries(), [&](Index i, auto add) {
                    for_row(p, i, [&](Row j, T value) {
                        add(j, Single(-Wide<T>(value) * (at(coarse, j) / at(fine, i))));
                    });
                });
            stages_[l].restriction = adjoint(stages_[l].prolongation);
        }
        for (std::size_t l = stages_.size(); l-- > 0;)
            if (stages_[l].twice) stages_[l].twice = condition(l) < kLargestCycledTwice;
    }

    void apply(Block<const T> x, Block<T> y) override {
        const Panels<Single> panels(x.columns, kPanelParts);
        for (Index index = 0; index < panels.count(); ++index) {
            const Block<const T> columns = panels.of(x, index);
            const Rescaling scaling(scale(0), columns);
            shape_panels(columns.columns);
            stages_.front().x.load(columns, scaling);
            solve(0, columns.columns).store(panels.of(y, index), scaling);
        }
    }

private:
    struct Stage {
        GaussSeidel<Single> sweeps;
        bool twice;
        Csr<Single> prolongation{}, restriction{};  // negated, since the panels' kernel subtracts
        Panel<Single> x{}, u{}, r{}, kept{};
    };
    std::vector<Stage> stages_;  // every level but the coarsest

    PreconditionerPointer<T> coarsest_;
    std::vector<double> bottom_scale_, bottom_unscale_;
    Panel<Single> bottom_;
    std::vector<T> bottom_x_, bottom_y_;

    const std::vector<double> &scale(std::size_t level) const {
        return level < stages_.size() ? stages_[level].sweeps.scale() : bottom_scale_;
    }

    void shape_panels(Index columns) {
        for (Stage &stage : stages_) {
            for (Panel<Single> *panel : {&stage.x, &stage.u, &stage.r})
                panel->shape(stage.prolongation.rows, columns);
            if (stage.twice) stage.kept.shape(stage.prolongation.rows, columns);
        }
        bottom_.shape(std::ssize(bottom_scale_), columns);
    }

    // The norm of one cycle, by the power method. The level's matrix has a norm near 1.
    double condition(std::size_t level) {
        constexpr int kSteps = 3;
        Stage &stage = stages_[level];
        const Index rows = stage.prolongation.rows;
        const std::vector<double> ones(std::size_t(rows), 1);
        std::vector<T> z = random_vector<T>(rows, 1);
        shape_panels(1);
        double growth = std::sqrt(real_dot(z, z));
        for (int step = 0; step < kSteps; ++step) {
            for (T &value : z) value /= Real<T>(growth);
            stage.x.template load<T>(block_in(z, rows, 1), Rescaling(ones));
            cycle(level, 1);
            stage.u.store(block_in(z, rows, 1), Rescaling(ones));
            growth = std::sqrt(real_dot(z, z));
        }
        return growth;
    }

    // The level's right-hand side is in its panel x. The answer is in the panel returned.
    const Panel<Single> &solve(std::size_t level, Index columns) {
        if (level == stages_.size()) return solve_coarsest(columns);
        Stage &stage = stages_[level];
        const Index rows = stage.prolongation.rows;
        if (stage.twice) stage.kept.assign(rows, stage.x);
        cycle(level, columns);
        if (!stage.twice) return stage.u;
        std::swap(stage.x, stage.kept);
        stage.sweeps.subtract_product(stage.x, stage.u);
        std::swap(stage.u, stage.kept);
        cycle(level, columns);
        stage.u.assign(rows, stage.u, &stage.kept);
        return stage.u;
    }

    void cycle(std::size_t level, Index columns) {
        Stage &stage = stages_[level];
        stage.sweeps.presmooth(stage.x, stage.u, stage.r);
        subtract_product<Single>(nullptr, stage.restriction, stage.r,
                                 level + 1 < stages_.size() ? stages_[level + 1].x : bottom_);
        subtract_product(&stage.u, stage.prolongation, solve(level + 1, columns), stage.u);
        stage.sweeps.postsmooth(stage.x, stage.u, stage.r);
    }

    const Panel<Single> &solve_coarsest(Index columns) {
        const Index rows = std::ssize(bottom_scale_);
        const Block<T> x = block_in(bottom_x_, rows, columns),
                       y = block_in(bottom_y_, rows, columns);
        bottom_.store(x, Rescaling(bottom_unscale_));
        coarsest_->apply(x, y);
        bottom_.template load<T>(y, Rescaling(bottom_unscale_));
        return bottom_;
    }
};

}  // namespace

template <Scalar T>
PreconditionerPointer<T> multigrid(const Csr<T> &matrix, const Levels<T> &levels) {
    return std::make_unique<Multigrid<T>>(matrix, levels);
}

#define INSTANTIATE(T) \
    template PreconditionerPointer<T> multigrid(const Csr<T> &, const Levels<T> &);
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
