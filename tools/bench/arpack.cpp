// ARPACK's side, with ncv = 2 nev + 1 and shift-invert at 0 for a pencil. A symmetric pencil uses
// mode 3. For a general one, A^-1 B with the plain inner product is faster, as it saves the
// products with B that mode 3 spends on orthogonalisation.
#include <arpack/arpack.h>
#undef I  // of <complex.h>

#include "host.hpp"

namespace bench {
namespace {

class Arpack {
public:
    Arpack(const Problem &problem, const Host &host, Result &result)
        : host_(host),
          result_(result),
          symmetric_(problem.is_symmetric()),
          weighted_(symmetric_ && host.b),
          n_(problem.rows()),
          nev_(problem.skipped + problem.nev),
          ncv_(2 * nev_ + 1),
          room_(3 * ncv_ * (ncv_ + 3)),
          basis_(array(n_, ncv_)),
          residual_(array(n_, 1)),
          vectors_(array(n_, 3)),
          work_(array(room_, 1)) {
        constexpr int kRestarts = 100000;
        parameters_[0] = 1;  // exact shifts
        parameters_[2] = kRestarts;
        parameters_[6] = weighted_ ? 3 : 1;
    }

    void iterate() {
        for (int job = 0, info = 0;;) {
            (symmetric_ ? dsaupd_c : dnaupd_c)(&job, inner_product(), n_, which(), nev_, kTolerance,
                                               residual_.get(), ncv_, basis_.get(), n_, parameters_,
                                               places_, vectors_.get(), work_.get(), room_, &info);
            if (job == kDone) return require(info);
            answer(job);
        }
    }

    // The vectors overwrite the basis, which is the least memory that ARPACK allows.
    void extract() {
        const auto size = std::size_t(ncv_);
        std::vector<int> select(size);
        std::vector<double> real(size), imag(size), work(3 * size);
        double *v = basis_.get();
        int info = 0;
        if (symmetric_)
            dseupd_c(1, "A", select.data(), real.data(), v, n_, 0, inner_product(), n_, which(),
                     nev_, kTolerance, residual_.get(), ncv_, v, n_, parameters_, places_,
                     vectors_.get(), work_.get(), room_, &info);
        else
            dneupd_c(1, "A", select.data(), real.data(), imag.data(), v, n_, 0, 0, work.data(),
                     inner_product(), n_, which(), nev_, kTolerance, residual_.get(), ncv_, v, n_,
                     parameters_, places_, vectors_.get(), work_.get(), room_, &info);
        require(info);
        for (std::size_t i = 0; i < std::size_t(parameters_[4]); ++i) {
            result_.values.push_back(symmetric_ ? real[i] : 1.0 / Number(real[i], imag[i]));
            result_.vectors.push_back(v + i * std::size_t(n_));
        }
        result_.storage = basis_;
    }

private:
    static constexpr int kOperatorWithBx = 1, kMass = 2, kDone = 99;
    using Array = std::shared_ptr<double[]>;

    static Array array(int rows, int columns) {
        return Array(new double[std::size_t(rows) * std::size_t(columns)]);
    }

    static void require(int info) {
        if (info != 0) throw std::runtime_error("ARPACK ended with info " + std::to_string(info));
    }

    const char *inner_product() const { return weighted_ ? "G" : "I"; }
    const char *which() const { return host_.b ? "LM" : "SA"; }

    void multiply(const ritz_matrix *matrix, const double *x, double *y) {
        result_.products.add(1, [&] { ritz_matrix_multiply(matrix, 1, x, n_, y, n_); });
    }

    void answer(int job) {
        const auto vector = [&](int k) { return vectors_.get() + (places_[k] - 1); };
        if (!host_.b) return multiply(host_.a, vector(0), vector(1));
        if (job == kMass) return multiply(host_.b, vector(0), vector(1));
        const bool given = weighted_ && job == kOperatorWithBx;
        if (!given) multiply(host_.b, vector(0), vector(1));
        result_.solve.add(1, [&] {
            host_.require(
                ritz_pencil_solve(host_.pencil, 1, vector(given ? 2 : 1), n_, vector(1), n_));
        });
    }

    const Host &host_;
    Result &result_;
    bool symmetric_, weighted_;
    int n_, nev_, ncv_, room_;
    Array basis_, residual_, vectors_, work_;
    int parameters_[11] = {}, places_[14] = {};
};

}  // namespace

// The rules give ARPACK the factors of MUMPS. The option "own-factors" gives it ritzpack's.
Result solve(const Problem &problem, const std::string &options) {
    const Host host(problem);
    const bool own = options.find("own-factors") != std::string::npos;
    host.require(ritz_pencil_set_text(host.pencil, "pivoting", own ? "auto" : "always"));
    Result result;
    const Clock clock;
    if (host.b)
        result.factor.add(1, [&] { host.require(ritz_pencil_factor(host.pencil, 0, 0, nullptr)); });
    Arpack arpack(problem, host, result);
    arpack.iterate();
    arpack.extract();
    result.seconds = clock.seconds();
    return result;
}

}  // namespace bench
