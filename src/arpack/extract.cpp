// *eupd: from the Schur form that the iteration has left to the caller's values and vectors. It
// reads only H, the estimates and V, and changes none of them unless z is V.
#include "arpack/routines.hpp"
#include "arpack/wanted.hpp"
#include "dense/schur.hpp"
#include "dense/small.hpp"
#include "platform/guest.hpp"
#include "vectors/tall.hpp"

namespace ritzpack::arpack {
namespace {

struct Eigenvalue {
    Complex lambda;
    double slope;  // |d lambda / d theta|
};

// A real general problem with a complex shift keeps theta, since that does not determine lambda.
Eigenvalue transform_back(const Settings &s, Complex sigma, Complex theta) {
    const bool kept = s.family == Family::kReal && (s.mode == kBuckling || sigma.imag() != 0);
    if (!s.transformed() || kept) return {theta, 1};
    if (s.mode == kShiftInvert) {
        const Complex inverse = theta.imag() == 0 ? Complex(1 / theta.real()) : 1.0 / theta;
        return {sigma + inverse, std::norm(inverse)};
    }
    const double scale = s.mode == kCayley ? 2 : 1;
    const double pole = theta.real() - 1;
    return {sigma * ((theta.real() + scale - 1) / pole), scale * std::abs(sigma) / (pole * pole)};
}

// Between two copies of a value, t holds only error. Left there, it would make their eigenvectors
// parallel.
template <Scalar T>
void separate_copies(const Settings &s, const List<Complex> &thetas, View<T> t) {
    const List<double> margins = RitzValues{s, 0, 0, 0, thetas, {}, {}}.margins();
    for (Index j = 0; j < t.cols; ++j) {
        for (Index i = 0; i < j; ++i) {
            const bool real = s.family == Family::kReal;
            if (real && i + 1 == j && t(j, i) != T(0)) continue;
            const bool mirrored = real && thetas[i].imag() * thetas[j].imag() < 0;
            const double gap = std::abs((mirrored ? std::conj(thetas[i]) : thetas[i]) - thetas[j]);
            if (gap <= margins[j] && std::abs(t(i, j)) <= margins[j]) t(i, j) = 0;
        }
    }
}

// A finished iteration leaves nothing in H beyond the converged values.
template <Scalar T>
bool ends_at(const Factorization<T> &f, Index count) {
    return f.h(count, count - 1) == T(0) && f.h(count, count) == T(0);
}

template <Scalar T>
class Extraction {
public:
    Extraction(const Factorization<T> &factorization, const Results<T> &results, Index count)
        : f_(factorization), results_(results), t_(f_.projection(count)) {
        if (!all_finite<T>(t_)) throw std::overflow_error("workl holds no Schur form");
        thetas_ = schur_values<T>(t_);
        List<Index> ranked(count);
        std::iota(ranked.begin(), ranked.end(), 0);
        const List<Index> listed = order_at_exit(f_, thetas_, ranked);
        bounds_.resize(count);
        for (Index i : ranked) {
            const auto [lambda, slope] = transform_back(f_, results.sigma, thetas_[i]);
            lambdas_.push_back(lambda);
            bounds_[i] = slope;
        }
        for (Index i : ranked) bounds_[listed[i]] *= std::abs(f_.workl[f_.layout.estimates + i]);
        // Clients rely on each of these orders.
        if (f_.symmetric() && (results.vectors || f_.transformed()))
            order_ = order_by(count, [&](Index i) { return lambdas_[i].real(); });
        else
            order_ = results.vectors ? ranked : listed;
    }

    void write_values() const {
        for (Index k = 0; k < order_.size(); ++k) {
            const Complex lambda = lambdas_[order_[k]];
            results_.values[k] = narrow<T>(lambda);
            if (f_.family == Family::kReal) results_.imaginary_parts[k] = narrow<T>(lambda.imag());
        }
    }

    // Returns the vectors' coordinates in V.
    Matrix<T> write_vectors() const {
        const View<T> v = f_.basis(0, t_.rows);
        const View<T> z{results_.z, f_.n, t_.rows, results_.ldz};
        if (!f_.symmetric() && results_.howmny == 'A') {
            const Matrix<T> t{View<T>(t_)};
            separate_copies<T>(f_, thetas_, t);
            Matrix<T> y = schur_eigenvectors<T>(t);
            combine<T>(v, y, z);
            return y;
        }
        copy(v, z);
        permute_columns(z, order_);
        return pick_columns<T>(Matrix<T>::identity(t_.rows), order_);
    }

    // What ARPACK leaves in workl for those who look: the values, their bounds, the Schur form and
    // the coordinates of the vectors.
    void write_workl(View<T> coordinates) const {
        const Index m = f_.ncv;
        const Index values = f_.layout.scratch;
        const Index bounds = values + (f_.family == Family::kReal ? 2 * m : m);
        const Index form = bounds + m;
        const Index vectors = f_.symmetric() ? form : form + m * m;
        std::fill(f_.workl + values, f_.workl + vectors + m * m, T(0));
        for (Index k = 0; k < order_.size(); ++k) {
            f_.put_value(values + k, lambdas_[order_[k]]);
            f_.workl[bounds + k] = narrow<T>(bounds_[order_[k]]);
        }
        if (!f_.symmetric()) copy<T>(t_, View<T>{f_.workl + form, t_.rows, t_.rows, m});
        copy(coordinates, View<T>{f_.workl + vectors, coordinates.rows, coordinates.cols, m});
        f_.point(f_.symmetric() ? 8 : 9, values);
        if (f_.family == Family::kReal) f_.point(10, values + m);
        f_.point(f_.symmetric() ? 9 : 11, bounds);
        if (!f_.symmetric()) f_.point(12, form);
        f_.point(f_.symmetric() ? 10 : 13, vectors);
    }

private:
    const Factorization<T> &f_;
    const Results<T> &results_;
    Matrix<T> t_;
    List<Complex> thetas_, lambdas_;
    List<double> bounds_;
    List<Index> order_;
};

}  // namespace

template <Scalar T>
int extract(const Settings &settings, const Arrays<T> &arrays, const Results<T> &results) noexcept {
    const Index count = arrays.iparam[kConverged];
    const int fault = check_extraction(settings, results, count);
    if (fault != 0 || count == 0) return fault;
    try {
        const Factorization<T> factorization(settings, arrays);
        if (!ends_at(factorization, count)) return count_mismatch(settings);
        as_guest([&] {
            const Extraction<T> extraction(factorization, results, count);
            extraction.write_values();
            extraction.write_workl(results.vectors ? extraction.write_vectors() : Matrix<T>());
        });
        return kSuccess;
    } catch (...) {
        return info_of_exception();
    }
}

#define RITZ_INSTANTIATE(T) \
    template int extract(const Settings &, const Arrays<T> &, const Results<T> &) noexcept;
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack::arpack
