// Spectra's side. A pencil gets shift-invert at 0.
#include <Spectra/GenEigsSolver.h>
#include <Spectra/SymEigsSolver.h>
#include <Spectra/SymGEigsShiftSolver.h>

#include <stdexcept>

#include "peer.hpp"

namespace bench {
namespace {

template <class T>
struct Operator {
    using Scalar = T;

    Eigen::Index n;
    Cost &cost;
    const Map<T> &map;

    Eigen::Index rows() const { return n; }
    Eigen::Index cols() const { return n; }
    void set_shift(T /*zero*/) {}
    void perform_op(const T *x, T *y) const {
        cost.add(1, [&] { map(1, x, n, y, n); });
    }
};

// A conjugate pair is stored as the real and imaginary part of its first vector.
template <class T, class Solver>
Pairs<T> run(Solver &&solver, Spectra::SortRule rule, const Workload<T> &load,
             const std::vector<T> &start) {
    constexpr int kRestarts = 100000;
    start.empty() ? solver.init() : solver.init(start.data());
    solver.compute(rule, kRestarts, T(load.tol));
    const auto values = solver.eigenvalues();
    auto vectors = solver.eigenvectors();
    const auto stored = std::make_shared<Eigen::Matrix<T, Eigen::Dynamic, Eigen::Dynamic>>();
    Pairs<T> pairs{{values.data(), values.data() + values.size()}, nullptr, stored};
    if constexpr (std::is_same_v<typename decltype(vectors)::Scalar, T>) {
        stored->swap(vectors);
    } else {
        *stored = vectors.real();
        for (Eigen::Index j = 0; j + 1 < values.size(); ++j)
            if (values[j].imag() != 0) {
                stored->col(j + 1) = vectors.col(j).imag();
                ++j;
            }
    }
    pairs.vectors = stored->data();
    return pairs;
}

template <class T>
Pairs<T> by_spectra(const Workload<T> &load, Pairs<T> last, Result &result) {
    using Spectra::SortRule;
    const std::vector<T> start = start_of_peer(load.rows, std::move(last));
    const int ncv = basis_of_peer(load.nev);
    Operator<T> product{load.rows, result.products, load.b ? load.b : load.a};
    if constexpr (std::is_same_v<T, double>) {  // no workload in single precision needs these
        if (load.b) {
            result.factor.add(1, [&] { load.factor(0); });
            Operator<T> inverse{load.rows, result.solve, load.solve};
            using Solver = Spectra::SymGEigsShiftSolver<Operator<T>, Operator<T>,
                                                        Spectra::GEigsMode::ShiftInvert>;
            return run(Solver(inverse, product, load.nev, ncv, 0), SortRule::LargestMagn, load,
                       start);
        }
        if (!load.symmetric)
            return run(Spectra::GenEigsSolver<Operator<T>>(product, load.nev, ncv),
                       SortRule::LargestMagn, load, start);
    }
    return run(Spectra::SymEigsSolver<Operator<T>>(product, load.nev, ncv),
               load.end == End::kSmallest ? SortRule::SmallestAlge : SortRule::LargestAlge, load,
               start);
}

}  // namespace

Pairs<float> solve(const Workload<float> &load, Pairs<float> last, const std::string & /*options*/,
                   Result &result) {
    return by_spectra(load, std::move(last), result);
}

Pairs<double> solve(const Workload<double> &load, Pairs<double> last,
                    const std::string & /*options*/, Result &result) {
    return by_spectra(load, std::move(last), result);
}

}  // namespace bench
