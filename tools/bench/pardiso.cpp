// The Cholesky factors of MKL's PARDISO, with its threaded ordering and no refinement.
#include "inverse.hpp"

extern "C" void pardiso(void *handle, const int *factors, const int *which, const int *type,
                        const int *phase, const int *n, const void *values, const int *starts,
                        const int *columns, int *permutation, const int *sides, int *settings,
                        const int *verbosity, void *x, void *y, int *error);

namespace bench {
namespace {

class Pardiso {
public:
    explicit Pardiso(const Matrices &given)
        : n_(int(given.starts.size()) - 1), side_(std::size_t(n_)) {
        for (std::size_t i = 0, k = 0; i < std::size_t(n_); ++i) {
            for (; k < std::size_t(given.starts[i + 1]); ++k)
                if (std::size_t(given.columns[k]) >= i)
                    upper_.columns.push_back(given.columns[k]), upper_.a.push_back(given.a[k]);
            upper_.starts.push_back(std::int32_t(upper_.columns.size()));
        }
        constexpr int kOwnSettings = 0, kOrdering = 1, kFromZero = 34, kThreadedMetis = 3;
        settings_[kOwnSettings] = settings_[kFromZero] = 1;
        settings_[kOrdering] = kThreadedMetis;
    }

    void factor() { run(12, nullptr); }

    void solve(const double *x, double *y) {
        std::copy_n(x, n_, side_.data());  // x may be y
        run(33, y);
    }

private:
    void run(int phase, double *y) {
        constexpr int kOne = 1, kDefinite = 2, kSilent = 0;
        int error = 0;
        pardiso(handle_, &kOne, &kOne, &kDefinite, &phase, &n_, upper_.a.data(),
                upper_.starts.data(), upper_.columns.data(), nullptr, &kOne, settings_, &kSilent,
                side_.data(), y, &error);
        if (error != 0) throw std::runtime_error("PARDISO's error is " + std::to_string(error));
    }

    int n_;
    Matrices upper_;
    std::vector<double> side_;
    void *handle_[64] = {};
    int settings_[64] = {};
};

}  // namespace

Inverse inverse_of(const Problem &problem, const Host &, const std::string &) {
    if (!problem.is_symmetric()) throw std::runtime_error("this side takes only definite pencils");
    const auto factors = std::make_shared<Pardiso>(problem.matrices());
    return {[factors] { factors->factor(); },
            [factors](const double *x, double *y) { factors->solve(x, y); }};
}

}  // namespace bench
