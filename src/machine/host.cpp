#include "machine/host.hpp"

#include "dense/tall.hpp"
#include "machine/digest.hpp"
#include "machine/failure.hpp"

namespace ritzpack {
namespace {

constexpr Index kNarrow = 16;  // columns; blocks up to this come and go in every step

const char *describe(int job) {
    switch (job) {
    case RITZ_APPLY_A: return "product with A";
    case RITZ_APPLY_B: return "product with B";
    case RITZ_PRECONDITION: return "preconditioner";
    case RITZ_PROJECT: return "projection";
    case RITZ_SOLVE_B: return "solve with B";
    case RITZ_PROLONG: return "prolongation";
    case RITZ_RESTRICT: return "restriction";
    case RITZ_COARSE_A: return "product with a coarse A";
    case RITZ_COARSE_B: return "product with a coarse B";
    case RITZ_COARSE_PRECONDITION: return "coarse preconditioner";
    case RITZ_WEIGH: return "weight function";
    default: return "solve with A - shift B";
    }
}

template <Scalar T>
void scale_rows(const List<RealOf<T>> &factors, int power, View<T> x) {
    for (Index j = 0; j < x.cols; ++j)
        for (Index i = 0; i < factors.size(); ++i)
            for (int k = 0; k < std::abs(power); ++k)
                x(i, j) *= power > 0 ? factors[i] : 1 / factors[i];
}

}  // namespace

template <Scalar T>
Matrix<T> Host<T>::vectors(Index count) const {
    const std::uint64_t width = std::uint64_t(1) << std::clamp<Index>(count, 0, kNarrow);
    channel_.has_allocated |= count > kNarrow || (widths_seen_ & width) == 0;
    widths_seen_ |= width;
    return Matrix<T>::vectors(rows, count);
}

template <Scalar T>
ritz_request &Host<T>::open(int job, Index work) {
    channel_.work(job) += work;
    channel_.report = {};
    ritz_request &request = channel_.request = {};
    request.job = job;
    request.scalar = kScalarCode<T>;
    request.shift[0] = shift_.real() / units.of_values();
    request.shift[1] =
        (adjoint && kIsComplex<T> ? -shift_.imag() : shift_.imag()) / units.of_values();
    request.step = channel_.steps;
    request.estimates = channel_.values.size();
    request.values = reinterpret_cast<const double *>(channel_.values.data());
    request.residuals = channel_.residuals.data();
    return request;
}

template <Scalar T>
template <Scalar U>
void Host<T>::pose(int job, View<U> x, View<U> y, Index level) {
    ritz_request &request = open(job, x.cols);
    request.scalar = kScalarCode<U>;
    request.level = level;
    request.rows = x.rows;
    request.y_rows = y.rows;
    request.columns = x.cols;
    request.x = x.data;
    request.ldx = x.ld;
    request.y = y.data;
    request.ldy = y.ld;
    request.adjoint = adjoint;
}

template <Scalar T>
template <Scalar U>
void Host<T>::inspect(int job, View<U> y) {
    if (!channel_.fault && !all_finite(y)) {
        const std::string text = sentence("the host's ", describe(job),
                                          " gave a NaN or an infinity, in step ", channel_.steps);
        if (!offers(RITZ_SUM)) throw Failure(RITZ_NOT_FINITE, text);
        channel_.fault.record(RITZ_NOT_FINITE, text.c_str());
    }
    if (channel_.fault) fill(y, U(0));
}

template <Scalar T>
template <Scalar U>
Task<> Host<T>::ask(int job, View<U> x, View<U> y, double factor, Index level) {
    if (x.cols == 0) co_return;
    pose(job, x, y, level);
    co_await Pause();
    if (channel_.report.singular) co_return;
    inspect(job, y);
    if (factor != 1) blend<U>(factor, y, 0, y);
}

template <Scalar T>
Task<Matrix<T>> Host<T>::apply_and_inner(int job, View<T> x, View<T> y, View<T> v) {
    if (x.cols == 0) co_return Matrix<T>(v.cols, 0);
    if (const double factor = job == RITZ_APPLY_A ? units.a : units.b; factor != 1) {
        co_await ask(job, x, y, factor);  // scaling may overflow, so y is inspected before it
        co_return co_await inner(v, y);
    }
    pose(job, x, y, 0);
    co_await Pause();
    Matrix<T> products = local_inner(v, y);
    if (channel_.fault || !all_finite<T>(products)) {
        inspect(job, y);
        products = local_inner(v, y);
    }
    co_await sum(products);
    co_return products;
}

template <Scalar T>
Task<> Host<T>::apply_a(View<T> x, View<T> y) {
    return ask(RITZ_APPLY_A, x, y, units.a);
}

template <Scalar T>
Task<> Host<T>::apply_b(View<T> x, View<T> y) {
    if (offers(RITZ_APPLY_B))
        co_await ask(RITZ_APPLY_B, x, y, units.b);
    else
        blend<T>(1, x, 0, y);
}

template <Scalar T>
Task<> Host<T>::precondition(View<T> x, View<T> y, const List<double> &values) {
    if (!offers(RITZ_PRECONDITION)) {
        blend<T>(1, x, 0, y);
        co_return amplify(y, 2);
    }
    List<Complex> others;
    List<double> unknown(values.size(), kInfinity);
    for (double value : values) others.push_back(value / units.of_values());
    channel_.values.swap(others);
    channel_.residuals.swap(unknown);
    co_await ask(RITZ_PRECONDITION, x, y, 1 / units.a);
    channel_.values.swap(others);
    channel_.residuals.swap(unknown);
}

template <Scalar T>
Task<> Host<T>::project(View<T> x, View<T> y) {
    return ask(RITZ_PROJECT, x, y, 1);
}

template <Scalar T>
Task<Report> Host<T>::factor(Complex shift) {
    shift_ = shift;
    open(RITZ_FACTOR, 1);
    co_await Pause();
    co_return channel_.report;
}

template <Scalar T>
Task<> Host<T>::solve(View<T> x, View<T> y) {
    return ask(RITZ_SOLVE, x, y, 1 / units.a);
}

template <Scalar T>
Task<> Host<T>::solve_complex(View<ComplexOf<T>> x, View<ComplexOf<T>> y) {
    return ask(RITZ_SOLVE, x, y, 1 / units.a);
}

template <Scalar T>
Task<bool> Host<T>::solve_b(View<T> x, View<T> y) {
    co_await ask(RITZ_SOLVE_B, x, y, 1 / units.b);
    co_return !channel_.report.singular;
}

template <Scalar T>
Task<> Host<T>::weigh(View<double> times, View<double> weights) {
    return ask(RITZ_WEIGH, times, weights, 1);
}

template <Scalar T>
Task<> Host<T>::on_level(int job, Index level, View<T> x, View<T> y) {
    const double factor = job == RITZ_COARSE_A              ? units.a
                          : job == RITZ_COARSE_B            ? units.b
                          : job == RITZ_COARSE_PRECONDITION ? 1 / units.a
                                                            : 1;
    List<Complex> aside;  // a preconditioner would take the estimates for its columns' own
    channel_.values.swap(aside);
    co_await ask(job, x, y, factor, level);
    channel_.values.swap(aside);
}

template <Scalar T>
Task<> Host<T>::give_pairs(View<T> x, List<Complex> values, List<double> residuals) {
    if (x.cols == 0) co_return;
    estimate(values, residuals);
    ritz_request &request = open(RITZ_TAKE_PAIRS, x.cols);
    request.rows = x.rows;
    request.columns = x.cols;
    request.x = x.data;
    request.ldx = x.ld;
    co_await Pause();
}

template <Scalar T>
Task<List<Complex>> Host<T>::choose_shifts(const List<Complex> &ritz_values, Index count) {
    List<Complex> shifts(count);
    ritz_request &request = open(RITZ_CHOOSE_SHIFTS, 1);
    request.scalar = RITZ_COMPLEX128;
    request.rows = request.y_rows = request.ldy = count;
    request.columns = 1;
    request.y = shifts.data();
    request.estimates = ritz_values.size();
    request.values = reinterpret_cast<const double *>(ritz_values.data());
    request.residuals = nullptr;
    co_await Pause();
    for (Complex shift : shifts)
        if (!std::isfinite(std::abs(shift)))
            throw Failure(RITZ_NOT_FINITE, "the host chose a NaN or an infinity as a shift");
    co_return shifts;
}

template <Scalar T>
Task<> Host<T>::sum(double *entries, Index count) {
    if (!offers(RITZ_SUM) || count == 0) co_return;
    ritz_request &request = open(RITZ_SUM, 1);
    request.scalar = RITZ_REAL64;
    request.rows = request.y_rows = request.ldy = count;
    request.columns = 1;
    request.y = entries;
    if (channel_.fault) entries[0] = kInfinity;  // a nested solve has no other way to tell
    co_await Pause();
    if (!all_finite<double>({entries, count, 1, count}))
        throw Failure(RITZ_NOT_FINITE, "the host's sum gave a NaN or an infinity");
}

template <Scalar T>
Task<> Host<T>::sum(List<Complex> &first, List<Complex> &second) {
    if (!offers(RITZ_SUM)) co_return;
    const Index count = first.size();
    first.insert(first.end(), second.begin(), second.end());
    co_await sum(reinterpret_cast<double *>(first.data()), 2 * first.size());
    std::copy(first.begin() + count, first.end(), second.begin());
    first.resize(count);
}

template <Scalar T>
Task<> Host<T>::sum(View<T> small) {
    if (!offers(RITZ_SUM)) co_return;
    using Wide = std::conditional_t<kIsComplex<T>, Complex, double>;
    List<Wide> entries;
    for (Index j = 0; j < small.cols; ++j)
        entries.insert(entries.end(), small.column(j), small.column(j) + small.rows);
    co_await sum(reinterpret_cast<double *>(entries.data()), entries.size() * (1 + kIsComplex<T>));
    for (Index k = 0; k < entries.size(); ++k)
        small(k % small.rows, k / small.rows) = narrow<T>(entries[k]);
}

template <Scalar T>
Task<Matrix<T>> Host<T>::inner(View<T> v, View<T> w) {
    Matrix<T> products = local_inner(v, w);
    co_await sum(products);
    co_return products;
}

template <Scalar T>
Task<List<Complex>> Host<T>::dots(View<T> x, View<T> y) {
    List<Complex> products = local_dots(x, y);
    co_await sum(reinterpret_cast<double *>(products.data()), 2 * products.size());
    co_return products;
}

template <Scalar T>
Task<List<double>> Host<T>::norms(View<T> x) {
    const List<Complex> squares = co_await dots(x, x);
    List<double> roots;
    for (Complex square : squares) roots.push_back(std::sqrt(square.real()));
    co_return roots;
}

template <Scalar T>
void Host<T>::draw(View<T> x, Index offset) {
    constexpr Index kDrawsForThreads = 100'000;
    constexpr std::uint64_t kGolden = 0x9e3779b97f4a7c15;
    const std::uint64_t before = std::exchange(draws_, draws_ + std::uint64_t(x.cols));
#pragma omp parallel for schedule(static) if (x.cols > 1 && x.rows * x.cols > kDrawsForThreads)
    for (Index j = 0; j < x.cols; ++j) {
        const std::uint64_t stream =
            scramble(scramble(seed_) + (before + std::uint64_t(j + 1)) * kGolden);
        for (Index i = 0; i < x.rows; ++i) {
            const std::uint64_t bits = scramble(stream + std::uint64_t(offset + i) * kGolden);
            const Complex entry(std::int32_t(bits) + 0.5, std::int32_t(bits >> 32) + 0.5);
            x(i, j) = narrow<T>(entry * 0x1p-31);
        }
    }
}

template <Scalar T>
void Host<T>::amplify(View<T> forces, int power) const {
    scale_rows(gains.rows, power, forces);
}

template <Scalar T>
void Host<T>::stretch(View<T> motions, int power) const {
    scale_rows(gains.unknowns, power, motions);
}

template <Scalar T>
Matrix<T> Host<T>::random_coefficients(Index height, Index width) {
    Matrix<T> coefficients(height, width);
    draw(coefficients, 0);
    return coefficients;
}

template <Scalar T>
Task<> Host<T>::finish_step() {
    ++channel_.steps;
    if (!offers(RITZ_PROGRESS)) co_return;
    open(RITZ_PROGRESS, 1);
    co_await Pause();
}

template <Scalar T>
void Host<T>::estimate(List<Complex> values, List<double> residuals) {
    for (Complex &value : values) value /= units.of_values();
    channel_.values = std::move(values);
    channel_.residuals = std::move(residuals);
}

#define RITZ_INSTANTIATE(T) template class Host<T>;
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
