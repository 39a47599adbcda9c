// A time stepper, each of whose products is a simulation, and an old code's skyline solver.
#include <array>
#include <random>
#include <utility>

#include "workload.hpp"

namespace bench {
namespace {

// The Jacobian of the Brusselator near its Hopf point, on m x m nodes with two species.
struct Brusselator {
    int m;
    double spread = std::pow((m + 1) / 0.72, 2);

    // y = start + time J x
    void step(const double *start, double time, const double *x, double *y) const {
        constexpr double kB = 5.45, kAspect = 0.7;
        const int nodes = m * m;
        for (int row = 0, i = 0; row < m; ++row)
            for (int column = 0; column < m; ++column, ++i) {
                const auto laplacian = [&](const double *u) {
                    const double along =
                        (column > 0 ? u[i - 1] : 0) + (column + 1 < m ? u[i + 1] : 0);
                    const double across = (row > 0 ? u[i - m] : 0) + (row + 1 < m ? u[i + m] : 0);
                    return spread * (along - 2 * u[i] + kAspect * (across - 2 * u[i]));
                };
                const double u = x[i], v = x[nodes + i];
                y[i] = start[i] + time * (0.008 * laplacian(x) + (kB - 1) * u + 4 * v);
                y[nodes + i] =
                    start[nodes + i] + time * (0.004 * laplacian(x + nodes) - kB * u - 4 * v);
            }
    }
};

// A fixed membrane of bilinear elements, with random point masses. Its rows are numbered along the
// short side, and its L D L^T factors fill the profile.
class Membrane {
public:
    Membrane(int width, int length) : width_(width), length_(length), band_(width + 1) {
        std::mt19937 random(1);  // NOLINT(cert-msc32-c,cert-msc51-cpp): every side gets one problem
        for (int i = 0; i < rows(); ++i)
            masses_.push_back(5 * std::pow(std::uniform_real_distribution(0.0, 1.0)(random), 8));
    }

    int rows() const { return width_ * length_; }

    // y = (k K + m M) x
    void multiply(double k, double m, const double *x, double *y) const {
        for (int i = 0; i < rows(); ++i) {
            y[i] = 0;
            visit_row(k, m, i, [&](int j, double entry) { y[i] += entry * x[j]; });
        }
    }

    // Crout's method, a row at a time. Returns the number of negative pivots.
    long factor(double shift) {
        factors_.assign(size_t(rows() + 1) * size_t(band_ + 1), 0);
        long negative = 0;
        for (int i = 0; i < rows(); ++i) {
            double *own = row(i);
            visit_row(1, -shift, i, [&](int j, double entry) {
                if (j <= i) own[j] = entry;
            });
            for (int j = first(i); j < i; ++j) own[j] -= dot(own, row(j), first(i), j);
            for (int j = first(i); j < i; ++j) {
                const double multiplier = own[j] / row(j)[j];
                own[i] -= multiplier * std::exchange(own[j], multiplier);
            }
            negative += own[i] < 0;
        }
        return negative;
    }

    void solve(const double *x, double *y) {
        for (int i = 0; i < rows(); ++i) y[i] = x[i] - dot(row(i), y, first(i), i);
        for (int i = 0; i < rows(); ++i) y[i] /= row(i)[i];
        for (int i = rows() - 1; i > 0; --i) {
            const double *own = row(i), known = y[i];
#pragma omp simd
            for (int j = first(i); j < i; ++j) y[j] -= own[j] * known;
        }
    }

private:
    int first(int i) const { return std::max(i - band_, 0); }
    double *row(int i) { return factors_.data() + size_t(i + 1) * size_t(band_); }  // by column

    static double dot(const double *p, const double *q, int begin, int end) {
        double sum = 0;
#pragma omp simd reduction(+ : sum)
        for (int j = begin; j < end; ++j) sum += p[j] * q[j];
        return sum;
    }

    template <class Visit>
    void visit_row(double k, double m, int i, Visit visit) const {
        constexpr std::array<double, 2> kStiffness{2, -1}, kMass{4.0 / 6, 1.0 / 6};
        const int x = i % width_, y = i / width_;
        for (int v = std::max(y - 1, 0); v <= std::min(y + 1, length_ - 1); ++v)
            for (int u = std::max(x - 1, 0); u <= std::min(x + 1, width_ - 1); ++u) {
                const size_t p = u != x, q = v != y;
                const double mass = kMass[p] * kMass[q] + (p + q == 0 ? masses_[size_t(i)] : 0);
                visit(u + v * width_,
                      k * (kStiffness[p] * kMass[q] + kMass[p] * kStiffness[q]) + m * mass);
            }
    }

    int width_, length_, band_;
    std::vector<double> masses_, factors_;
};

}  // namespace

// The flow over unit time, by the midpoint rule at half of its longest stable step.
Workload<double> time_stepper(int nev, double scale) {
    const Brusselator system{std::max(int(100 * scale), 15)};
    const int steps = 50 + int(0.008 * 4 * 1.7 * system.spread);
    Workload<double> load;
    load.rows = 2 * system.m * system.m;
    load.nev = nev;
    load.end = End::kLargestMagnitude;
    load.tol = 1e-6;
    load.symmetric = false;
    load.a = by_columns([=, rows = size_t(load.rows)](const double *x, double *y) {
        std::vector<double> middle(rows);
        std::copy_n(x, rows, y);
        for (int step = 0; step < steps; ++step) {
            system.step(y, 0.5 / steps, y, middle.data());
            system.step(y, 1.0 / steps, middle.data(), y);
        }
    });
    return load;
}

Workload<double> skyline_membrane(int nev, double scale) {
    const auto membrane =
        std::make_shared<Membrane>(std::max(int(180 * scale), 15), std::max(int(410 * scale), 34));
    Workload<double> load;
    load.rows = membrane->rows();
    load.nev = nev;
    load.a = by_columns([=](const double *x, double *y) { membrane->multiply(1, 0, x, y); });
    load.b = by_columns([=](const double *x, double *y) { membrane->multiply(0, 1, x, y); });
    load.factor = [=](double shift) { return membrane->factor(shift); };
    load.solve = by_columns([=](const double *x, double *y) { membrane->solve(x, y); });
    return load;
}

}  // namespace bench
