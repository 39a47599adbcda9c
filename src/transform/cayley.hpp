// The Cayley transforms, which send the line midway between a pole and a zero to the unit circle,
// and the pole's side of it to the outside:
//
//     generalized   (A - pole B)^-1 (A - zero B) = I + (pole - zero) (A - pole B)^-1 B
//     modified      (A - pole B)^-1 (P A P - zero B)
//
// P keeps the unknowns that have mass. It moves the infinite eigenvalues of a flow from 1 to 0
// (Cliffe, Garratt and Spence, 1993, with beta = 0).
#pragma once

#include "transform/shift_invert.hpp"
#include "vectors/kernels.hpp"

namespace ritzpack {

template <Scalar T>
class Cayley : public Transform<T> {
public:
    // The pole is the shift of `inverse`.
    Cayley(const Problem<T> &problem, ShiftInvert<T> &inverse)
        : pencil_(problem.pencil), inverse_(inverse) {}

    void place_zero(double line) { zero_ = 2 * line - std::conj(pole()); }

    Task<> modify() {
        massive_ = pencil_.vectors(2);
        pencil_.randomize(massive_.from(1));
        co_await pencil_.apply_b(massive_.from(1), massive_.left(1));
    }

    Task<> apply(Vectors<T> x, Vectors<T> bx, Vectors<T> y) override {
        if (massive_.cols > 0) co_return co_await apply_modified(x, y);
        co_await inverse_.apply(x, bx, y);
        blend<T>(1, x, pole() - zero_, y);
    }
    Task<> purify(Vectors<T> x, Vectors<T> y) override { return inverse_.purify(x, y); }
    int purifications() const override { return inverse_.purifications(); }
    Blocks fresh_blocks() const override { return inverse_.fresh_blocks(); }
    Complex image_of_infinity() const override { return massive_.cols > 0 ? 0 : 1; }

    Complex value(Complex theta) const override {
        return inverse_.value((theta - 1.0) / (pole() - zero_));
    }
    Complex image(Complex value) const override { return (value - zero_) / (value - pole()); }
    double stretch(Complex theta) const override {
        return std::abs(pole() - zero_) / std::norm(theta - 1.0);
    }
    bool inverts() const override { return true; }
    Task<> correct(Vectors<T> r, Vectors<T> y) override { return inverse_.correct(r, y); }

private:
    Complex pole() const { return inverse_.shift(); }

    Task<> apply_modified(Vectors<T> x, Vectors<T> y) {
        if (work_.cols < x.cols) work_ = pencil_.vectors(x.cols);
        const Vectors<T> right_side = work_.left(x.cols);
        copy(x, y);
        mask_rows<T>(massive_, y);
        co_await pencil_.apply_a(y, right_side);
        mask_rows<T>(massive_, right_side);
        co_await pencil_.apply_b(x, y);
        blend(-zero_, y, 1, right_side);
        co_await pencil_.solve(right_side, y);
    }

    Pencil<T> &pencil_;
    ShiftInvert<T> &inverse_;
    Complex zero_;
    VectorArray<T> massive_;  // its first column is zero where B has an empty row
    VectorArray<T> work_;
};

}  // namespace ritzpack
