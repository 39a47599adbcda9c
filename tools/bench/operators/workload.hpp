// Problems whose operator is the host's own, and its main cost. Every side gets the same functions,
// and no side is told what they cost.
#pragma once

#include <functional>

#include "../row.hpp"

namespace bench {

// y = some matrix times x, for `columns` vectors with these leading dimensions.
template <class T>
using Map = std::function<void(int columns, const T *x, long ldx, T *y, long ldy)>;

enum class End { kSmallest, kLargest, kLargestMagnitude };

template <class T>
struct Workload {
    int rows = 0;
    int nev = 0;
    End end = End::kSmallest;
    double tol = 1e-8;
    bool symmetric = true;

    Map<T> a;
    Map<T> precondition;  // optional

    // A pencil has these three too. `factor` returns the inertia of A - shift B.
    Map<T> b;
    std::function<long(double shift)> factor;
    Map<T> solve;

    // In a sequence, each problem starts from the last one's vectors. `pose` sets the operator.
    int problems = 1;
    std::function<void(int)> pose = [](int) {};
};

// `scale` multiplies the nodes along an axis, and so the rows by about its square or cube.
Workload<double> spin_chain(int nev, double scale);
Workload<float> gaussian_kernel(int nev, double scale);
Workload<double> power_law_graph(int nev, double scale);
Workload<double> time_stepper(int nev, double scale);
Workload<double> self_consistent_loop(int nev, double scale);
Workload<double> skyline_membrane(int nev, double scale);

template <class T>
struct Pairs {
    std::vector<Number> values;
    const T *vectors = nullptr;  // closed up; a conjugate pair has its real and imaginary part
    std::shared_ptr<void> storage;
};

// Each side defines these. `last` is the result of the problem before, or empty.
Pairs<float> solve(const Workload<float> &load, Pairs<float> last, const std::string &options,
                   Result &result);
Pairs<double> solve(const Workload<double> &load, Pairs<double> last, const std::string &options,
                    Result &result);

// For an operator that takes one vector at a time.
template <class Apply>
Map<double> by_columns(Apply apply) {
    return [apply](int columns, const double *x, long ldx, double *y, long ldy) {
        for (int j = 0; j < columns; ++j) apply(x + j * ldx, y + j * ldy);
    };
}

}  // namespace bench
