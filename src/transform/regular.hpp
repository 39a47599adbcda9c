// The regular mode, OP = B^-1 A, which finds the outside of the spectrum.
#pragma once

#include "linear/mass.hpp"
#include "machine/failure.hpp"
#include "transform/transform.hpp"

namespace ritzpack {

template <Scalar T>
class Regular : public Transform<T> {
public:
    explicit Regular(Problem<T> &problem) : host_(problem.host) {}

    // The host may learn only at its first solve that B is singular.
    Task<bool> is_possible() {
        if (!host_.offers(RITZ_APPLY_B)) co_return true;
        if (!host_.offers(RITZ_SOLVE_B)) co_return false;
        const Matrix<T> x = host_.vectors(2);
        host_.randomize(x.left(1));
        const bool solved = co_await host_.solve_b(x.left(1), x.from(1));
        if (!solved) host_.withdraw(RITZ_SOLVE_B);
        co_return solved;
    }

    Task<> apply(View<T> x, View<T> /*bx*/, View<T> y) override {
        if (!host_.offers(RITZ_APPLY_B)) co_return co_await host_.apply_a(x, y);
        if (work_.cols < x.cols) work_ = host_.vectors(x.cols);
        co_await host_.apply_a(x, work_.left(x.cols));
        if (!host_.offers(RITZ_SOLVE_B))
            co_return co_await solve_mass(host_, work_.left(x.cols), y);
        const bool solved = co_await host_.solve_b(work_.left(x.cols), y);
        if (!solved)
            throw Failure(RITZ_BAD_PROBLEM, "the host solved with B, then called it singular");
    }
    Task<> cleanse(View<T> /*x*/, View<T> /*y*/) override { co_return; }
    int cleansings() const override { return 0; }

    Complex value(Complex theta) const override { return theta; }
    Complex image(Complex value) const override { return value; }
    double stretch(Complex /*theta*/) const override { return 1; }
    bool inverts() const override { return false; }
    Task<> correct(View<T> /*r*/, View<T> y) override { co_return fill(y, T(0)); }

private:
    Host<T> &host_;
    Matrix<T> work_;
};

}  // namespace ritzpack
