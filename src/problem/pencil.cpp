#include "problem/pencil.hpp"

#include "dense/small.hpp"

namespace ritzpack {
namespace {

// What a job takes or gives. On a coarse level it is neither.
std::optional<Kind> kind_of(const Host::Job &job, bool output) {
    switch (job.code) {
    case RITZ_APPLY_A:
    case RITZ_APPLY_B: return output ? Kind::kForce : Kind::kMotion;
    case RITZ_SOLVE:
    case RITZ_SOLVE_B:
    case RITZ_PRECONDITION: return output ? Kind::kMotion : Kind::kForce;
    case kShiftInvertJob:
    case RITZ_PROJECT: return Kind::kMotion;
    case RITZ_PROLONG:
        return output && job.level == 1 ? std::optional(Kind::kMotion) : std::nullopt;
    case RITZ_RESTRICT:
        return !output && job.level == 1 ? std::optional(Kind::kForce) : std::nullopt;
    default: return {};
    }
}

// The host's forces are R^-1 times the solver's, and its motions C times the solver's.
int power_to_host(Kind kind) { return kind == Kind::kForce ? -1 : 1; }

}  // namespace

template <Scalar T>
Pencil<T> Pencil<T>::unscaled() const {
    Pencil other(static_cast<const Space<T> &>(*this));
    other.adjoint_ = adjoint_;
    other.polynomial = polynomial;
    other.units = units;
    other.a = other.host_a = host_a;
    other.b = other.host_b = host_b;
    other.b_may_be_singular = b_may_be_singular;
    return other;
}

template <Scalar T>
void Pencil<T>::forget_scaling() {
    rows_ = columns_ = Side();
    a = host_a;
    b = host_b;
    is_balanced = false;
    gamma_factor = 1;
}

template <Scalar T>
Pencil<T> Pencil<T>::adjoint() const {
    Pencil other = unscaled();
    other.adjoint_ = !adjoint_;
    other.rows_ = columns_;
    other.columns_ = rows_;
    other.shift_ = shift_;
    other.is_balanced = is_balanced;
    other.refuses_balance = refuses_balance;
    other.a = a;
    other.b = b;
    return other;
}

template <Scalar T>
Task<> Pencil<T>::rescale(const Diagonal &row_factors, const Diagonal &column_factors) {
    if (!is_scaled()) rows_.factors = columns_.factors = Diagonal(this->rows, 1.0);
    const auto times = [](double old, double factor) { return old * nearest_power_of_2(factor); };
    rows_.factors = rows_.factors.map(times, row_factors);
    columns_.factors = columns_.factors.map(times, column_factors);
    for (Side *side : {&rows_, &columns_}) {
        double sums[] = {side->factors.local_sum(std::identity()),
                         side->factors.local_sum([](double factor) { return 1 / factor; })};
        co_await this->sum(sums, 2);
        side->sum = sums[0];
        side->inverse_sum = sums[1];
    }
}

template <Scalar T>
void Pencil<T>::from_host(Vectors<T> motions) const noexcept {
    if (is_scaled()) columns_.factors.multiply(-1, 1, motions, motions);
}

template <Scalar T>
void Pencil<T>::to_host(double factor, Vectors<T> motions) const noexcept {
    if (is_scaled()) return columns_.factors.multiply(1, factor, motions, motions);
    ritzpack::rescale(factor, motions);
}

template <Scalar T>
Task<List<double>> Pencil<T>::host_norms(Kind kind, Vectors<T> x) {
    if (!is_scaled()) co_return co_await this->norms(x);
    const Side &side = kind == Kind::kForce ? rows_ : columns_;
    const double largest = kind == Kind::kForce ? side.inverse_sum : side.sum;
    List<double> lengths = side.factors.local_squares(power_to_host(kind), 1 / largest, x);
    co_await this->sum(lengths.data(), lengths.size());
    for (double &length : lengths) length = largest * std::sqrt(length);
    co_return lengths;
}

template <Scalar T>
template <Scalar U>
Task<bool> Pencil<T>::ask(Host::Job job, Vectors<U> x, Vectors<U> y, double factor) {
    job.adjoint = adjoint_;
    const auto side = [&](Kind kind) -> const Diagonal & {
        return kind == Kind::kForce ? rows_.factors : columns_.factors;
    };
    if (const std::optional<Kind> kind = kind_of(job, false); kind && is_scaled()) {
        // A complex column takes the room of two real ones.
        constexpr Index kParts = std::is_same_v<U, T> ? 1 : 2;
        if (translated_.cols < kParts * x.cols) translated_ = this->vectors(kParts * x.cols);
        const Vectors<U> translated(translated_.address(), x.rows, x.cols, translated_.stride());
        side(*kind).multiply(power_to_host(*kind), 1, x, translated);
        x = translated;
    }
    Task<bool> request =
        polynomial ? ask_companion<T>(*this, *polynomial, job, x, y) : host.ask(job, x, y);
    const bool regular = co_await request;
    if (!regular) co_return false;
    if (const std::optional<Kind> kind = kind_of(job, true); kind && is_scaled())
        side(*kind).multiply(-power_to_host(*kind), factor, y, y);
    else if (factor != 1)
        blend<U>(factor, y, 0, y);
    co_return true;
}

// For the jobs that cannot meet a singular matrix.
template <Scalar T>
template <Scalar U>
Task<> Pencil<T>::map(Host::Job job, Vectors<U> x, Vectors<U> y, double factor) {
    co_await ask(job, x, y, factor);
}

template <Scalar T>
Task<> Pencil<T>::apply_a(Vectors<T> x, Vectors<T> y) {
    return map({RITZ_APPLY_A}, x, y, units.a);
}

template <Scalar T>
Task<> Pencil<T>::apply_b(Vectors<T> x, Vectors<T> y) {
    const Host::Job job{RITZ_APPLY_B};
    if (has_b())
        co_await map(job, x, y, units.b);
    else
        blend<T>(1, x, 0, y);
}

template <Scalar T>
Task<> Pencil<T>::apply(Metric metric, Vectors<T> x, Vectors<T> y) {
    return metric == Metric::kA ? apply_a(x, y) : apply_b(x, y);
}

template <Scalar T>
Task<Matrix<T>> Pencil<T>::apply_and_inner(int code, Vectors<T> x, Vectors<T> y, Vectors<T> v) {
    if (x.cols == 0) co_return Matrix<T>(v.cols, 0);
    const Host::Job job{code, adjoint_};
    if (is_scaled() || polynomial || units.a != 1 || units.b != 1) {
        co_await apply(code == RITZ_APPLY_A ? Metric::kA : Metric::kB, x, y);
        co_return co_await this->inner(v, y);
    }
    co_await host.ask(job, x, y, false);
    Matrix<T> products = local_inner(v, y);
    if (host.has_fault() || !is_finite<T>(products)) {
        host.inspect(y);
        products = local_inner(v, y);
    }
    co_await this->sum(products);
    co_return products;
}

template <Scalar T>
Task<> Pencil<T>::precondition(Vectors<T> x, Vectors<T> y, List<double> values) {
    if (!host.offers(RITZ_PRECONDITION)) co_return blend<T>(1, x, 0, y);
    for (double &value : values) value /= units.of_values();
    const Host::Job job{RITZ_PRECONDITION, false, 0, &values};
    co_await map(job, x, y, 1 / units.a);
}

template <Scalar T>
Task<Report> Pencil<T>::factor(Complex shift) {
    const Complex in_host =
        (adjoint_ && kIsComplex<T> ? std::conj(shift) : shift) / units.of_values();
    shift_.reset();
    Report report;
    if (host.offers(RITZ_FACTOR))
        report = co_await host.factor(in_host);
    else
        host.assume_factors(in_host);
    if (!report.singular) shift_ = shift;
    co_return report;
}

template <Scalar T>
Task<> Pencil<T>::map_at_shift(Host::Job job, Vectors<T> x, Vectors<T> y, double factor,
                               bool imaginary_part) {
    if (kIsComplex<T> || shift_.value_or(0).imag() == 0) co_return co_await map(job, x, y, factor);
    // The adjoint of the host's factors has the conjugate shift.
    if (adjoint_ && imaginary_part) factor = -factor;
    const VectorArray<ComplexOf<T>> both(x.rows, 2 * x.cols);
    copy_to_complex<T>(x, both.left(x.cols));
    co_await map(job, both.left(x.cols), both.from(x.cols), factor);
    copy_part<T>(both.from(x.cols), imaginary_part, y);
}

template <Scalar T>
Task<> Pencil<T>::solve(Vectors<T> x, Vectors<T> y, bool imaginary_part) {
    return map_at_shift({RITZ_SOLVE}, x, y, 1 / units.a, imaginary_part);
}

template <Scalar T>
Task<> Pencil<T>::shift_invert(Vectors<T> x, Vectors<T> y, bool imaginary_part) {
    return map_at_shift({kShiftInvertJob}, x, y, 1 / units.of_values(), imaginary_part);
}

template <Scalar T>
Task<bool> Pencil<T>::solve_b(Vectors<T> x, Vectors<T> y) {
    return ask({RITZ_SOLVE_B}, x, y, 1 / units.b);
}

template <Scalar T>
Task<> Pencil<T>::on_level(int job, Index level, Vectors<T> x, Vectors<T> y) {
    static const List<double>
        kNoValues;  // or a preconditioner would take the estimates for its own
    const double factor = job == RITZ_COARSE_A              ? units.a
                          : job == RITZ_COARSE_B            ? units.b
                          : job == RITZ_COARSE_PRECONDITION ? 1 / units.a
                                                            : 1;
    return map({job, false, level, &kNoValues}, x, y, factor);
}

template <Scalar T>
Task<> Pencil<T>::constrain(Vectors<T> x, Vectors<T> work) {
    if (host.offers(RITZ_PROJECT)) {
        const Host::Job job{RITZ_PROJECT};
        co_await map(job, x, work, 1);
        blend<T>(1, work, 0, x);
    }
    if (constraints.cols == 0) co_return;
    const Matrix<T> overlap = co_await this->inner(m_constraints, x);
    subtract_product<T>(constraints, overlap, x);
}

template <Scalar T>
Task<> Pencil<T>::release(Vectors<T> residuals) {
    if (constraints.cols == 0) co_return;
    const Matrix<T> forces = co_await this->inner(constraints, residuals);
    subtract_product<T>(m_constraints, forces, residuals);
}

#define RITZ_INSTANTIATE(T) template class Pencil<T>;
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
