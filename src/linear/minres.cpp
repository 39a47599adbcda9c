// Preconditioned MINRES (Paige and Saunders, SINUM 12, 1975) on a block, column by column.
// Memory: six blocks.
#include "linear/system.hpp"

namespace ritzpack {
namespace {

// The QR factorisation of one column's tridiagonal Lanczos matrix, by plane rotations.
struct Rotations {
    double cosine[2] = {1, 1};  // the last, and the one before
    double sine[2] = {0, 0};
    double residual = 0;

    // The new column of R, from the diagonal upwards, and the step along the new direction.
    double diagonal = 0;
    double above[2] = {0, 0};
    double step = 0;

    void add_column(double upper, double middle, double lower) {
        above[1] = sine[1] * upper;
        above[0] = cosine[0] * cosine[1] * upper + sine[0] * middle;
        const double pivot = cosine[0] * middle - sine[0] * cosine[1] * upper;
        diagonal = std::hypot(pivot, lower);
        cosine[1] = std::exchange(cosine[0], diagonal > 0 ? pivot / diagonal : 1);
        sine[1] = std::exchange(sine[0], diagonal > 0 ? lower / diagonal : 0);
        step = cosine[0] * residual;
        residual *= -sine[0];
    }
};

double inverse(double number) { return number > 0 ? 1 / number : 0; }

// f(j) for each column
template <class Function>
List<Complex> each(Index columns, Function f) {
    List<Complex> numbers;
    for (Index j = 0; j < columns; ++j) numbers.push_back(f(j));
    return numbers;
}

}  // namespace

template <Scalar T>
Task<> minres(const ShiftedSystem<T> &system, Vectors<T> r, Vectors<T> x, double reduction,
              Index steps) {
    Pencil<T> &pencil = system.problem.pencil;
    const Index width = r.cols;
    const VectorArray<T> storage = pencil.vectors(6 * width);
    const auto block = [&](Index k) { return storage.columns(k * width, width); };
    Vectors<T> r_before = block(0);
    Vectors<T> d = block(1);
    Vectors<T> d_before = block(2);
    const Vectors<T> z = block(3);
    const Vectors<T> y = block(4);
    const Vectors<T> work = block(5);
    set_zero(storage.left(3 * width));
    const List<Complex> ones(width, 1);

    List<double> beta = co_await system.precondition(r, z, work);
    List<Rotations> qr(width);
    for (Index j = 0; j < width; ++j) qr[j].residual = beta[j] = std::sqrt(beta[j]);
    const List<double> first = beta;

    for (Index step = 0; step < steps; ++step) {
        // The Lanczos recurrence for the preconditioned matrix, on r and z = K^-1 r.
        const List<Complex> shrink = each(width, [&](Index j) { return inverse(beta[j]); });
        scale(shrink, r);
        scale(shrink, z);
        co_await system.apply(z, y, work);
        const List<Complex> alpha = co_await pencil.dots(z, y);
        blend(ones, y, each(width, [&](Index j) { return -beta[j]; }), r_before);
        blend(each(width, [&](Index j) { return -alpha[j].real(); }), r, ones, r_before);
        std::swap(r, r_before);
        const List<double> squares = co_await system.precondition(r, y, work);

        bool done = true;
        for (Index j = 0; j < width; ++j) {
            qr[j].add_column(step > 0 ? beta[j] : 0, alpha[j].real(), std::sqrt(squares[j]));
            beta[j] = std::abs(qr[j].residual) > kEpsilon<T> * first[j] ? std::sqrt(squares[j]) : 0;
            done &= std::abs(qr[j].residual) <= reduction * first[j];
        }
        const List<Complex> pivots = each(width, [&](Index j) { return inverse(qr[j].diagonal); });
        blend(pivots, z, each(width, [&](Index j) { return -qr[j].above[1] * pivots[j]; }),
              d_before);
        blend(each(width, [&](Index j) { return -qr[j].above[0] * pivots[j]; }), d, ones, d_before);
        std::swap(d, d_before);
        // The first step is nil if the first direction has no curvature, so that one is kept whole.
        const bool only = step == 0 && (done || steps == 1);
        blend(only ? ones : each(width, [&](Index j) { return qr[j].step; }), only ? z : d,
              List<Complex>(width, step > 0), x);
        if (done) break;
        blend<T>(1, y, 0, z);
    }
}

#define RITZ_INSTANTIATE(T) \
    template Task<> minres(const ShiftedSystem<T> &, Vectors<T>, Vectors<T>, double, Index);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
