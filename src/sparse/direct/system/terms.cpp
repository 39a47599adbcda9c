#include "sparse/direct/system/terms.hpp"

#include "sparse/matrix/base/random.hpp"

namespace ritzpack::sparse {
namespace {

// For a real x, M x is then the conjugate of M^H x, in each row to the rounding of its terms.
template <Scalar T>
bool is_symmetric_in_products(const Matrix<T> &matrix) {
    const Index n = matrix.rows();
    const std::vector<T> x = random_vector<T>(n, 1, matrix.parts().first());
    std::vector<T> plain(x.size()), adjoint(x.size());
    matrix.multiply({x.data(), n, 1, n}, {plain.data(), n, 1, n}, false);
    matrix.multiply({x.data(), n, 1, n}, {adjoint.data(), n, 1, n}, true);
    const RowSummary<T> rows = matrix.summary();
    const double rounding = kMirrorRoundings * double(std::numeric_limits<Real<T>>::epsilon());
    bool agree = true;
    for (std::size_t i = 0; i < x.size(); ++i)
        agree &= modulus(plain[i] - conjugate(adjoint[i])) <=
                 rounding * (modulus(rows.diagonal[i]) + rows.rest[i]);
    return matrix.group().all(agree);
}

}  // namespace

template <Scalar T>
Terms<T>::Terms(MatrixPointer<T> a, MatrixPointer<T> b)
    : matrices_{std::move(a), std::move(b)}, sign_(-1) {}

template <Scalar T>
Terms<T>::Terms(std::vector<MatrixPointer<T>> coefficients)
    : matrices_(std::move(coefficients)), sign_(1) {}

template <Scalar T>
std::shared_ptr<const Csr<T>> Terms<T>::assembled(Index k) const {
    return (*this)[k] ? (*this)[k]->assembled()
                      : std::make_shared<const Csr<T>>(identity_rows<T>(first().parts()));
}

template <Scalar T>
std::complex<double> Terms<T>::weight(Index k, std::complex<double> shift) const {
    std::complex<double> power = 1;
    while (k-- > 0) power *= sign_ * shift;
    return power;
}

template <Scalar T>
bool Terms<T>::are_hermitian() const {
    return std::ranges::all_of(matrices_,
                               [](const auto &one) { return !one || one->is_hermitian(); });
}

template <Scalar T>
bool Terms<T>::are_symmetric() const {
    if (!is_complex<T>) return are_hermitian();
    if (!are_symmetric_)
        are_symmetric_ = std::ranges::all_of(
            matrices_, [](const auto &one) { return !one || is_symmetric_in_products(*one); });
    return *are_symmetric_;
}

#define INSTANTIATE(T) template class Terms<T>;
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
