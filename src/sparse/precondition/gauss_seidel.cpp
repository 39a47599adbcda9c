#include "sparse/precondition/gauss_seidel.hpp"

#include "sparse/matrix/base/random.hpp"
#include "sparse/matrix/csr/by_rows.hpp"
#include "sparse/precondition/preconditioner.hpp"

namespace ritzpack::sparse {
namespace {

// The share of the entries that may couple different parts. Beyond it, as with unknowns numbered
// at random, the sweeps lose more than the threads gain.
constexpr double kMostCut = 0.1;

// Rows whose product with U waits in the cache for their forward sweep.
constexpr Index kFusedRows = 128;

Index boundary(Index rows, Index part, Index parts) { return rows * part / parts; }

// Calls visit(row, column, value) for each entry that couples two parts. No row is empty.
template <Scalar T, class Visit>
void for_cut_entries(const Csr<T> &matrix, Index parts, Visit visit) {
    for (Index part = 0; parts > 1 && part < parts; ++part) {
        const Index begin = boundary(matrix.rows, part, parts);
        const Index end = boundary(matrix.rows, part + 1, parts);
        for (Index i = begin; i < end; ++i) {
            const Index first = at(matrix.starts, i), last = at(matrix.starts, i + 1) - 1;
            if (at(matrix.indices, first) >= begin && at(matrix.indices, last) < end) continue;
            for_row(matrix, i, [&](Row j, T value) {
                if (j < begin || j >= end) visit(i, j, value);
            });
        }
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
template <Scalar K>
GaussSeidel<T>::GaussSeidel(const Csr<K> &matrix, Index parts) {
    const Index n = matrix.rows;
    for (const double diagonal : real_diagonal(matrix)) {
        if (!(diagonal > 0))
            throw NotDefinite("a coarse level has a diagonal entry that is not positive");
        scale_.push_back(1 / std::sqrt(diagonal));
    }
    parts = affordable_parts(matrix, parts);
    std::vector<double> damping(scale_.size(), 1);
    for_cut_entries(matrix, parts, [&](Index i, Row j, K value) {
        at(damping, i) += modulus(value) * at(scale_, i) * at(scale_, j) / 2;
    });
    for (Index i = 0; i < n; ++i) at(scale_, i) /= std::sqrt(at(damping, i));

    const auto scaled = [&](Index i, Row j, K value) {
        return T(at(scale_, i) * Wide<K>(value) * at(scale_, j));
    };
    outer_ = collect<T>(n, n, [&](auto add) {
        for_cut_entries(matrix, parts,
                        [&](Index i, Row j, K value) { add(i, j, scaled(i, j, value)); });
        for (Index i = 0; i < n; ++i)
            if (at(damping, i) > 1) add(i, i, T(Real<T>(1 / at(damping, i) - 1)));
    });
    for (Index part = 0; part < parts; ++part) {
        Part &own =
            parts_.emplace_back(Part{boundary(n, part, parts), boundary(n, part + 1, parts), {}});
        for (Index i = own.begin; i < own.end; ++i) {
            if (at(outer_.starts, i) == at(outer_.starts, i + 1)) continue;
            if (own.border.empty() || own.border.back().end < i) own.border.push_back({i, i});
            ++own.border.back().end;
        }
    }
    for (Csr<T> *triangle : {&lower_, &upper_})
        *triangle = counted_rows<T>(n, n, matrix.entries(), [&](Index i, auto add) {
            const Part &part = *std::ranges::upper_bound(parts_, i, {}, &Part::end);
            const Index begin = triangle == &lower_ ? part.begin : i + 1;
            const Index end = triangle == &lower_ ? i : part.end;
            for_row(matrix, i, [&](Row j, K value) {
                if (begin <= j && j < end && value != K(0)) add(j, scaled(i, j, value));
            });
        });
    require_stable(matrix);
}

// On a strongly indefinite matrix a sweep grows exponentially, and its result has negative energy.
template <Scalar T>
template <Scalar K>
void GaussSeidel<T>::require_stable(const Csr<K> &matrix) const {
    std::vector<K> z = random_vector<K>(matrix.rows, 1);
    const Block<K> block = block_in(z, matrix.rows, 1);
    const std::vector<double> ones(z.size(), 1);
    Panel<T> panel;
    panel.shape(matrix.rows, 1);
    panel.template load<K>(block, Rescaling(ones));
    symmetric(panel);
    panel.store(block, Rescaling(scale_));
    const double energy = real_dot(z, times_vector(matrix, z));
    if (matrix.rows > 0 && !(energy > 0 && std::isfinite(energy)))
        throw NotDefinite("Gauss-Seidel sweeps diverge on it");
}

template <Scalar T>
template <class Act>
void GaussSeidel<T>::for_parts(Act act) const {
    for_each_share(std::ssize(parts_), [&](Index part) { act(at(parts_, part)); });
}

template <Scalar T>
void GaussSeidel<T>::symmetric(Panel<T> &x) const {
    for_parts([&](const Part &part) {
        x.subtract({&x}, lower_, x, {part.begin, part.end});
        x.subtract({&x}, upper_, x, {part.begin, part.end, true});
    });
}

// (I + L) t = x and (I + U) u = t leave r = x - t - (L + O) u.
template <Scalar T>
void GaussSeidel<T>::presmooth(const Panel<T> &x, Panel<T> &u, Panel<T> &r) const {
    for_parts([&](const Part &part) {
        r.subtract({&x}, lower_, r, {part.begin, part.end});
        u.subtract({&r}, upper_, u, {part.begin, part.end, true});
    });
    for_parts([&](const Part &part) {
        r.subtract({&x, &r, -1}, lower_, u, {part.begin, part.end});
        for (const Sweep rows : part.border) r.subtract({&r}, outer_, u, rows);
    });
}

// With w = -U u: (I + L) t = x - O u + w, and then (I + U) u = t - w.
template <Scalar T>
void GaussSeidel<T>::postsmooth(Panel<T> &x, Panel<T> &u, Panel<T> &work) const {
    for_parts([&](const Part &part) {
        for (const Sweep rows : part.border) x.subtract({&x}, outer_, u, rows);
    });
    for_parts([&](const Part &part) {
        for (Index i = part.begin; i < part.end; i += kFusedRows) {
            const Sweep rows{i, std::min(part.end, i + kFusedRows)};
            work.subtract({}, upper_, u, rows);
            u.subtract({&x, &work}, lower_, u, rows);
        }
        u.subtract({&u, &work, -1}, upper_, u, {part.begin, part.end, true});
    });
}

template <Scalar T>
void GaussSeidel<T>::subtract_product(Panel<T> &x, const Panel<T> &u) const {
    for_parts([&](const Part &part) {
        x.subtract({&x, &u, -1}, lower_, u, {part.begin, part.end});
        x.subtract({&x}, upper_, u, {part.begin, part.end});
        for (const Sweep rows : part.border) x.subtract({&x}, outer_, u, rows);
    });
}

#define INSTANTIATE(T)             \
    template class GaussSeidel<T>; \
    template GaussSeidel<T>::GaussSeidel(const Csr<T> &, Index);
RITZ_FOR_EACH_SCALAR(INSTANTIATE)
template GaussSeidel<float>::GaussSeidel(const Csr<double> &, Index);
template GaussSeidel<std::complex<float>>::GaussSeidel(const Csr<std::complex<double>> &, Index);

}  // namespace ritzpack::sparse
