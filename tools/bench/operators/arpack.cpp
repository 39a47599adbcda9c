// ARPACK's side. A pencil gets shift-invert at 0, in mode 3.
#include <arpack/arpack.h>
#undef I  // of <complex.h>

#include <array>
#include <stdexcept>

#include "peer.hpp"

namespace bench {
namespace {

template <class T>
class Arpack {
public:
    Arpack(const Workload<T> &load, std::vector<T> start)
        : load_(load),
          n_(load.rows),
          ncv_(basis_of_peer(load.nev)),
          room_(3 * ncv_ * (ncv_ + 3)),
          info_(start.empty() ? 0 : 1),
          basis_(new T[size_t(n_) * size_t(ncv_)]),
          residual_(std::move(start)),
          vectors_(3 * size_t(n_)),
          work_(size_t(room_)) {
        constexpr int kRestarts = 100000;
        residual_.resize(size_t(n_));
        parameters_[0] = 1;  // exact shifts
        parameters_[2] = kRestarts;
        parameters_[6] = load.b ? 3 : 1;
    }

    void iterate(Result &result) {
        constexpr int kDone = 99;
        for (int job = 0;;) {
            iteration()(&job, inner_product(), n_, which(), load_.nev, T(load_.tol),
                        residual_.data(), ncv_, basis_.get(), n_, parameters_.data(),
                        places_.data(), vectors_.data(), work_.data(), room_, &info_);
            if (job == kDone) return require_success();
            answer(job, result);
        }
    }

    // The vectors overwrite the basis, which is the least memory that ARPACK allows.
    Pairs<T> extract() {
        const auto size = size_t(ncv_);
        std::vector<int> select(size);
        std::vector<T> real(size), imag(size), work(3 * size);
        T *v = basis_.get();
        const auto call = [&](auto routine, auto... own) {
            routine(1, "A", select.data(), real.data(), own..., inner_product(), n_, which(),
                    load_.nev, T(load_.tol), residual_.data(), ncv_, v, n_, parameters_.data(),
                    places_.data(), vectors_.data(), work_.data(), room_, &info_);
        };
        if (load_.symmetric)
            call(in_precision(sseupd_c, dseupd_c), v, n_, T(0));
        else
            call(in_precision(sneupd_c, dneupd_c), imag.data(), v, n_, T(0), T(0), work.data());
        require_success();
        Pairs<T> pairs{{}, v, basis_};
        for (size_t i = 0; i < size_t(parameters_[4]); ++i)
            pairs.values.emplace_back(real[i], imag[i]);
        return pairs;
    }

private:
    template <class Single, class Double>
    static auto in_precision(Single *single, Double *twice) {
        return std::get<std::is_same_v<T, double>>(std::pair(single, twice));
    }
    auto iteration() const {
        return load_.symmetric ? in_precision(ssaupd_c, dsaupd_c)
                               : in_precision(snaupd_c, dnaupd_c);
    }
    const char *inner_product() const { return load_.b ? "G" : "I"; }
    const char *which() const {
        return load_.b || load_.end == End::kLargestMagnitude ? "LM"
               : load_.end == End::kSmallest                  ? "SA"
                                                              : "LA";
    }

    void require_success() const {
        if (info_ != 0) throw std::runtime_error("ARPACK ended with info " + std::to_string(info_));
    }

    void answer(int job, Result &result) {
        constexpr int kOperatorWithBx = 1, kMass = 2;
        const auto vector = [&](size_t k) { return vectors_.data() + (places_[k] - 1); };
        const auto apply = [&](Cost &cost, const Map<T> &map, const T *x, T *y) {
            cost.add(1, [&] { map(1, x, n_, y, n_); });
        };
        if (!load_.b) return apply(result.products, load_.a, vector(0), vector(1));
        if (job == kMass) return apply(result.products, load_.b, vector(0), vector(1));
        if (job == kOperatorWithBx) return apply(result.solve, load_.solve, vector(2), vector(1));
        std::vector<T> bx(residual_.size());
        apply(result.products, load_.b, vector(0), bx.data());
        apply(result.solve, load_.solve, bx.data(), vector(1));
    }

    const Workload<T> &load_;
    int n_, ncv_, room_, info_;
    std::shared_ptr<T[]> basis_;
    std::vector<T> residual_, vectors_, work_;
    std::array<int, 11> parameters_{};
    std::array<int, 14> places_{};
};

template <class T>
Pairs<T> by_arpack(const Workload<T> &load, Pairs<T> last, Result &result) {
    if (load.factor) result.factor.add(1, [&] { load.factor(0); });
    std::vector<T> start = start_of_peer(load.rows, std::move(last));
    Arpack<T> arpack(load, std::move(start));
    arpack.iterate(result);
    return arpack.extract();
}

}  // namespace

Pairs<float> solve(const Workload<float> &load, Pairs<float> last, const std::string & /*options*/,
                   Result &result) {
    return by_arpack(load, std::move(last), result);
}

Pairs<double> solve(const Workload<double> &load, Pairs<double> last,
                    const std::string & /*options*/, Result &result) {
    return by_arpack(load, std::move(last), result);
}

}  // namespace bench
