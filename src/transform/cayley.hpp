// The Cayley transforms, which send the line midway between a pole and a zero to the unit circle,
// and the pole's side of it to the outside:
//
//     generalized   (A - pole B)^-1 (A - zero B) = I + (pole - zero) (A - pole B)^-1 B
//     modified      (A - pole B)^-1 (P A P - zero B)
//
// P keeps the unknowns that have mass. It moves the infinite eigenvalues of a flow from 1 to 0
// (Cliffe, Garratt and Spence, 1993, with beta = 0).
#pragma once

#include "dense/tall.hpp"
#include "transform/shift_invert.hpp"

namespace ritzpack {

template <Scalar T>
class Cayley : public Transform<T> {
public:
    // The pole is the shift of `inverse`.
    Cayley(Problem<T> &problem, ShiftInvert<T> &inverse) : host_(problem.host), inverse_(inverse) {}

    void place_zero(double line) { zero_ = 2 * line - std::conj(pole()); }

    Task<> modify() {
        massive_ = host_.vectors(2);
        host_.randomize(massive_.from(1));
        co_await host_.apply_b(massive_.from(1), massive_.left(1));
    }

    Task<> apply(View<T> x, View<T> bx, View<T> y) override {
        if (massive_.cols > 0) co_return co_await apply_modified(x, y);
        co_await inverse_.apply(x, bx, y);
        blend<T>(1, x, pole() - zero_, y);
    }
    Task<> cleanse(View<T> x, View<T> y) override { return inverse_.cleanse(x, y); }
    int cleansings() const override { return inverse_.cleansings(); }
    Complex image_of_infinity() const override { return massive_.cols > 0 ? 0 : 1; }

    Complex value(Complex theta) const override {
        return inverse_.value((theta - 1.0) / (pole() - zero_));
    }
    Complex image(Complex value) const override { return (value - zero_) / (value - pole()); }
    double stretch(Complex theta) const override {
        return std::abs(pole() - zero_) / std::norm(theta - 1.0);
    }
    bool inverts() const override { return true; }
    Task<> correct(View<T> r, View<T> y) override { return inverse_.correct(r, y); }

private:
    Complex pole() const { return inverse_.shift(); }

    void keep_massive(View<T> x) const {
        for (Index j = 0; j < x.cols; ++j)
            for (Index i = 0; i < x.rows; ++i)
                if (massive_(i, 0) == T(0)) x(i, j) = 0;
    }

    Task<> apply_modified(View<T> x, View<T> y) {
        if (work_.cols < x.cols) work_ = host_.vectors(x.cols);
        const View<T> right_side = work_.left(x.cols);
        copy(x, y);
        keep_massive(y);
        co_await host_.apply_a(y, right_side);
        keep_massive(right_side);
        co_await host_.apply_b(x, y);
        blend(-zero_, y, 1, right_side);
        co_await host_.solve(right_side, y);
    }

    Host<T> &host_;
    ShiftInvert<T> &inverse_;
    Complex zero_;
    Matrix<T> massive_;  // its first column is zero where B has an empty row
    Matrix<T> work_;
};

}  // namespace ritzpack
