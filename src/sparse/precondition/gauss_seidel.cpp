#include "sparse/precondition/gauss_seidel.hpp"

#include "sparse/precondition/preconditioner.hpp"
#include "sparse/random.hpp"

namespace ritzpack::sparse {
namespace {

// The share of the entries that may couple different parts. Beyond it, as with unknowns numbered
// at random, the sweeps lose more than the threads gain.
constexpr double kMostCut = 0.1;

Index boundary(Index rows, Index part, Index parts) { return rows * part / parts; }

// Calls visit(row, column, value) for each entry that couples two parts.
template <Scalar T, class Visit>
void for_cut_entries(const Csr<T> &matrix, Index parts, Visit visit) {
    for (Index part = 0; parts > 1 && part < parts; ++part) {
        const Index begin = boundary(matrix.rows, part, parts);
        const Index end = boundary(matrix.rows, part + 1, parts);
        for (Index i = begin; i < end; ++i)
            for_row(matrix, i, [&](Row j, T value) {
                if (j < begin || j >= end) visit(i, j, value);
            });
    }
}

template <Scalar T>
Index affordable_parts(const Csr<T> &matrix, Index parts) {
    for (; parts > 1; parts /= 2) {
        Index cut = 0;
        for_cut_entries(matrix, parts, [&](Index, Row, T) { ++cut; });
        if (double(cut) <= kMostCut * double(matrix.entries())) return parts;
    }
    return 1;
}

}  // namespace

template <Scalar T>
GaussSeidel<T>::GaussSeidel(const Csr<T> &matrix, Index parts) : scale_(real_diagonal(matrix)) {
    for (Real<T> &scale : scale_) {
        if (!(scale > 0))
            throw NotDefinite("a coarse level has a diagonal entry that is not positive");
        scale = 1 / std::sqrt(scale);
    }
    parts = affordable_parts(matrix, parts);
    Reals<T> damping(scale_.size(), 1);
    for_cut_entries(matrix, parts, [&](Index i, Row j, T value) {
        at(damping, i) += std::abs(value) * at(scale_, i) * at(scale_, j) / 2;
    });
    for (Index i = 0; i < matrix.rows; ++i) at(scale_, i) /= std::sqrt(at(damping, i));

    lower_ = upper_ = outer_ = unfilled<T>(matrix.rows, matrix.rows, 0);
    reserve(lower_, matrix.entries() / 2);
    reserve(upper_, matrix.entries() / 2);
    for (Index part = 0; part < parts; ++part)
        add_part(matrix, boundary(matrix.rows, part, parts), boundary(matrix.rows, part + 1, parts),
                 damping);
    require_stable(matrix);
}

template <Scalar T>
void GaussSeidel<T>::add_part(const Csr<T> &matrix, Index begin, Index end,
                              const Reals<T> &damping) {
    std::vector<Sweep> border;
    for (Index i = begin; i < end; ++i) {
        for_row(matrix, i, [&](Row j, T value) {
            if (j == i) return append(outer_, j, T(1 / at(damping, i) - 1));
            Csr<T> &target = j < begin || j >= end ? outer_ : j < i ? lower_ : upper_;
            append(target, j, at(scale_, i) * value * at(scale_, j));
        });
        for (Csr<T> *target : {&lower_, &upper_, &outer_}) end_row(*target);
        if (at(outer_.starts, i) == outer_.entries()) continue;
        if (border.empty() || border.back().end < i) border.push_back({i, i});
        ++border.back().end;
    }
    parts_.push_back({begin, end, std::move(border)});
}

// On a strongly indefinite matrix a sweep grows exponentially, and its result has negative energy.
template <Scalar T>
void GaussSeidel<T>::require_stable(const Csr<T> &matrix) const {
    std::vector<T> z = random_vector<T>(matrix.rows, 1);
    const Block<T> block = block_in(z, matrix.rows, 1);
    Panel<T> panel;
    panel.shape(matrix.rows, 1);
    panel.load(block, Reals<T>(z.size(), 1));
    symmetric(panel);
    panel.store(block, scale_);
    const double energy = real_dot(z, times_vector(matrix, z));
    if (matrix.rows > 0 && !(energy > 0 && std::isfinite(energy)))
        throw NotDefinite("Gauss-Seidel sweeps diverge on it");
}

template <Scalar T>
template <class Act>
void GaussSeidel<T>::for_parts(Act act) const {
    if (parts_.size() == 1) return act(parts_.front());
#pragma omp parallel for schedule(static)
    for (std::size_t part = 0; part < parts_.size(); ++part) act(parts_[part]);
}

template <Scalar T>
void GaussSeidel<T>::symmetric(Panel<T> &x) const {
    for_parts([&](const Part &part) {
        x.subtract(&x, lower_, x, {part.begin, part.end});
        x.subtract(&x, upper_, x, {part.begin, part.end, true});
    });
}

// (I + L) u = x leaves r = -(U + O) u, so the sweep and its residual read the matrix once in all.
template <Scalar T>
void GaussSeidel<T>::presmooth(const Panel<T> &x, Panel<T> &u, Panel<T> &r) const {
    for_parts([&](const Part &part) { u.subtract(&x, lower_, u, {part.begin, part.end}); });
    for_parts([&](const Part &part) {
        r.subtract(nullptr, upper_, u, {part.begin, part.end});
        for (const Sweep rows : part.border) r.subtract(&r, outer_, u, rows);
    });
}

// (I + U) y = x - (L + O) u
template <Scalar T>
void GaussSeidel<T>::postsmooth(const Panel<T> &x, const Panel<T> &u, Panel<T> &y) const {
    for_parts([&](const Part &part) {
        y.subtract(&x, lower_, u, {part.begin, part.end});
        for (const Sweep rows : part.border) y.subtract(&y, outer_, u, rows);
        y.subtract(&y, upper_, y, {part.begin, part.end, true});
    });
}

#define INSTANTIATE(T) template class GaussSeidel<T>;
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
