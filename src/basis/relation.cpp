// Let E hold the errors of the relation, each over the slack that its pair has, and let g have
// entries uniform in [-1, 1]. Then |E g| is under a share d of a given column of E with a chance of
// d at most, and in s samples with one of d^s.
#include "basis/relation.hpp"

#include "basis/krylov.hpp"
#include "dense/small.hpp"

namespace ritzpack {
namespace {

// The samples of this size that show all columns of E to be shorter than 1.
double samples_needed(double size) {
    return size < 1 ? std::log(kMissOdds) / std::log(size) : kInfinity;
}

// |E g| for a fresh g
template <Scalar T>
Task<double> sample_error(Pencil<T> &pencil, Vectors<T> x, View<T> t, Vectors<T> next,
                          View<T> tails, const List<double> &slacks) {
    const VectorArray<T> z = pencil.vectors(1), error = pencil.vectors(1);
    const Matrix<T> g = pencil.random_coefficients(x.cols, 1);
    const double least = std::ranges::min(slacks);
    for (Index j = 0; j < x.cols; ++j) g(j, 0) *= narrow<T>(least / slacks[j]);
    combine<T>(x, g, z);
    co_await pencil.apply_a(z, error);
    subtract_product<T>(x, product<T>(t, g), error);
    if (next.cols > 0) subtract_product<T>(next, product<T>(tails, g), error);
    const List<double> length = co_await pencil.norms(error);
    co_return length[0] / least;
}

}  // namespace

template <Scalar T>
Task<List<TestedPair>> verify_together(const Problem<T> &problem, Vectors<T> x,
                                       const List<Complex> &values, Vectors<T> next, View<T> tails,
                                       Index budget) {
    const List<double> residuals = tail_lengths(tails, values);
    const double stiffness = problem.pencil.a.hard;
    List<double> slacks;
    double size = 0;                    // of a sample, at the least
    double absolute = 0, relative = 0;  // of E, if every column had that error at 1
    for (Index j = 0; j < x.cols; ++j) {
        slacks.push_back((problem.resolution().asked(values[j]) - residuals[j]) / 2);
        if (!(slacks[j] > 0)) co_return List<TestedPair>();
        const double least =
            (kEpsilon<T> + problem.settings.noise) * std::max(stiffness, std::abs(values[j]));
        size = std::hypot(size, least / slacks[j]);
        absolute = std::hypot(absolute, 1 / slacks[j]);
        relative = std::hypot(relative, std::abs(values[j]) / slacks[j]);
    }
    if (slacks.empty()) co_return List<TestedPair>();
    const Matrix<T> t = block_diagonal<T>(values);

    for (Index samples = 0; samples == 0 || double(samples) < samples_needed(size); ++samples) {
        if (samples_needed(size) > double(budget - 1)) co_return List<TestedPair>();
        const double latest = co_await sample_error<T>(problem.pencil, x, t, next, tails, slacks);
        size = samples == 0 ? latest : std::max(size, latest);
    }

    // Rounding is either the same in every column, or in proportion to the value, so the larger is
    // taken. An entry of g has the mean square 1 / 3.
    List<TestedPair> tested;
    for (Index j = 0; j < x.cols; ++j) {
        const double share =
            std::max(1 / absolute, relative > 0 ? std::abs(values[j]) / relative : 0);
        const double error = std::hypot(residuals[j], std::sqrt(3.0) * size * share);
        tested.push_back({{values[j], error / std::abs(values[j]), error}, true});
    }
    co_return tested;
}

#define RITZ_INSTANTIATE(T)                          \
    template Task<List<TestedPair>> verify_together( \
        const Problem<T> &, Vectors<T>, const List<Complex> &, Vectors<T>, View<T>, Index);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
