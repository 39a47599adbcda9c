// The converged pairs. They live outside the solver's tasks, and are consistent at every request,
// so that a solve can end at any moment and keep them.
#pragma once

#include <string>

#include "dense/block.hpp"
#include "machine/host.hpp"
#include "subspace/settings.hpp"

namespace ritzpack {

struct Pair {
    Complex value;
    double residual = 0;  // relative, as ritz_residual gives it
    double error = 0;     // |A x - value B x| / |B x|, which is how far off the value may be
    int remarks = 0;
    double condition = std::numeric_limits<double>::quiet_NaN();
};

constexpr const char *kNoMoreValues = "the pencil has no more finite eigenvalues";

struct Outcome {
    List<Pair> pairs;
    int completeness = RITZ_UNKNOWN;
    std::string method;
    std::string obstacle;  // why the solve fell short, if it did

    Index count() const { return pairs.size(); }
};

template <Scalar T>
struct Eigenpairs : Outcome {
    // Column i belongs to pair i. The columns behind those are the solver's basis, so that locking
    // a pair moves nothing.
    Matrix<T> vectors;
    Matrix<T> left_vectors;
    Matrix<T> schur_form;

    View<T> locked() const { return vectors.left(count()); }
    View<T> spare() const { return vectors.from(count()); }

    // For Hermitian problems: puts the most wanted first, and drops all but `keep`.
    void sort(const Wanted &wanted, Index keep) noexcept {
        keep = std::min(keep, count());
        const auto before = [&](const Pair &p, const Pair &q) {
            return wanted.key(p.value) < wanted.key(q.value);
        };
        for (Index j = 0; j < keep; ++j) {
            const Index best =
                std::min_element(pairs.begin() + j, pairs.end(), before) - pairs.begin();
            if (best == j) continue;
            std::swap(pairs[j], pairs[best]);
            std::swap_ranges(vectors.column(j), vectors.column(j) + vectors.rows,
                             vectors.column(best));
        }
        pairs.resize(keep);
    }

    // Of the pairs that are locked: nev, and the conjugate of the last.
    Index to_return(const Settings &settings) const {
        const Index nev = settings.nev;
        return nev >= count() ? count() : nev + (!kIsComplex<T> && pairs[nev - 1].value.imag() > 0);
    }

    // Leaves the result as the host reads it: in order, in its units, and closed up.
    void hand_over(const Settings &settings, Units units) noexcept {
        if (settings.hermitian) {
            sort(settings.wanted, settings.nev);
            rescale(locked(), std::sqrt(settings.buckling ? units.a : units.b));
        }
        pairs.resize(to_return(settings));
        if (schur_form.cols > 0) {
            schur_form.rows = count();
            schur_form.pack(count());
        }
        for (Pair &pair : pairs) pair.value /= units.of_values();
        rescale(schur_form, 1 / units.of_values());
        if (settings.vectors == "none") vectors = Matrix<T>();
        for (Matrix<T> *block : {&vectors, &left_vectors})
            if (block->cols > 0) block->pack(count());
    }

private:
    static void rescale(View<T> x, double factor) noexcept {
        for (Index j = 0; j < x.cols && factor != 1; ++j)
            for (Index i = 0; i < x.rows; ++i) x(i, j) = narrow<T>(factor * widen(x(i, j)));
    }
};

}  // namespace ritzpack
