// Buckling: K x = lambda G x, where the stiffness K is positive definite, the geometric stiffness G
// is indefinite, and lambda multiplies the load. Option "problem" says so, and the loop stays as
// ever. Here the sparse host answers the requests.
//
// A slender beam of length 1, bent by equal moments at its ends, tips over sideways. With T for
// -d^2/dx^2, the sideways deflection u and the twist phi obey
//
//     EI T^2 u = lambda T phi,    GJ T phi = lambda (T u - w T phi),
//
// where w, the Wagner length, comes of unequal flanges. So lambda^2 = EI t (GJ + w lambda) for each
// eigenvalue t of T. A negative lambda is the reversed load, which this beam bears less well.
#include <ritzpack_sparse.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <memory>
#include <ritzpack.hpp>
#include <vector>

namespace {

constexpr int kNodes = 160, kRows = 2 * kNodes, kWanted = 3;
constexpr int kDeflection = 0, kTwist = kNodes;  // where each field's unknowns begin
constexpr double h = 1.0 / (kNodes + 1), ei = 2, gj = 3, w = 0.1;

using Matrix = std::unique_ptr<ritz_matrix, decltype(&ritz_matrix_destroy)>;
using Pencil = std::unique_ptr<ritz_pencil, decltype(&ritz_pencil_destroy)>;

struct Triplets {
    std::vector<std::int32_t> rows, columns;
    std::vector<double> values;

    void add(int row, int column, double value) {
        rows.push_back(row);
        columns.push_back(column);
        values.push_back(value);
    }
    Matrix matrix() const {
        const auto count = static_cast<std::int64_t>(values.size());
        return {ritz_matrix_from_triplets(RITZ_REAL64, kRows, count, rows.data(), columns.data(),
                                          values.data(), 0),
                ritz_matrix_destroy};
    }
};

Pencil beam() {
    const auto t = [](int i, int j) { return (i == j ? 2 : -1) / (h * h); };
    Triplets k, g;
    for (int i = 0; i < kNodes; ++i)
        for (int j = std::max(i - 1, 0); j < std::min(i + 2, kNodes); ++j) {
            for (int l = std::max(j - 1, 0); l < std::min(j + 2, kNodes); ++l)
                k.add(kDeflection + i, kDeflection + l, ei * t(i, j) * t(j, l));  // adds up to T^2
            k.add(kTwist + i, kTwist + j, gj * t(i, j));
            g.add(kDeflection + i, kTwist + j, t(i, j));
            g.add(kTwist + i, kDeflection + j, t(i, j));
            g.add(kTwist + i, kTwist + j, -w * t(i, j));
        }
    return {ritz_pencil_create(k.matrix().get(), g.matrix().get()), ritz_pencil_destroy};
}

// `mode` is the number of half waves, with the sign of the load.
double exact(int mode) {
    const double p = ei * std::pow(2 / h * std::sin(mode * std::acos(-1) * h / 2), 2);
    return w * p / 2 + std::copysign(std::sqrt(w * w * p * p / 4 + gj * p), mode);
}

}  // namespace

int main() {
    const int modes[kWanted] = {-1, 1, -2};
    const Pencil pencil = beam();
    ritz::Solver<double> solver(RITZ_HERMITIAN, kRows, kWanted);
    solver.offer(RITZ_APPLY_A | RITZ_APPLY_B | RITZ_FACTOR | RITZ_SOLVE);
    solver.set("problem", "buckling").set("which", "smallest-magnitude");

    for (const auto &request : solver)
        ritz_pencil_answer(pencil.get(), solver.handle(), request.handle);

    std::puts(solver.message());
    bool right = solver.status() == RITZ_CONVERGED && solver.completeness() == RITZ_PROVED;
    for (int i = 0; i < kWanted; ++i) {
        std::printf("critical moment %10.6f  exact %10.6f\n", solver.value(i), exact(modes[i]));
        // T^2 has a condition number of 1e8, and so leaves about eight digits.
        right = right && std::abs(solver.value(i) / exact(modes[i]) - 1) < 1e-7;
    }
    return right ? 0 : 1;
}
