// ARPACK's side, with ncv = max(20, 2 nev + 1) and shift-invert at 0 for a pencil. A symmetric
// pencil uses mode 3. For a general one, A^-1 B with the plain inner product is faster, as it saves
// the products with B that mode 3 spends on orthogonalisation.
#include <arpack/arpack.h>
#undef I  // of <complex.h>

#include "inverse.hpp"

namespace bench {
namespace {

constexpr int kRestarts = 100000, kDone = 99;

int basis_for(int nev) { return std::max(20, 2 * nev + 1); }

// The option "to-rounding" asks for all that ARPACK can give, which is what its tolerance 0 means.
double tolerance_in(const std::string &options) {
    return options.find("to-rounding") == std::string::npos ? kTolerance : 0;
}

void require(int info) {
    if (info != 0) throw std::runtime_error("ARPACK ended with info " + std::to_string(info));
}

class Arpack {
public:
    Arpack(const Problem &problem, const Host &host, const Inverse &inverse, double tolerance,
           Result &result)
        : host_(host),
          inverse_(inverse),
          result_(result),
          tolerance_(tolerance),
          symmetric_(problem.is_symmetric()),
          weighted_(symmetric_ && host.b),
          n_(problem.rows()),
          nev_(problem.skipped + problem.nev),
          ncv_(basis_for(nev_)),
          room_(3 * ncv_ * (ncv_ + 3)),
          basis_(array(n_, ncv_)),
          residual_(array(n_, 1)),
          vectors_(array(n_, 3)),
          work_(array(room_, 1)) {
        parameters_[0] = 1;  // exact shifts
        parameters_[2] = kRestarts;
        parameters_[6] = weighted_ ? 3 : 1;
    }

    void iterate() {
        for (int job = 0, info = 0;;) {
            (symmetric_ ? dsaupd_c : dnaupd_c)(&job, inner_product(), n_, which(), nev_, tolerance_,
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
                     nev_, tolerance_, residual_.get(), ncv_, v, n_, parameters_, places_,
                     vectors_.get(), work_.get(), room_, &info);
        else
            dneupd_c(1, "A", select.data(), real.data(), imag.data(), v, n_, 0, 0, work.data(),
                     inner_product(), n_, which(), nev_, tolerance_, residual_.get(), ncv_, v, n_,
                     parameters_, places_, vectors_.get(), work_.get(), room_, &info);
        require(info);
        for (std::size_t i = 0; i < std::size_t(parameters_[4]); ++i) {
            result_.values.push_back(symmetric_ ? real[i] : 1.0 / Number(real[i], imag[i]));
            result_.vectors.push_back(v + i * std::size_t(n_));
        }
        result_.storage = basis_;
    }

private:
    static constexpr int kOperatorWithBx = 1, kMass = 2;
    using Array = std::shared_ptr<double[]>;

    static Array array(int rows, int columns) {
        return Array(new double[std::size_t(rows) * std::size_t(columns)]);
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
        result_.solve.add(1, [&] { inverse_.solve(vector(given ? 2 : 1), vector(1)); });
    }

    const Host &host_;
    const Inverse &inverse_;
    Result &result_;
    double tolerance_;
    bool symmetric_, weighted_;
    int n_, nev_, ncv_, room_;
    Array basis_, residual_, vectors_, work_;
    int parameters_[11] = {}, places_[14] = {};
};

// ARPACK has no Hermitian form, so this is its complex Arnoldi method on the inverse of A.
void solve_complex(const Problem &problem, const Inverse &inverse, Result &result) {
    const int n = problem.rows(), nev = problem.nev, ncv = basis_for(nev);
    const int room = ncv * (3 * ncv + 5);
    const auto size = std::size_t(ncv), rows = std::size_t(n);
    const auto basis = std::make_shared<std::vector<Number>>(rows * size);
    std::vector<Number> residual(rows), vectors(3 * rows), work(size * (3 * size + 5));
    std::vector<Number> values(size), more(2 * size);
    std::vector<double> reals(size);
    std::vector<int> select(size);
    const auto c = [](std::vector<Number> &x) {
        return reinterpret_cast<double _Complex *>(x.data());
    };
    const auto parts = [](Number &first) { return reinterpret_cast<double *>(&first); };
    int parameters[11] = {1, 0, kRestarts, 1, 0, 0, 1}, places[14] = {}, job = 0, info = 0;
    for (;;) {
        znaupd_c(&job, "I", n, "LM", nev, kTolerance, c(residual), ncv, c(*basis), n, parameters,
                 places, c(vectors), c(work), room, reals.data(), &info);
        if (job == kDone) break;
        const auto vector = [&](int k) { return parts(vectors[std::size_t(places[k] - 1)]); };
        result.solve.add(1, [&] { inverse.solve(vector(0), vector(1)); });
    }
    require(info);
    zneupd_c(1, "A", select.data(), c(values), c(*basis), n, {}, c(more), "I", n, "LM", nev,
             kTolerance, c(residual), ncv, c(*basis), n, parameters, places, c(vectors), c(work),
             room, reals.data(), &info);
    require(info);
    for (std::size_t i = 0; i < std::size_t(parameters[4]); ++i) {
        result.values.emplace_back(std::real(1.0 / values[i]));
        result.vectors.push_back(parts((*basis)[i * rows]));
    }
    result.storage = basis;
}

}  // namespace

Result solve(const Problem &problem, const std::string &options) {
    const Host host(problem);
    const Inverse inverse = inverse_of(problem, host, options);
    Result result;
    const Clock clock;
    if (problem.elements) result.factor.add(1, inverse.factor);
    if (problem.is_complex()) {
        solve_complex(problem, inverse, result);
    } else {
        Arpack arpack(problem, host, inverse, tolerance_in(options), result);
        arpack.iterate();
        arpack.extract();
    }
    result.seconds = clock.seconds();
    return result;
}

}  // namespace bench
