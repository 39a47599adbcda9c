// The products and solves of a companion pencil, from those of its polynomial.
#include "problem/polynomial.hpp"

namespace ritzpack {
namespace {

template <Scalar T, Scalar U>
class Companion {
public:
    Companion(Space<T> &space, const Polynomial &polynomial, bool adjoint, Index columns)
        : host_(space.host),
          p_(polynomial),
          adjoint_(adjoint),
          last_(polynomial.degree - 1),
          rows_(space.rows / space.blocks),
          image_(space.host_vectors(columns)) {}

    Task<> apply_a(Vectors<U> x, Vectors<U> y) {
        set_zero(block(y, adjoint_ ? 0 : last_));
        for (Index k = 0; k < last_; ++k)
            blend<U>(p_.gamma, block(x, k + !adjoint_), 0, block(y, k + adjoint_));
        for (Index k = 0; k <= last_; ++k)
            co_await add_product(k, -1, block(x, adjoint_ ? last_ : k),
                                 block(y, adjoint_ ? k : last_));
    }

    Task<> apply_b(Vectors<U> x, Vectors<U> y) {
        copy(x.band(0, last_ * rows_), y.band(0, last_ * rows_));
        set_zero(block(y, last_));
        co_await add_product(p_.degree, 1 / p_.gamma, block(x, last_), block(y, last_));
    }

    Task<bool> solve_b(Vectors<U> x, Vectors<U> y) {
        const Host::Job job{RITZ_SOLVE_B, adjoint_};
        if (p_.sizes.back() == 0) co_return false;
        if (!co_await host_.ask(job, block(x, last_), block(y, last_))) co_return false;
        copy(x.band(0, last_ * rows_), y.band(0, last_ * rows_));
        blend<U>(p_.gamma / p_.weights.back(), block(y, last_), 0, block(y, last_));
        co_return true;
    }

    // The identity rows give y_k = mu^k y_0 + g_k, with g_0 = 0 and g_k+1 = mu g_k + x_k / gamma.
    // Then the last row is an equation with P(shift) for y_0. If the right side is B x, its last
    // block joins g_d, which saves a product.
    Task<> solve(Vectors<U> x, Vectors<U> y, bool times_b) {
        const Complex mu = host_.shift() / p_.gamma;
        const VectorArray<U> side(rows_, x.cols);
        blend<U>(times_b ? 0 : 1, block(x, last_), 0, side);
        for (Index k = 1; k <= p_.degree; ++k) {
            const Vectors<U> g = block(y, k % p_.degree);  // y_0 lends g_d its room
            const bool is_fed = k < p_.degree || times_b;
            if (!is_fed && (k == 1 || mu == 0.0)) break;
            blend<U>(is_fed ? 1 / p_.gamma : 0, block(x, k - 1), 0, g);
            if (k > 1) blend<U>(mu, block(y, k - 1), 1, g);
            co_await add_product(k, 1, g, side, k == 1);
        }
        co_await solve_polynomial(side, block(y, 0));
        Complex power = 1;
        for (Index k = 1; k <= last_; ++k) blend<U>(power *= mu, block(y, 0), 1, block(y, k));
    }

    // The equations, weighted with the powers of conj(mu), add up to one with P(shift)^H for the
    // last block. The others follow from it, one by one.
    Task<> solve_adjoint(Vectors<U> x, Vectors<U> y) {
        const Complex mu = std::conj(host_.shift()) / p_.gamma;
        const VectorArray<U> side(rows_, x.cols);
        for (Index k = last_; k >= 0; --k) blend<U>(1, block(x, k), k == last_ ? 0 : mu, side);
        const Vectors<U> left = block(y, last_);
        co_await solve_polynomial(side, left);
        for (Index k = last_; k > 0; --k) {
            const Vectors<U> next = block(y, k - 1);
            blend<U>(1 / p_.gamma, block(x, k), 0, next);
            co_await add_product(k, 1 / p_.gamma, left, next);
            if (k < last_) blend<U>(mu, block(y, k), 1, next);
            if (k == last_ && mu != 0.0) co_await add_product(k + 1, mu / p_.gamma, left, next);
        }
    }

private:
    Vectors<U> block(Vectors<U> z, Index k) const { return z.block(k, p_.degree); }

    // y = -(delta P(shift))^-1 x
    Task<> solve_polynomial(Vectors<U> x, Vectors<U> y) {
        const Host::Job job{RITZ_SOLVE, adjoint_};
        co_await host_.ask(job, x, y);
        blend<U>(-1 / p_.weights[0], y, 0, y);
    }

    // sum += factor W_k x. A real host multiplies the two parts of a complex x in turn.
    Task<> add_product(Index k, Complex factor, Vectors<U> x, Vectors<U> sum,
                       [[maybe_unused]] bool is_real = false) {
        if (p_.sizes[k] == 0) co_return;
        const Host::Job job = p_.product(k, adjoint_);
        if constexpr (std::is_same_v<T, U>) {
            co_await host_.ask(job, x, Vectors<T>(image_));
            blend<T>(factor * p_.weights[k], image_, 1, sum);
        } else {
            const VectorArray<T> part(rows_, x.cols);
            const VectorArray<U> term(rows_, x.cols);
            for (int imaginary = 0; imaginary <= int(!is_real); ++imaginary) {
                copy_part<T>(x, imaginary == 1, part);
                co_await host_.ask(job, Vectors<T>(part), Vectors<T>(image_));
                copy_to_complex<T>(image_, term);
                blend<U>(factor * p_.weights[k] * Complex(1 - imaginary, imaginary), term, 1, sum);
            }
        }
    }

    Host &host_;
    const Polynomial &p_;
    bool adjoint_;
    Index last_;  // block
    Index rows_;  // of a block
    VectorArray<T> image_;
};

}  // namespace

template <Scalar T, Scalar U>
Task<bool> ask_companion(Space<T> &space, const Polynomial &polynomial, Host::Job job, Vectors<U> x,
                         Vectors<U> y) {
    Companion<T, U> companion(space, polynomial, job.adjoint, x.cols);
    if constexpr (std::is_same_v<T, U>) {
        if (job.code == RITZ_APPLY_A) co_await companion.apply_a(x, y);
        if (job.code == RITZ_APPLY_B) co_await companion.apply_b(x, y);
        if (job.code == RITZ_SOLVE_B) co_return co_await companion.solve_b(x, y);
    }
    if ((job.code & RITZ_SOLVE) == 0) co_return true;
    if (job.adjoint)
        co_await companion.solve_adjoint(x, y);
    else
        co_await companion.solve(x, y, job.code == kShiftInvertJob);
    co_return true;
}

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types
#define RITZ_COMPANION(T, U)                                                                 \
    template Task<bool> ask_companion(Space<T> &, const Polynomial &, Host::Job, Vectors<U>, \
                                      Vectors<U>);
// NOLINTEND(bugprone-macro-parentheses)
#define RITZ_INSTANTIATE(T) RITZ_COMPANION(T, T)
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)
RITZ_COMPANION(float, std::complex<float>)
RITZ_COMPANION(double, Complex)

}  // namespace ritzpack
