#include "problem/rectangle.hpp"

#include "problem/scaling.hpp"
#include "vectors/kernels.hpp"

namespace ritzpack {

template <Scalar T>
Rectangle<T>::Rectangle(const Host &host, Index left_rows, Index right_rows,
                        const Settings &settings)
    : left_(Space<T>(host, left_rows, settings.first_left_row, ~settings.seed)),
      right_(Space<T>(host, right_rows, settings.first_row, settings.seed)) {
    left_.b = right_.b = {1, 1};
}

template <Scalar T>
Task<> Rectangle<T>::count_rows() {
    co_await left_.count_rows();
    co_await right_.count_rows();
    is_wide_ = left_.order < right_.order;
}

template <Scalar T>
void Rectangle<T>::note_value(double value) {
    if (value > norm()) left_.a = right_.a = {value, value};
}

template <Scalar T>
Task<> Rectangle<T>::survey(int steps, double noise) {
    const VectorArray<T> v = right_.vectors(2), u = left_.vectors(2);
    const Vectors<T> x = v.column(0), ax = u.column(0), y = u.column(1), ay = v.column(1);
    right_.randomize(x);
    left_.randomize(y);
    co_await multiply(false, x, ax);
    const RowSizes sizes = co_await row_sizes<T>(left_, ax);
    left_.units.a = right_.units.a = unit_for<T>(sizes.hard);
    blend<T>(right_.units.a, ax, 0, ax);
    co_await multiply(true, y, ay);

    const List<Complex> forward = co_await left_.dots(y, ax), back = co_await right_.dots(ay, x);
    const List<double> of_u = co_await left_.norms(u), of_v = co_await right_.norms(v);
    const double mismatch = std::abs(forward[0] - back[0]), size = of_u[0] + of_v[1];
    if (mismatch > std::max({1e-5, 10 * std::sqrt(kEpsilon<T>), 10 * noise}) * size)
        throw Failure(RITZ_BAD_PROBLEM, "the products with A and with its adjoint differ by about ",
                      mismatch / size, " of their size; mend the product, which must conjugate ",
                      "as well as transpose");
    note_value(std::max(of_u[0] / of_v[0], of_v[1] / of_u[1]));

    for (int step = 0; step < 2 * steps; ++step) {
        const bool adjoint = step % 2 == 0;
        Pencil<T> &from = adjoint ? left_ : right_;
        const Vectors<T> z = adjoint ? ax : x;
        const List<double> length = co_await from.norms(z);
        if (length[0] == 0) break;
        if (step > 0) note_value(length[0]);
        blend<T>(1 / length[0], z, 0, z);
        co_await multiply(adjoint, z, adjoint ? x : ax);
    }
}

template <Scalar T>
Task<> Rectangle<T>::multiply(bool adjoint, Vectors<T> x, Vectors<T> y) {
    const Host::Job job{RITZ_APPLY_A, adjoint};
    co_await right_.host.ask(job, x, y);
    if (right_.units.a != 1) blend<T>(right_.units.a, y, 0, y);
}

template <Scalar T>
Task<> Rectangle<T>::precondition(Vectors<T> x, Vectors<T> y) {
    static const List<double> kNoValues;
    if (!right_.host.offers(RITZ_PRECONDITION)) co_return copy(x, y);
    const Host::Job job{RITZ_PRECONDITION, false, 0, &kNoValues};
    co_await right_.host.ask(job, x, y);
    for (int power = 0; power < 2 && right_.units.a != 1; ++power)
        blend<T>(1 / right_.units.a, y, 0, y);
}

// Below a positive shift lie the negated singular values, and the zeros of a rectangular H.
template <Scalar T>
Task<Report> Rectangle<T>::factor(double shift) {
    shift_.reset();
    Report report = co_await right_.factor(shift);
    if (!report.singular) shift_ = shift;
    if (report.negative >= 0) report.negative -= std::max(left_.order, right_.order);
    co_return report;
}

template <Scalar T>
Task<> Rectangle<T>::invert(Flank flank, Vectors<T> x, Vectors<T> y) {
    const VectorArray<T> both(left_.rows + right_.rows, 2 * x.cols);
    const Vectors<T> p = both.left(x.cols), q = both.from(x.cols);
    const Host::Job job{RITZ_SOLVE};
    set_zero(p);
    copy(x, part(flank, p));
    for (int solves = 0; solves < 2; ++solves) {
        co_await right_.host.ask(job, p, q);
        blend<T>(inverse_scale() / right_.units.a, q, 0, p);
    }
    copy(part(flank, p), y);
}

template <Scalar T>
Task<> Rectangle<T>::solve_adjoint(Vectors<T> v, Vectors<T> u) {
    const VectorArray<T> both(left_.rows + right_.rows, 2 * v.cols);
    const Vectors<T> p = both.left(v.cols), q = both.from(v.cols);
    const Host::Job job{RITZ_SOLVE};
    set_zero(p);
    copy(v, part(Flank::kShort, p));
    co_await right_.host.ask(job, p, q);
    blend<T>(1 / right_.units.a, part(Flank::kLong, q), 0, u);
}

template <Scalar T>
double Rectangle<T>::image(double value) const {
    const auto term = [&](double pole) { return std::pow(inverse_scale() / (value - pole), 2); };
    return (term(shift_.value_or(0)) + term(-shift_.value_or(0))) / 2;
}

#define RITZ_INSTANTIATE(T) template class Rectangle<T>;
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
