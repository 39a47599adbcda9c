// A search on the fine level for an eigenvalue below sigma that is not among those found.
//
// Y holds a vector for each pair found. K = A - sigma B + (sigma - shift) B Y Y^H B differs from
// A - sigma B by that rank. So if K is positive definite, there is no further value below sigma,
// however inexact Y is: a pair that has been let go needs only its projection on V_H there.
//
// Conjugate gradients on a random right side decide it. While all curvatures are positive, the
// residual keeps the whole of its part along a negative direction of K, and so cannot converge.
#include "certify/certifier.hpp"
#include "methods/pase/cycle.hpp"

namespace ritzpack {

namespace {

template <Scalar T>
class Probe {
public:
    // `errors` are those of the window's values. `work` has five columns.
    Probe(const Problem<T> &problem, Vectors<T> locked, CoarseSpace<T> &coarse, Window<T> window,
          List<double> errors, Vectors<T> work)
        : problem_(problem),
          pencil_(problem.pencil),
          locked_(locked),
          coarse_(coarse),
          window_(std::move(window)),
          errors_(std::move(errors)),
          work_(work) {}

    // After Finding::kMissedValue, a vector with a negative curvature.
    Vectors<T> witness() const { return work_.columns(0, 1); }

    Task<Finding> search_below(double sigma) {
        const Vectors<T> p = witness(), r = work_.columns(1, 1), z = work_.columns(2, 1);
        pencil_.randomize(r);

        double rho = 0, target = 0;
        for (Index step = 0; step < kMostSteps; ++step) {
            const auto [plain, next] = co_await precondition(sigma, r, z);
            if (step == 0) target = kChance * kChance * plain / double(pencil_.order);
            if (!(plain >= 0)) break;
            if (next <= target) co_return Finding::kNothing;
            blend<T>(1, z, step > 0 ? next / rho : 0, p);
            rho = next;
            co_await apply(sigma, p, z);
            const List<Complex> curvature = co_await pencil_.dots(p, z);
            if (!(curvature[0].real() > 0)) co_return Finding::kMissedValue;
            blend<T>(-rho / curvature[0].real(), z, 1, r);
        }
        co_return Finding::kUndecided;
    }

private:
    // That the random side has too small a part along one given direction.
    static constexpr double kChance = 1e-4;
    static constexpr Index kMostSteps = 20'000;  // with a V-cycle, it takes a few dozen

    Task<> apply(double sigma, Vectors<T> x, Vectors<T> y) {
        const Vectors<T> bx = work_.columns(3, 1), mixed = work_.columns(4, 1);
        const Vectors<T> locked = locked_;
        co_await pencil_.apply_b(x, bx);
        const Matrix<T> parts = co_await pencil_.inner(locked, bx);
        combine<T>(locked, parts, mixed);
        if (window_.released > 0) {
            co_await coarse_.along_modes(window_.released, bx, y);
            blend<T>(1, y, 1, mixed);
        }
        blend<T>(-sigma, x, sigma - window_.shift, mixed);
        co_await pencil_.apply_b(mixed, bx);
        co_await pencil_.apply_a(x, y);
        blend<T>(1, bx, 1, y);
    }

    // The host's preconditioner, and the guards for the values just above sigma, on which K is
    // small. Returns r^H z without the guards, and with them.
    Task<std::pair<double, double>> precondition(double sigma, Vectors<T> r, Vectors<T> z) {
        co_await pencil_.precondition(r, z, List<double>(1, window_.shift));
        if (!pencil_.host.offers(RITZ_PRECONDITION)) blend<T>(1 / problem_.pencil.a.soft, z, 0, z);
        const List<Complex> plain = co_await pencil_.dots(r, z);
        const Matrix<T> parts = co_await pencil_.inner(window_.x, r);
        double more = 0;
        for (Index j = 0; j < parts.rows; ++j) {
            const double gap = std::max({window_.values[j] - sigma, errors_[j],
                                         std::sqrt(kEpsilon<T>) * (sigma - window_.shift)});
            more += std::norm(widen(parts(j, 0))) / gap;
            parts(j, 0) *= narrow<T>(-1 / gap);
        }
        subtract_product<T>(window_.x, parts, z);
        co_return std::pair{plain[0].real(), plain[0].real() + more};
    }

    const Problem<T> &problem_;
    Pencil<T> &pencil_;
    Vectors<T> locked_;
    CoarseSpace<T> &coarse_;
    Window<T> window_;
    List<double> errors_;
    Vectors<T> work_;
};

}  // namespace

template <Scalar T>
Task<Certificate> Certifier<T>::by_curvature(Cycle<T> &cycle) {
    const bool resolved = co_await cycle.resolve_edge(problem_);
    if (!resolved) co_return Certificate();
    const Edge edge = edge_of(problem_, basis_);
    const double sigma =
        edge.key + (has_further_copy(problem_, basis_) ? -edge.uncertainty : edge.uncertainty);
    Probe<T> probe(problem_, basis_.locked(), cycle.coarse, cycle.window(0), cycle.errors(),
                   cycle.work());
    Certificate none;
    none.finding = co_await probe.search_below(sigma);
    co_return none.finding == Finding::kNothing ? claim(RITZ_CHECKED) : none;
}

#define RITZ_INSTANTIATE(T) template Task<Certificate> Certifier<T>::by_curvature(Cycle<T> &);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
