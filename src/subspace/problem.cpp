#include "subspace/problem.hpp"

#include "dense/tall.hpp"
#include "machine/failure.hpp"
#include "subspace/faint_rows.hpp"

namespace ritzpack {
namespace {

// Scales `sizes` to about 1 if they are extreme, and returns the factor.
template <Scalar T>
double normalize(RowSizes &sizes) {
    constexpr int kRange = std::numeric_limits<RealOf<T>>::max_exponent;
    const int exponent = sizes.soft > 0 ? std::ilogb(sizes.soft) : 0;
    if (std::abs(exponent) < kRange / 8) return 1;
    const double factor = std::ldexp(1.0, -std::clamp(exponent, 4 - kRange, kRange - 4) / 2 * 2);
    sizes = {sizes.soft * factor, sizes.hard * factor};
    return factor;
}

// p^H M q and q^H M p are conjugates, up to the rounding of a matrix that was printed and read.
template <Scalar T>
Task<> demand_hermitian(Host<T> &host, View<T> x, View<T> y, const char *name) {
    const Matrix<T> products = co_await host.inner(x, y);
    const List<double> sizes = co_await host.norms(y);
    const double skew = std::abs(widen(products(0, 1)) - std::conj(widen(products(1, 0))));
    const double allowed = std::max(1e-5, std::sqrt(kEpsilon<T>) * 10) * (sizes[0] + sizes[1]);
    if (skew > allowed)
        throw Failure(RITZ_BAD_PROBLEM, name, " is not Hermitian: its skew part is about ",
                      skew / (sizes[0] + sizes[1]), " of its size; mend the product, or create ",
                      "the solver with RITZ_GENERAL");
}

}  // namespace

template <Scalar T>
Task<> count_rows(Problem<T> &problem) {
    Host<T> &host = problem.host;
    Settings &settings = problem.settings;
    auto order = static_cast<double>(host.rows);
    co_await host.sum(&order, 1);
    host.order = std::llround(order);
    if (settings.nev > host.order)
        throw Failure(RITZ_BAD_ARGUMENT, "nev is ", settings.nev, ", but a problem of order ",
                      host.order, " has no more than ", host.order, " eigenvalues");
    // Larger ones mean the same, and would overflow the sizes that follow from them.
    settings.block = std::min(settings.block, host.order);
    settings.basis = std::min(settings.basis, 5 * host.order + 40);
    settings.max_steps = std::min(settings.max_steps, Index(1) << 56);
    // Unpreconditioned iterations take of the order of n steps on a one-dimensional mesh.
    if (settings.max_steps == 0)
        settings.max_steps =
            std::min<Index>(20 * host.order + 5000,
                            200'000 + 100 * (settings.interval ? host.order : settings.nev));
}

template <Scalar T>
Task<> survey(Problem<T> &problem) {
    Host<T> &host = problem.host;
    Settings &settings = problem.settings;
    const Matrix<T> x = host.vectors(settings.hermitian ? 2 : 1);
    const Matrix<T> y = host.vectors(x.cols);
    Units units;
    host.randomize(x);
    co_await host.apply_a(x, y);
    problem.a = co_await row_sizes<T>(host, y);
    units.a = normalize<T>(problem.a);
    blend<T>(units.a, y, 0, y);
    if (settings.hermitian) co_await demand_hermitian<T>(host, x, y, "A");
    problem.b = {1, 1};
    const Matrix<T> bx = host.vectors(host.offers(RITZ_APPLY_B) ? x.cols : 0);
    if (bx.cols > 0) {
        co_await host.apply_b(x, bx);
        problem.b = co_await row_sizes<T>(host, bx);
        units.b = normalize<T>(problem.b);
        blend<T>(units.b, bx, 0, bx);
        if (settings.hermitian) co_await demand_hermitian<T>(host, x, bx, "B");
    }

    host.units = units;
    const bool suspected = co_await seems_to_have_faint_rows<T>(problem, y, bx);
    if (suspected) co_await find_faint_rows(problem);
    settings.wanted.target *= units.of_values();
    if (settings.shift) *settings.shift *= units.of_values();
    settings.time_step /= std::sqrt(units.of_values());
    settings.end_time /= std::sqrt(units.of_values());
    problem.set_resolution();
    if (!settings.interval) co_return;
    settings.interval->low *= units.of_values();
    settings.interval->high *= units.of_values();
}

template <Scalar T>
void publish_estimates(Problem<T> &problem, List<Complex> values, List<double> errors) {
    const double least = kEpsilon<T> * problem.scale();
    for (Index i = 0; i < values.size(); ++i) errors[i] /= std::max(std::abs(values[i]), least);
    for (const Pair &pair : problem.found.pairs) {
        values.push_back(pair.value);
        errors.push_back(pair.residual);
    }
    List<Index> order =
        order_by(values.size(), [&](Index i) { return problem.settings.wanted.key(values[i]); });
    if (problem.settings.nev > 0) order.resize(std::min(order.size(), problem.settings.nev));
    problem.host.estimate(values.pick(order), errors.pick(order));
}

#define RITZ_INSTANTIATE(T)                   \
    template Task<> count_rows(Problem<T> &); \
    template Task<> survey(Problem<T> &);     \
    template void publish_estimates(Problem<T> &, List<Complex>, List<double>);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
