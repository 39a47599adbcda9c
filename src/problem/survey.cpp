#include "problem/survey.hpp"

#include "machine/failure.hpp"
#include "problem/scaling.hpp"
#include "vectors/kernels.hpp"

namespace ritzpack {
namespace {

// Scales the sizes by the unit for the `usual` one, which it returns.
template <Scalar T>
double normalize(RowSizes &sizes, double usual) {
    const double factor = unit_for<T>(usual);
    sizes = {sizes.soft * factor, sizes.hard * factor};
    return factor;
}

// p^H M q and q^H M p are conjugates, up to the rounding of a matrix that was printed and read.
template <Scalar T>
Task<> demand_hermitian(const Problem<T> &problem, Vectors<T> x, Vectors<T> y, const char *name) {
    Pencil<T> &pencil = problem.pencil;
    const Matrix<T> products = co_await pencil.inner(x, y);
    const List<double> sizes = co_await pencil.norms(y);
    const double skew = std::abs(widen(products(0, 1)) - std::conj(widen(products(1, 0))));
    const double allowed =
        std::max({1e-5, 10 * std::sqrt(kEpsilon<T>), 10 * problem.settings.noise}) *
        (sizes[0] + sizes[1]);
    if (skew > allowed)
        throw Failure(RITZ_BAD_PROBLEM, name, " is not Hermitian: its skew part is about ",
                      skew / (sizes[0] + sizes[1]), " of its size; mend the product, or create ",
                      "the solver with RITZ_GENERAL");
}

}  // namespace

template <Scalar T>
Task<Problem<T>> survey(Pencil<T> &pencil, Settings settings, const Diagonal *balance) {
    const Problem<T> problem(pencil, settings);
    if (settings.degree > 0) {
        Polynomial polynomial = co_await survey_polynomial<T>(pencil, settings);
        pencil.polynomial = std::make_shared<const Polynomial>(std::move(polynomial));
    }
    const VectorArray<T> x = pencil.vectors(settings.hermitian ? 2 : 1);
    const VectorArray<T> y = pencil.vectors(x.cols);
    Units units;
    pencil.randomize(x);
    co_await pencil.apply_a(x, y);
    pencil.a = co_await row_sizes<T>(pencil, y);
    units.a = normalize<T>(pencil.a, pencil.a.soft);
    blend<T>(units.a, y, 0, y);
    if (settings.hermitian) co_await demand_hermitian<T>(problem, x, y, "A");
    pencil.b = {1, 1};
    const VectorArray<T> bx = pencil.vectors(pencil.has_b() ? x.cols : 0);
    if (bx.cols > 0) {
        co_await pencil.apply_b(x, bx);
        pencil.b = co_await row_sizes<T>(pencil, bx);
        units.b = normalize<T>(pencil.b, pencil.b.hard);
        blend<T>(units.b, bx, 0, bx);
        if (settings.hermitian) co_await demand_hermitian<T>(problem, x, bx, "B");
    }

    pencil.units = units;
    pencil.host_a = pencil.a;
    pencil.host_b = pencil.b;
    co_await scale_by_products<T>(problem, y, bx, balance);
    // A mass that is lost beside the others' rounding stands for none, and its value would
    // overflow.
    if (pencil.b.soft < kEpsilon<T> * kEpsilon<T> * pencil.b.hard) pencil.b_may_be_singular = true;
    co_return Problem<T>(pencil, settings.rescaled(units.of_values()));
}

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type
#define RITZ_INSTANTIATE(T) \
    template Task<Problem<T>> survey(Pencil<T> &, Settings, const Diagonal *);
// NOLINTEND(bugprone-macro-parentheses)
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
