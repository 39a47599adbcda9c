// The regular mode, OP = B^-1 A, which finds the outside of the spectrum.
#pragma once

#include "linear/gmres.hpp"
#include "linear/mass.hpp"
#include "machine/failure.hpp"
#include "transform/transform.hpp"

namespace ritzpack {

template <Scalar T>
class Regular : public Transform<T> {
public:
    explicit Regular(const Problem<T> &problem) : problem_(problem), pencil_(problem.pencil) {}

    // The host may learn only at its first solve that B is singular.
    Task<bool> is_possible() {
        if (!pencil_.has_b()) co_return true;
        if (!pencil_.can_solve_b()) co_return false;
        const VectorArray<T> x = pencil_.vectors(2);
        pencil_.randomize(x.left(1));
        const bool solved = co_await pencil_.solve_b(x.left(1), x.from(1));
        if (!solved) pencil_.b_may_be_singular = true;
        co_return solved;
    }

    Task<> apply(Vectors<T> x, Vectors<T> /*bx*/, Vectors<T> y) override {
        if (!pencil_.has_b()) co_return co_await pencil_.apply_a(x, y);
        if (work_.cols < x.cols) work_ = pencil_.vectors(x.cols);
        co_await pencil_.apply_a(x, work_.left(x.cols));
        if (!pencil_.can_solve_b() && !problem_.settings.hermitian)
            co_return co_await solve_general_mass(problem_, work_.left(x.cols), y);
        if (!pencil_.can_solve_b()) co_return co_await solve_mass(pencil_, work_.left(x.cols), y);
        const bool solved = co_await pencil_.solve_b(work_.left(x.cols), y);
        if (!solved)
            throw Failure(RITZ_BAD_PROBLEM, "the host solved with B, then called it singular");
    }
    Task<> purify(Vectors<T> /*x*/, Vectors<T> /*y*/) override { co_return; }
    int purifications() const override { return 0; }
    Blocks fresh_blocks() const override { return {pencil_.blocks - 1, 1}; }
    bool is_a_itself() const override { return !pencil_.has_b(); }

    Complex value(Complex theta) const override { return theta; }
    Complex image(Complex value) const override { return value; }
    double stretch(Complex /*theta*/) const override { return 1; }
    bool inverts() const override { return false; }
    Task<> correct(Vectors<T> /*r*/, Vectors<T> y) override { co_return set_zero(y); }

private:
    const Problem<T> &problem_;
    Pencil<T> &pencil_;
    VectorArray<T> work_;
};

}  // namespace ritzpack
