// ritzpack for Eigen, in C++11: from sparse matrices or a callable to values and vectors.
//
//     const auto modes = ritz::eigsh(stiffness, mass, 10, "which=smallest tol=1e-8");
//     if (!modes) std::cerr << modes.message << '\n';
//     std::cout << modes.values << '\n' << modes.vectors.col(0) << '\n';
//
// Options are "name=value" words, as for ritz_sparse_solve. Matrices may be stored by rows or by
// columns, and need libritzpack_sparse. A callable f(x, y) writes y = A x for blocks of vectors,
// and needs only libritzpack. Errors are in the result; only Eigen and the callable may throw.
#ifndef RITZPACK_EIGEN_HPP
#define RITZPACK_EIGEN_HPP

#include <Eigen/SparseCore>
#include <sstream>

#include "ritzpack.hpp"
#include "ritzpack_sparse.h"

namespace ritz {

template <class T>
using Dense = Eigen::Matrix<T, Eigen::Dynamic, Eigen::Dynamic>;
template <class T>
using Map = Eigen::Map<Dense<T>, Eigen::Unaligned, Eigen::OuterStride<>>;
template <class T>
using ConstMap = Eigen::Map<const Dense<T>, Eigen::Unaligned, Eigen::OuterStride<>>;

// A block of a request or of a result, where it lies: map(request.y) = a * map(request.x).
template <class T>
Map<T> map(Block<T> block) {
    return Map<T>(block.data, block.rows, block.columns, Eigen::OuterStride<>(block.ld));
}
template <class T>
ConstMap<T> map(Block<const T> block) {
    return ConstMap<T>(block.data, block.rows, block.columns, Eigen::OuterStride<>(block.ld));
}

// The converged pairs, most wanted first. It is true if all the wanted ones are there.
template <class Value, class Entry>
struct Result {
    int status = RITZ_OK;             // a ritz_status
    int completeness = RITZ_UNKNOWN;  // a ritz_completeness
    std::string message;
    Eigen::Matrix<Value, Eigen::Dynamic, 1> values;
    Dense<Entry> vectors, left_vectors;  // empty if there are none
    Eigen::VectorXd residuals, errors;

