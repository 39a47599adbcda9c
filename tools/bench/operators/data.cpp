// A dense kernel matrix in single precision, and a graph whose degrees follow a power law.
#include <algorithm>
#include <array>
#include <random>

#include "blas.hpp"
#include "workload.hpp"

namespace bench {

// Of points in ten dimensions. Its largest values are wanted, as in kernel PCA.
Workload<float> gaussian_kernel(int nev, double scale) {
    constexpr size_t kDimensions = 10;
    const int n = std::max(int(10'000 * scale), 500);
    std::mt19937 random(1);  // NOLINT(cert-msc32-c,cert-msc51-cpp): every side gets one problem
    std::vector<std::array<float, kDimensions>> points(static_cast<size_t>(n));
    for (auto &point : points)
        for (size_t k = 0; k < kDimensions; ++k)
            point[k] = std::normal_distribution<float>(0, 1 - float(k) / 18)(random);
    const auto matrix = std::make_shared<std::vector<float>>();
    matrix->reserve(points.size() * points.size());
    for (const auto &p : points)
        for (const auto &q : points) {
            float square = 0;
            for (size_t k = 0; k < kDimensions; ++k) square += (p[k] - q[k]) * (p[k] - q[k]);
            matrix->push_back(std::exp(-square / 8));
        }

    Workload<float> load;
    load.rows = n;
    load.nev = nev;
    load.end = End::kLargest;
    load.tol = 1e-4;
    load.a = [=](int columns, const float *x, long ldx, float *y, long ldy) {
        const float one = 1, zero = 0;
        const int step = 1, from = int(ldx), to = int(ldy);
        if (columns == 1)
            return sgemv_("T", &n, &n, &one, matrix->data(), &n, x, &step, &zero, y, &step);
        sgemm_("T", "N", &n, &columns, &n, &one, matrix->data(), &n, x, &from, &zero, y, &to);
    };
    return load;
}

// Grown by preferential attachment. The operator is the normalised Laplacian, plus I.
Workload<double> power_law_graph(int nev, double scale) {
    constexpr size_t kLinks = 4;
    const int n = std::max(int(200'000 * scale * scale), 1000);
    std::mt19937 random(1);  // NOLINT(cert-msc32-c,cert-msc51-cpp): every side gets one problem
    std::vector<std::vector<int>> friends(static_cast<size_t>(n));
    std::vector<int> ends{0, 1, 2, 3};
    for (int node = kLinks; node < n; ++node) {
        std::vector<int> &own = friends[size_t(node)];
        while (own.size() < kLinks)
            if (const int other = ends[random() % ends.size()]; std::ranges::count(own, other) == 0)
                own.push_back(other);
        for (const int other : own) {
            friends[size_t(other)].push_back(node);
            ends.insert(ends.end(), {node, other});
        }
    }
    std::vector<size_t> starts{0};
    std::vector<int> columns;
    std::vector<double> weights;
    for (const std::vector<int> &own : friends) {
        for (const int other : own) {
            columns.push_back(other);
            weights.push_back(1 / std::sqrt(double(own.size() * friends[size_t(other)].size())));
        }
        starts.push_back(columns.size());
    }

    Workload<double> load;
    load.rows = n;
    load.nev = nev;
    load.a = by_columns([=](const double *x, double *y) {
#pragma omp parallel for schedule(static, 1024)
        for (int i = 0; i < n; ++i) {
            double sum = 2 * x[i];
            for (size_t k = starts[size_t(i)]; k < starts[size_t(i) + 1]; ++k)
                sum -= weights[k] * x[columns[k]];
            y[i] = sum;
        }
    });
    return load;
}

}  // namespace bench
