// The check inside the spectrum, for a host without factors: Lanczos with shift-invert, whose
// systems preconditioned MINRES solves. Memory: B times the locked vectors, and ten vectors.
#include "certify/certifier.hpp"
#include "linear/system.hpp"
#include "methods/lanczos.hpp"

namespace ritzpack {
namespace {

struct UnsolvedSystem : std::exception {};

// OP = (A - shift B)^-1 B beside the vectors that are locked now, which may lie on the shift.
template <Scalar T>
class IteratedInverse : public Transform<T> {
public:
    IteratedInverse(const Problem<T> &problem, Vectors<T> locked, double shift)
        : pencil_(problem.pencil),
          shift_(shift),
          b_locked_(pencil_.vectors(locked.cols)),
          system_{problem, List<double>(1, shift), 1, locked, b_locked_},
          work_(pencil_.vectors(4)) {}

    Task<> begin() { return pencil_.apply_b(system_.q, b_locked_); }

    Task<> apply(Vectors<T> x, Vectors<T> /*bx*/, Vectors<T> y) override {
        for (Index j = 0; j < x.cols; ++j) {
            co_await pencil_.apply_b(x.column(j), work_.left(1));
            co_await solve(y.column(j));
        }
    }
    Task<> correct(Vectors<T> r, Vectors<T> y) override {
        for (Index j = 0; j < r.cols; ++j) {
            copy(r.column(j), work_.left(1));
            co_await solve(y.column(j));
        }
    }
    Task<> purify(Vectors<T> x, Vectors<T> y) override { return apply(x, Vectors<T>(), y); }
    int purifications() const override { return pencil_.b_is_regular() ? 0 : 1; }

    Complex value(Complex theta) const override {
        return theta == 0.0 ? kInfinity : shift_ + 1.0 / theta;
    }
    Complex image(Complex value) const override {
        return value == shift_ ? kInfinity : 1.0 / (value - shift_);
    }
    double stretch(Complex theta) const override {
        return theta == 0.0 ? kInfinity : 1 / std::norm(theta);
    }
    bool inverts() const override { return true; }

private:
    static constexpr double kLeastShare = 1e-5;  // of an entry: the Krylov check sees this much
    static constexpr double kMargin = 0.1;       // MINRES has another norm, so it must do better
    static constexpr double kMostLeft = 1e-3;    // of the right side, whatever the rounding
    static constexpr Index kMostSteps = 20'000;
    static constexpr int kRounds = 4;  // of iterative refinement

    // The right side is the first work vector. A preconditioner's norm is blind to what it shrinks,
    // so the true residual decides, in the plain norm.
    Task<> solve(Vectors<T> y) {
        const Vectors<T> side = work_.column(0), r = work_.column(1), change = work_.column(2),
                         scratch = work_.column(3);
        co_await system_.restrict(side);
        const List<double> first = co_await pencil_.norms(side);
        set_zero(y);
        if (first[0] == 0) co_return;
        const double reduction = kLeastShare / std::sqrt(double(pencil_.order));
        copy(side, r);
        double length = first[0];
        for (int round = 0; round < kRounds; ++round) {
            rescale(1 / length, r);
            co_await minres(system_, r, change, kMargin * reduction, kMostSteps);
            blend<T>(length, change, 1, y);
            pencil_.flip_signs(y, change);  // its product has the size of the terms in that of y
            co_await system_.apply(change, r, scratch);
            const List<double> terms = co_await pencil_.norms(r);
            co_await system_.apply(y, r, scratch);
            blend<T>(1, side, -1, r);
            const List<double> left = co_await pencil_.norms(r);
            const double rounding = Resolution::kRoundings * kEpsilon<T> * terms[0];
            if (left[0] <= std::max(reduction * first[0], std::min(rounding, kMostLeft * first[0])))
                co_return;
            if (!(left[0] < length)) break;
            length = left[0];
        }
        throw UnsolvedSystem();
    }

    Pencil<T> &pencil_;
    double shift_;
    VectorArray<T> b_locked_;
    ShiftedSystem<T> system_;
    VectorArray<T> work_;
};

}  // namespace

template <Scalar T>
Task<Certificate> Certifier<T>::by_iterated_inverse() {
    const Settings &settings = problem_.settings;
    const Edge edge = edge_of(problem_, basis_);
    if (edge.key <= edge.uncertainty) co_return claim(RITZ_CHECKED);  // nothing can be nearer

    const SearchFunction search = [&](Goal goal) -> Task<Search> {
        constexpr double kAside = 0.03;  // of the radius: targets are often eigenvalues
        if (basis_.count() > settings.nev + 1) goal.seeds = 0;
        basis_.sort(settings.wanted, settings.nev + 1);
        const double shift = settings.wanted.target.real() + kAside * edge_of(problem_, basis_).key;
        IteratedInverse<T> inverse(problem_, basis_.locked(), shift);
        co_await inverse.begin();
        co_return co_await lanczos(problem_, basis_, inverse, goal);
    };
    try {
        co_return co_await by_search(search);
    } catch (const UnsolvedSystem &) {
        co_return Certificate();
    }
}

#define RITZ_INSTANTIATE(T) template Task<Certificate> Certifier<T>::by_iterated_inverse();
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
