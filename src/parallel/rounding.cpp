#include "parallel/rounding.hpp"

#include <omp.h>

#include "dense/agreement.hpp"
#include "dense/digest.hpp"
#include "dense/schur.hpp"
#include "dense/small.hpp"
#include "vectors/instructions.hpp"

namespace ritzpack {
namespace {

constexpr Index kOrder = 34;  // LAPACK divides and conquers above 25, and blocks above 32

struct Recorder final : Agreement {
    Digest digest;
    void agree(List<std::byte> &result) override { digest.add_all(result); }
};

template <Scalar T>
void decompose_samples() {
    const Matrix<T> a(kOrder, kOrder);
    for (Index k = 0; k < kOrder * kOrder; ++k) {
        const double x = double(scramble(std::uint64_t(k)) >> 11) * 0x1p-53 + 1;
        a.data[k] = narrow<T>(Complex(std::log(x) - std::cos(x * x), std::pow(x, -x) - 0.5));
    }
    const Matrix<T> b = adjoint_product<T>(a, a);
    hermitian_spectrum<T>(product<T>(a, b));
    unitary_factor<T>(a, kOrder);
    inverse_root<T>(b, 0);
    solve_dense<T>(a, b);
    List<double> last_first(kOrder, kInfinity);
    last_first[kOrder - 2] = last_first[kOrder - 1] = 0;
    Schur<T> schur = schur_form<T>(a);
    reorder_where_possible(schur, last_first);
    schur_eigenvectors<T>(schur.t);
    GeneralizedSchur<T> generalized = generalized_schur_form<T>(a, b);
    static_cast<void>(reorder(generalized, last_first));  // only its bits matter
}

}  // namespace

std::uint64_t rounding_signature(int scalar) {
    Recorder recorder;
    const AgreementScope scope(recorder);
    if (scalar == RITZ_REAL32) decompose_samples<float>();
    if (scalar == RITZ_COMPLEX64) decompose_samples<std::complex<float>>();
    if (scalar == RITZ_COMPLEX128) decompose_samples<Complex>();
    decompose_samples<double>();  // every type has some real matrices
    recorder.digest.add(std::uint64_t(best_instructions()));
    recorder.digest.add(std::uint64_t(omp_get_max_threads()));  // threads share out large ones
    return recorder.digest.bits;
}

}  // namespace ritzpack
