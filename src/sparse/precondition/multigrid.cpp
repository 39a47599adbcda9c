// The V-cycle. Vectors stay in panels, and in each level's scaling, from the top to the bottom.
#include "sparse/precondition/gauss_seidel.hpp"
#include "sparse/precondition/kinds.hpp"
#include "sparse/threads.hpp"

namespace ritzpack::sparse {
namespace {

// Thinner parts would have too many of their rows on a border.
constexpr Index kLeastRowsPerPart = 8000;

// y = from - matrix x, on all threads
template <Scalar T>
void subtract_product(const Panel<T> *from, const Csr<T> &matrix, const Panel<T> &x, Panel<T> &y) {
    in_parallel(matrix.entries() * 2, [&](Index part, Index parts) {
        y.subtract(from, matrix, x, {matrix.rows * part / parts, matrix.rows * (part + 1) / parts});
    });
}

template <Scalar T>
class Multigrid final : public Preconditioner<T> {
public:
    Multigrid(const Csr<T> &matrix, const Levels<T> &levels)
        : coarsest_(exact(levels.back().matrix)), ones_(std::size_t(levels.back().matrix.rows), 1) {
        for (std::size_t l = 0; l < levels.size(); ++l) {
            const Csr<T> &own = l == 0 ? matrix : levels[l - 1].matrix;
            const Index parts =
                std::min<Index>(omp_get_max_threads(), own.rows / kLeastRowsPerPart);
            stages_.push_back({GaussSeidel<T>(own, parts), {}, {}, {}, {}, {}});
        }
        for (std::size_t l = 0; l < levels.size(); ++l) {
            stages_[l].prolongation = changed(levels[l].prolongation, [&](Row i, Row j, T value) {
                return -value * at(scale(l + 1), j) / at(scale(l), i);
            });
            stages_[l].restriction = adjoint(stages_[l].prolongation);
        }
    }

    void apply(Block<const T> x, Block<T> y) override {
        for (Index index = 0; index < count_panels(x.columns); ++index) {
            const Block<const T> columns = panel_of(x, index);
            shape_panels(columns.columns);
            stages_.front().x.load(columns, scale(0));
            cycle(0, columns.columns).store(panel_of(y, index), scale(0));
        }
    }

private:
    struct Stage {
        GaussSeidel<T> sweeps;
        Csr<T> prolongation, restriction;  // negated, since the panels' kernel subtracts
        Panel<T> x, u, r;
    };
    std::vector<Stage> stages_;  // every level but the coarsest

    PreconditionerPointer<T> coarsest_;
    Reals<T> ones_;  // its scaling
    Panel<T> bottom_;
    std::vector<T> bottom_x_, bottom_y_;

    const Reals<T> &scale(std::size_t level) const {
        return level < stages_.size() ? stages_[level].sweeps.scale() : ones_;
    }

    void shape_panels(Index columns) {
        for (Stage &stage : stages_)
            for (Panel<T> *panel : {&stage.x, &stage.u, &stage.r})
                panel->shape(stage.prolongation.rows, columns);
        bottom_.shape(Index(ones_.size()), columns);
    }

    // The level's right-hand side is in its panel x. The answer is in the panel returned.
    const Panel<T> &cycle(std::size_t level, Index columns) {
        if (level == stages_.size()) return solve_coarsest(columns);
        auto &[sweeps, prolongation, restriction, x, u, r] = stages_[level];
        sweeps.presmooth(x, u, r);
        subtract_product<T>(nullptr, restriction, r,
                            level + 1 < stages_.size() ? stages_[level + 1].x : bottom_);
        subtract_product(&u, prolongation, cycle(level + 1, columns), u);
        sweeps.postsmooth(x, u, r);
        return r;
    }

    const Panel<T> &solve_coarsest(Index columns) {
        const auto rows = Index(ones_.size());
        const Block<T> x = block_in(bottom_x_, rows, columns),
                       y = block_in(bottom_y_, rows, columns);
        bottom_.store(x, ones_);
        coarsest_->apply(x, y);
        bottom_.load(y, ones_);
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
