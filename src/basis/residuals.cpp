#include "basis/residuals.hpp"

#include "basis/orthonormalize.hpp"
#include "vectors/kernels.hpp"

namespace ritzpack {

template <Scalar T>
Task<> Residuals<T>::measure(const Problem<T> &problem, const SearchSpace<T> &space, Index count) {
    Pencil<T> &pencil = problem.pencil;
    if (storage_.cols < count) storage_ = pencil.vectors(count);
    r_ = storage_.left(count);
    co_await space.apply_b(r_);
    List<double> host_masses;
    if (pencil.is_scaled()) host_masses = co_await pencil.host_norms(Kind::kForce, r_);

    List<double> values;
    for (Index j = 0; j < count; ++j) values.push_back(space.value(j));
    Squares squares = local_residuals(space.av().left(count), values, r_);
    if (problem.pencil.constraints.cols > 0) {
        co_await problem.pencil.release(r_);
        squares.after = local_dots(r_, r_);
    }
    co_await pencil.sum(squares.after, squares.before);
    lengths_.resize(count);
    errors.resize(count);
    for (Index j = 0; j < count; ++j) {
        lengths_[j] = std::sqrt(squares.after[j].real());
        errors[j] = lengths_[j] / std::sqrt(squares.before[j].real());
    }
    if (!pencil.is_scaled()) co_return;

    // The tolerance must hold in the host's rows too.
    const List<double> lengths = co_await pencil.host_norms(Kind::kForce, r_);
    for (Index j = 0; j < count; ++j) errors[j] = std::max(errors[j], lengths[j] / host_masses[j]);
}

template <Scalar T>
void Residuals<T>::shed(Index count) {
    r_ = r_.from(count);
    errors.erase(errors.begin(), errors.begin() + count);
    lengths_.erase(lengths_.begin(), lengths_.begin() + count);
}

template <Scalar T>
Vectors<T> Residuals<T>::take(const List<Index> &chosen) {
    const Vectors<T> taken = r_.columns(chosen[0], chosen.size());
    for (Index j = 0; j < taken.cols; ++j) {
        const double length = lengths_[chosen[j]];
        blend<T>(length > 0 ? 1 / length : 0, r_.columns(chosen[j], 1), 0, taken.columns(j, 1));
    }
    return taken;
}

#define RITZ_INSTANTIATE(T) template class Residuals<T>;
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