    explicit operator bool() const { return status == RITZ_CONVERGED; }
};

template <class T>
using RealResult = Result<typename Eigen::NumTraits<T>::Real, T>;
template <class T>
using ComplexResult = Result<typename Request<T>::Complex, typename Request<T>::Complex>;

namespace detail {

template <class Real>
void set(Real &to, double real, double) {
    to = static_cast<Real>(real);
}
template <class Real>
void set(std::complex<Real> &to, double real, double imag) {
    to = {static_cast<Real>(real), static_cast<Real>(imag)};
}

// A real problem stores a conjugate pair as the real and the imaginary part of its first.
template <class Entry, class T, class Stored>
void put_column(const Solver<T> &solver, Stored stored, std::int64_t i, Eigen::Index j,
                Dense<Entry> &to) {
    const auto column = [&](std::int64_t k) {
        const Span<const T> x = (solver.*stored)(k);
        return Eigen::Map<const Eigen::Matrix<T, Eigen::Dynamic, 1>>(x.data, x.size);
    };
    if (column(i).size() == 0) return;
    if (j == 0) to.resize(column(i).size(), solver.pairs());
    const bool is_packed = !Eigen::NumTraits<T>::IsComplex && !solver.schur_form().data;
    const double imag = is_packed ? solver.value_imag(i) : 0;
    const std::int64_t first = imag < 0 ? i - 1 : i;
    to.col(j) = column(first).template cast<Entry>();
    Entry unit;
    set(unit, 0, imag > 0 ? 1 : -1);
    if (imag != 0) to.col(j) += unit * column(first + 1).template cast<Entry>();
}

template <class Result, class T>
Result result_of(const Solver<T> &solver) {
    Result result;
    result.status = solver.status();
    result.completeness = solver.completeness();
    result.message = solver.message();
    result.values.resize(solver.pairs());
    result.residuals.resize(solver.pairs());
    result.errors.resize(solver.pairs());
    Eigen::Index j = 0;
    for (std::int64_t i = 0; i < solver.pairs(); ++i) {
        if ((solver.remarks(i) & RITZ_OUTSIDE) != 0) continue;
        set(result.values[j], solver.value(i), solver.value_imag(i));
        result.residuals[j] = solver.residual(i);
        result.errors[j] = solver.error(i);
        put_column(solver, &Solver<T>::vector, i, j, result.vectors);
        put_column(solver, &Solver<T>::left_vector, i, j++, result.left_vectors);
    }
    result.values.conservativeResize(j);
    result.residuals.conservativeResize(j);
    result.errors.conservativeResize(j);
    for (auto *block : {&result.vectors, &result.left_vectors})
        if (block->cols() > j) block->conservativeResize(Eigen::NoChange, j);
    return result;
}

using Matrix = std::unique_ptr<ritz_matrix, void (*)(ritz_matrix *)>;

template <class Derived>
Matrix copy_of(const Eigen::SparseMatrixBase<Derived> &given) {
    using T = typename Derived::Scalar;
    using Position = typename std::conditional<sizeof(typename Derived::StorageIndex) == 8,
                                               std::int64_t, std::int32_t>::type;
    Eigen::SparseMatrix<T, Eigen::RowMajor, Position> rows = given.derived();
    rows.makeCompressed();
    return {ritz_rectangle_from_csr(ScalarOf<T>::value, rows.rows(), rows.cols(),
                                    rows.outerIndexPtr(), rows.innerIndexPtr(), rows.valuePtr(),
                                    sizeof(Position) == 8 ? RITZ_INDEX64 : 0),
            ritz_matrix_destroy};
}

template <class Result, class T>
Result solve(const Matrix &a, const ritz_matrix *b, std::int64_t nev, const std::string &options) {
    return result_of<Result>(Solver<T>(ritz_sparse_solve(a.get(), b, nev, options.c_str())));
}

// `adjoint` is only for singular values.
template <class Result, class T, class Apply, class Adjoint>
Result loop(Solver<T> solver, int offers, const std::string &options, Apply &apply,
            Adjoint &adjoint) {
    solver.offer(offers);
    std::istringstream words(options);
    for (std::string word; words >> word;) {
        const std::size_t equals = word.find('=');
        solver.set(word.substr(0, equals).c_str(),
                   equals < word.size() ? word.substr(equals + 1) : "");
    }
    for (const Request<T> &request : solver) {
        const ConstMap<T> x = map(request.x);
        Map<T> y = map(request.y);
        if (request.adjoint)
            adjoint(x, y);
        else
            apply(x, y);
    }
    return result_of<Result>(solver);
}

}  // namespace detail

// ---- A Hermitian problem, A x = lambda B x. Both triangles must be stored. ----

template <class A, class T = typename A::Scalar>
RealResult<T> eigsh(const Eigen::SparseMatrixBase<A> &a, std::int64_t nev,
                    const std::string &options = "") {
    return detail::solve<RealResult<T>, T>(detail::copy_of(a), nullptr, nev,
                                           "structure=hermitian " + options);
}

template <class A, class B, class T = typename A::Scalar>
RealResult<T> eigsh(const Eigen::SparseMatrixBase<A> &a, const Eigen::SparseMatrixBase<B> &b,
                    std::int64_t nev, const std::string &options = "") {
    return detail::solve<RealResult<T>, T>(detail::copy_of(a), detail::copy_of(b).get(), nev,
                                           "structure=hermitian " + options);
}

template <class T, class Apply>
RealResult<T> eigsh(std::int64_t n, Apply apply, std::int64_t nev,
                    const std::string &options = "") {
    return detail::loop<RealResult<T>>(Solver<T>(RITZ_HERMITIAN, n, nev), RITZ_APPLY_A, options,
                                       apply, apply);
}

// ---- Any problem ----

template <class A, class T = typename A::Scalar>
ComplexResult<T> eigs(const Eigen::SparseMatrixBase<A> &a, std::int64_t nev,
                      const std::string &options = "") {
    return detail::solve<ComplexResult<T>, T>(detail::copy_of(a), nullptr, nev,
                                              "structure=general " + options);
}

template <class A, class B, class T = typename A::Scalar>
ComplexResult<T> eigs(const Eigen::SparseMatrixBase<A> &a, const Eigen::SparseMatrixBase<B> &b,
                      std::int64_t nev, const std::string &options = "") {
    return detail::solve<ComplexResult<T>, T>(detail::copy_of(a), detail::copy_of(b).get(), nev,
                                              "structure=general " + options);
}

template <class T, class Apply>
ComplexResult<T> eigs(std::int64_t n, Apply apply, std::int64_t nev,
                      const std::string &options = "") {
    return detail::loop<ComplexResult<T>>(Solver<T>(RITZ_GENERAL, n, nev), RITZ_APPLY_A, options,
                                          apply, apply);
}

// ---- Singular values. `vectors` has the right vectors. ----

template <class A, class T = typename A::Scalar>
RealResult<T> svds(const Eigen::SparseMatrixBase<A> &a, std::int64_t nev,
                   const std::string &options = "") {
    return detail::result_of<RealResult<T>>(
        Solver<T>(ritz_sparse_svd(detail::copy_of(a).get(), nev, options.c_str())));
}

template <class T, class Apply, class Adjoint>
RealResult<T> svds(std::int64_t m, std::int64_t n, Apply apply, Adjoint adjoint, std::int64_t nev,
                   const std::string &options = "") {
    return detail::loop<RealResult<T>>(Solver<T>::svd(m, n, nev), RITZ_APPLY_A | RITZ_ADJOINT,
                                       options, apply, adjoint);
}

}  // namespace ritz
#endif
