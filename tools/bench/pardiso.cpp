// The factors of MKL's PARDISO, with its threaded ordering and no refinement: Cholesky's for a real
// symmetric pencil, L D L^H for a complex Hermitian matrix, and otherwise L U.
#include <algorithm>
#include <numeric>

#include "inverse.hpp"

extern "C" void pardiso(void *handle, const int *factors, const int *which, const int *type,
                        const int *phase, const int *n, const void *values, const int *starts,
                        const int *columns, int *permutation, const int *sides, int *settings,
                        const int *verbosity, void *x, void *y, int *error);

namespace bench {
namespace {

constexpr int kDefinite = 2, kHermitian = -4, kGeneral = 11;

class Pardiso {
public:
    Pardiso(const Matrices &given, int type)
        : n_(int(given.starts.size()) - 1),
          type_(type),
          side_(std::size_t(type == kHermitian ? 2 * n_ : n_)) {
        std::vector<std::size_t> row;  // its entries, by ascending column
        for (std::size_t i = 0; i < std::size_t(n_); ++i) {
            row.resize(std::size_t(given.starts[i + 1] - given.starts[i]));
            std::iota(row.begin(), row.end(), given.starts[i]);
            std::ranges::sort(row, {}, [&](std::size_t k) { return given.columns[k]; });
            for (const std::size_t k : row) {
                if (type != kGeneral && std::size_t(given.columns[k]) < i) continue;
                kept_.columns.push_back(given.columns[k]);
                kept_.a.push_back(given.a[k]);
                if (type == kHermitian) kept_.a.push_back(given.imaginary[k]);
            }
            kept_.starts.push_back(std::int32_t(kept_.columns.size()));
        }
        constexpr int kOwnSettings = 0, kOrdering = 1, kFromZero = 34, kThreadedMetis = 3;
        settings_[kOwnSettings] = settings_[kFromZero] = 1;
        settings_[kOrdering] = kThreadedMetis;
        // Its defaults for these two types
        constexpr int kPerturbation = 9, kScaling = 10, kMatching = 12, kPivoting = 20;
        if (type == kHermitian) settings_[kPerturbation] = 8, settings_[kPivoting] = 1;
        if (type == kGeneral)
            settings_[kPerturbation] = 13, settings_[kScaling] = settings_[kMatching] = 1;
    }

    void factor() { run(12, nullptr); }

    void solve(const double *x, double *y) {
        std::copy_n(x, side_.size(), side_.data());  // x may be y
        run(33, y);
    }

private:
    void run(int phase, double *y) {
        constexpr int kOne = 1, kSilent = 0;
        int error = 0;
        pardiso(handle_, &kOne, &kOne, &type_, &phase, &n_, kept_.a.data(), kept_.starts.data(),
                kept_.columns.data(), nullptr, &kOne, settings_, &kSilent, side_.data(), y, &error);
        if (error != 0) throw std::runtime_error("PARDISO's error is " + std::to_string(error));
    }

    int n_, type_;
    Matrices kept_;
    std::vector<double> side_;
    void *handle_[64] = {};
    int settings_[64] = {};
};

}  // namespace

Inverse inverse_of(const Problem &problem, const Host &, const std::string &) {
    const int type = problem.is_complex()     ? kHermitian
                     : problem.is_symmetric() ? kDefinite
                                              : kGeneral;
    const auto factors = std::make_shared<Pardiso>(problem.matrices(), type);
    return {[factors] { factors->factor(); },
            [factors](const double *x, double *y) { factors->solve(x, y); }};
}

}  // namespace bench
