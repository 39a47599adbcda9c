// The Arnoldi factorisation OP V = V H + resid e^T, as it lies in the caller's arrays. Nothing else
// lasts from one call to the next, and nothing in it is an address.
#pragma once

#include "arpack/settings.hpp"
#include "dense/block.hpp"

namespace ritzpack::arpack {

// Where the parts of workl start, counted from 0. H is at the very start.
struct Layout {
    Index values, imaginary_parts, estimates;
    Index scratch;  // what ARPACK uses within a call: our state, and later the output of *eupd

    explicit Layout(const Settings &s)
        : values(s.ncv * (s.symmetric() ? 2 : s.ncv)),
          imaginary_parts(values + s.ncv),
          estimates(values + s.ncv * (s.family == Family::kReal ? 2 : 1)),
          scratch(estimates + s.ncv) {}
};

template <Scalar T>
struct Arrays {
    T *resid, *v;
    int *iparam, *ipntr;
    T *workd, *workl;
};

template <Scalar T>
struct Factorization : Settings, Arrays<T> {
    Layout layout;

    Factorization(const Settings &settings, const Arrays<T> &arrays)
        : Settings(settings), Arrays<T>(arrays), layout(settings) {}

    View<T> basis(Index first, Index count) const { return {this->v + first * ldv, n, count, ldv}; }
    View<T> residual() const { return {this->resid, n, 1, n}; }
    View<T> slot(Index k) const { return {this->workd + k * n, n, 1, n}; }

    // H is Hessenberg. A symmetric one is stored as its subdiagonal and then its diagonal.
    Index top_row(Index j) const { return symmetric() ? std::max<Index>(j - 1, 0) : 0; }
    T &h(Index i, Index j) const {
        return this->workl[!symmetric() ? i + j * ncv : i == j ? ncv + j : std::max(i, j)];
    }

    Matrix<T> projection(Index order) const {
        Matrix<T> dense(order, order);
        for (Index j = 0; j < order; ++j)
            for (Index i = top_row(j); i < std::min(j + 2, order); ++i) dense(i, j) = h(i, j);
        return dense;
    }

    // `dense` may have one row more than it has columns. The rest of H becomes zero.
    void set_projection(View<T> dense) const {
        std::fill_n(this->workl, layout.values, T(0));
        for (Index j = 0; j < dense.cols; ++j)
            for (Index i = symmetric() ? j : 0; i < std::min(j + 2, dense.rows); ++i)
                h(i, j) = dense(i, j);
    }

    // Writes an entry of a list of values in workl, which for a real general problem is two lists.
    void put_value(Index place, Complex value) const {
        this->workl[place] = narrow<T>(value);
        if (family == Family::kReal) this->workl[place + ncv] = narrow<T>(value.imag());
    }

    // ipntr(number) = place, which Fortran counts from 1.
    void point(int number, Index place) const { this->ipntr[number - 1] = int(place + 1); }
};

// Where the vector in resid comes from.
enum class Source : std::uint8_t {
    kStep,     // OP times the last column of V
    kRandom,   // drawn to start a new Krylov sequence
    kImage,    // OP times a start vector, which waits in the next column of V
    kPlain,    // that start vector itself
    kShifted,  // an implicit restart
    kProbe,    // OP times a combination of the finished vectors
    kLocked    // OP times one of them
};

// The smallest workl, that of ssaupd with ncv = 2, has room for exactly this. An lworkl of 32 bits
// keeps ncv within 16.
template <class Real>
struct Progress {
    Request request;  // the one that the caller is answering
    Source source;
    std::uint8_t passes;    // of Gram-Schmidt over resid
    bool wary : 1;          // even a simple value may have been missed
    bool cut_short : 1;     // the limit came before a wanted value converged
    std::uint16_t size;     // columns of V in use: the locked ones, the guards, the active ones
    std::uint16_t locked;   // converged, and no longer coupled to the rest
    std::uint16_t guards;   // unwanted, and deflated only to shorten the search for copies
    std::uint16_t counter;  // purify.cpp: the growth in a null space, then the column in hand
    std::uint32_t cycles, products, mass_products, second_passes;
    std::uint32_t patience;  // the count of products at which that search ends, or rounds to purify
    Real norm, first_norm;   // of resid: now, and before the first pass
};
static_assert(sizeof(Progress<float>) == 10 * sizeof(float));

template <Scalar T>
struct State : Factorization<T>, Progress<RealOf<T>> {
    using Saved = Progress<RealOf<T>>;

    State(const Settings &settings, const Arrays<T> &arrays)
        : Factorization<T>(settings, arrays), Saved() {}

    // Returns false if workl holds no state that this library could have left.
    bool load() {
        std::copy_n(saved_bytes(), sizeof(Saved), reinterpret_cast<char *>(progress()));
        if (this->source > Source::kLocked) return false;
        if (this->request == Request::kShifts)
            return first_active() == 0 && this->size == this->ncv &&
                   this->iparam[kShiftCount] > 0 && this->iparam[kShiftCount] < this->size;
        if (purifying())
            return this->counter < this->size && this->size == this->locked &&
                   this->size < this->ncv;
        const bool begun = this->source == Source::kStep || this->source == Source::kShifted;
        return this->size + (this->source != Source::kStep) <= this->ncv &&
               first_active() + begun <= this->size;
    }
    void save() { std::copy_n(reinterpret_cast<char *>(progress()), sizeof(Saved), saved_bytes()); }

    bool purifying() const { return this->source >= Source::kProbe; }
    Index first_active() const { return this->locked + this->guards; }

    // Two lists follow the progress. The caller's shifts and the growths share the second, as
    // shifts are asked for only while nothing is locked.
    Index locked_place() const { return this->layout.scratch + Index(sizeof(Saved) / sizeof(T)); }
    Index shift_place() const { return locked_place() + this->ncv - 1; }
    T &locked_estimate(Index i) const { return this->workl[locked_place() + i]; }
    T &growth(Index i) const { return this->workl[shift_place() + i]; }

private:
    static_assert(sizeof(Saved) % sizeof(T) == 0);
    Saved *progress() { return this; }
    char *saved_bytes() const {
        return reinterpret_cast<char *>(this->workl + this->layout.scratch);
    }
};

}  // namespace ritzpack::arpack
