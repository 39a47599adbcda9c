// The folded spectrum, OP = (B^-1 A - target)^2, whose lowest values are those nearest to the
// target (Wang and Zunger, J. Chem. Phys. 100, 1994). It needs only products, two for each step.
#pragma once

#include "problem/convergence.hpp"
#include "transform/regular.hpp"

namespace ritzpack {

template <Scalar T>
class Folded : public Transform<T> {
public:
    explicit Folded(const Problem<T> &problem)
        : problem_(problem), regular_(problem), target_(problem.settings.wanted.target.real()) {}

    Task<> apply(Vectors<T> x, Vectors<T> /*bx*/, Vectors<T> y) override {
        if (work_.cols < x.cols) work_ = problem_.pencil.vectors(x.cols);
        co_await apply_shifted(x, work_.left(x.cols), y);
        co_await regular_.apply(work_.left(x.cols), {}, y);
        blend<T>(-target_, work_.left(x.cols), 1, y);
    }
    Task<> purify(Vectors<T> /*x*/, Vectors<T> /*y*/) override { co_return; }
    int purifications() const override { return 0; }

    // Of the twins, the one that is nearer to 0, and so needs the smaller residual.
    Complex value(Complex theta) const override {
        return target_ - std::copysign(std::sqrt(std::max(theta.real(), 0.0)), target_);
    }
    Complex twin(Complex value) const override { return 2 * target_ - value; }
    Complex image(Complex value) const override { return std::norm(value - target_); }
    double stretch(Complex theta) const override {
        const double least = problem_.resolution().clearance(target_);
        return 1 / (2 * std::max(std::sqrt(std::abs(theta)), least));
    }
    bool inverts() const override { return false; }
    bool brings_out_target() const override { return true; }
    Task<> correct(Vectors<T> /*r*/, Vectors<T> y) override { co_return set_zero(y); }

    // With S = B^-1 A - target and S^2 x = d^2 x, each of S x +- d x is an eigenvector, or zero.
    Task<> separate_twins(Vectors<T> x) override {
        Pencil<T> &pencil = problem_.pencil;
        const VectorArray<T> sx = pencil.vectors(1), work = pencil.vectors(1);
        for (Index j = 0; j < x.cols; ++j) {
            co_await apply_shifted(x.column(j), sx, work);
            co_await pencil.apply(problem_.metric(), sx, work);
            const List<Complex> square = co_await pencil.dots(sx, work);
            const List<Complex> quotient = co_await pencil.dots(x.column(j), work);
            const double d = std::sqrt(std::abs(square[0]));
            if (d > problem_.resolution().clearance(target_))
                blend<T>(1, sx, std::copysign(d, quotient[0].real()), x.column(j));
        }
    }

private:
    Task<> apply_shifted(Vectors<T> x, Vectors<T> y, Vectors<T> work) {
        co_await regular_.apply(x, {}, y);
        blend<T>(-target_, x, 1, y);
        co_await problem_.pencil.constrain(y, work);
    }

    const Problem<T> &problem_;
    Regular<T> regular_;
    double target_;
    VectorArray<T> work_;
};

}  // namespace ritzpack
