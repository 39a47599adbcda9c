#include "sparse/direct/mumps/pivoted.hpp"

#include "sparse/direct/mumps/mumps.hpp"
#include "sparse/direct/system/probe.hpp"
#include "sparse/direct/system/scaling.hpp"

namespace ritzpack::sparse {
namespace {

// A wider solve is no faster for each column, and needs more memory.
constexpr Index kWidestSolve = 16;

// Row i of y is row sources[i] of x, or its conjugate, times scale(i).
template <Scalar F, class Scale>
void move_rows(const std::vector<Row> &sources, Scale scale, Block<const F> x, Block<F> y,
               bool conjugated) {
    in_parallel(x.rows * x.columns, [&](Index part, Index parts) {
        const Index begin = x.rows * part / parts, end = x.rows * (part + 1) / parts;
        for (Index j = 0; j < x.columns; ++j)
            for (Index i = begin; i < end; ++i) {
                const F value = x(sources.data()[i], j);
                y(i, j) = F(scale(i) * Wide<F>(conjugated ? conjugate(value) : value));
            }
    });
}

// MUMPS gets the system renumbered in the order of elimination, and equilibrated.
template <Scalar F>
class PivotedFactorization final : public Factorization<F> {
public:
    PivotedFactorization(Ordering ordering, std::string folder)
        : ordering_(std::move(ordering)), folder_(std::move(folder)) {}

    std::optional<Inertia> factor(const Source<F> &source) override {
        System<F> system = source.system();
        renumber(system.pattern, ordering_);
        if (!mumps_) analyse(system.pattern);
        const Scaling whole = scale(system);
        const auto solve = [&](Block<F> x, bool transpose) { mumps_->solve_whole(x, transpose); };
        for (;;) {
            if (!mumps_->factor(system.pattern, system.values)) return Inertia{.singular = true};
            Trial<F> trial(system, solve);
            if (trial.is_singular()) return Inertia{.singular = true};
            if (!trial.is_accurate() && mumps_->tighten_pivoting()) continue;
            if constexpr (!is_complex<F>)
                if (system.pattern.symmetric) {
                    const Index negative = mumps_->negative_pivots();
                    if (negative == 0 || trial.confirms_inertia())
                        return Inertia{.negative = negative};
                    if (mumps_->tighten_pivoting()) continue;
                    return Inertia{.singular = true};  // within the error of the best factors
                }
            return with_determinant<F>(mumps_->determinant(), whole);
        }
    }

    // M^H y = x is M^T conj(y) = conj(x).
    void solve(Block<const F> x, Block<F> y, bool adjoint) override {
        const double *before = (adjoint ? scaling_.columns : scaling_.rows).data();
        const double *after = (adjoint ? scaling_.rows : scaling_.columns).data();
        const Index n = x.rows;
        const Index widest =
            std::min(kWidestSolve, std::numeric_limits<Row>::max() / std::ssize(ordering_));
        const Index panels = (x.columns + widest - 1) / widest;
        for (Index panel = 0; panel < panels; ++panel) {
            const Index first = x.columns * panel / panels;
            const Index width = x.columns * (panel + 1) / panels - first;
            const Block<F> work{work_.reserve(n * width + 1), n, width, n};
            move_rows<F>(
                row_at_, [&](Index i) { return before[i]; },
                {x.data + first * x.ld, n, width, x.ld}, work, adjoint);
            mumps_->solve(work, adjoint);
            move_rows<F>(
                place_of_, [&](Index i) { return after[place_of_.data()[i]]; }, work,
                {y.data + first * y.ld, n, width, y.ld}, adjoint);
        }
    }

private:
    void analyse(const Pattern &pattern) {
        mumps_.emplace(pattern, ordering_, folder_);
        const Row *own = ordering_.data() + pattern.parts.first();
        const std::vector<Row> &places = mumps_->own_places();
        row_at_.resize(places.size());
        for (Row i = 0; i < std::ssize(places); ++i) {
            const Index k = pattern.group().is_alone()
                                ? own[i]
                                : std::ranges::lower_bound(places, own[i] + 1) - places.begin();
            place_of_.push_back(Row(k));
            row_at_.data()[k] = i;
        }
    }

    // Keeps this process's part of the scaling, and returns all of it.
    Scaling scale(System<F> &system) {
        Scaling whole = scaling_ = equilibrate(system);
        for (std::vector<double> *scales : {&scaling_.rows, &scaling_.columns}) {
            std::vector<double> own;
            for (const Row place : mumps_->own_places()) own.push_back(scales->data()[place - 1]);
            *scales = std::move(own);
        }
        return whole;
    }

    Ordering ordering_;
    std::string folder_;
    std::optional<Mumps<F>> mumps_;
    std::vector<Row> place_of_, row_at_;  // among this process's rows
    Scaling scaling_;
    Pages<F> work_;
};

}  // namespace

template <Scalar F>
FactorizationPointer<F> pivoted_factorization(Ordering ordering, const std::string &folder) {
    return std::make_unique<PivotedFactorization<F>>(std::move(ordering), folder);
}

#define INSTANTIATE(F) \
    template FactorizationPointer<F> pivoted_factorization(Ordering, const std::string &);
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
