// A spin chain whose Hamiltonian is never stored, and a self-consistent loop in plane waves.
#include <array>
#include <bit>
#include <numbers>
#include <random>

#include "blas.hpp"
#include "workload.hpp"

namespace bench {
namespace {

using std::numbers::pi;

// The states with half of their spins up, in ascending order. A state's place is the sum of two
// entries, one for each half of its bits (Lin, Phys. Rev. B 42, 1990).
struct Sector {
    explicit Sector(int sites) : half(sites / 2), high(size_t(1) << half), low(high.size()) {
        for (unsigned upper = 0; upper < high.size(); ++upper) {
            high[upper] = int(states.size());
            for (unsigned lower = 0; lower < low.size(); ++lower) {
                if (std::popcount(upper) + std::popcount(lower) != half) continue;
                low[lower] = int(states.size()) - high[upper];
                states.push_back(upper << half | lower);
            }
        }
    }
    int place(unsigned state) const { return high[state >> half] + low[state & (low.size() - 1)]; }

    int half;
    std::vector<int> high, low;
    std::vector<unsigned> states;
};

// Functions on a periodic cube, which a real Fourier transform along each axis makes plane waves.
class Cube {
public:
    Cube(int nodes, double length)
        : m_(nodes), waves_(size_t(m_) * size_t(m_)), first_(size()), second_(size()) {
        for (int j = 0; j < m_; ++j) {
            const int k = (j + 1) / 2;
            const double weight = std::sqrt((k == 0 || 2 * k == m_ ? 1.0 : 2.0) / m_);
            const double phase = j > 0 && j % 2 == 0 ? pi / 2 : 0;
            for (int i = 0; i < m_; ++i)
                waves_[size_t(i) + size_t(j) * size_t(m_)] =
                    weight * std::cos(2 * pi * k * i / m_ - phase);
            energies_.push_back(std::pow(2 * pi * k / length, 2) / 2);
        }
    }

    size_t size() const { return size_t(m_) * size_t(m_) * size_t(m_); }

    // y = f(kinetic energy) x
    template <class Function>
    void apply(Function f, const double *x, double *y) {
        transform("N", x, second_.data());
        double *entry = second_.data();
        for (const double p : energies_)
            for (const double q : energies_)
                for (const double r : energies_) *entry++ *= f(p + q + r);
        transform("T", second_.data(), y);
    }

private:
    // Each product does the first axis, and makes it the last. x may be `second_`.
    void transform(const char *way, const double *x, double *y) {
        const int plane = m_ * m_;
        const double one = 1, zero = 0;
        const auto turn = [&](const double *from, double *to) {
            dgemm_("T", way, &plane, &m_, &m_, &one, from, &m_, waves_.data(), &m_, &zero, to,
                   &plane);
        };
        turn(x, first_.data());
        turn(first_.data(), y);
        turn(y, first_.data());
        std::copy(first_.begin(), first_.end(), y);
    }

    int m_;
    std::vector<double> waves_, energies_, first_, second_;
};

// Gaussian wells at random places.
std::vector<double> wells(int nodes, double length, double depth, double width,
                          std::mt19937 &random) {
    constexpr int kAtoms = 24;
    const auto m = size_t(nodes);
    std::vector<double> potential(m * m * m);
    for (int atom = 0; atom < kAtoms; ++atom) {
        std::array<std::vector<double>, 3> bumps;
        for (std::vector<double> &bump : bumps) {
            const double centre = std::uniform_real_distribution(0.0, length)(random);
            for (int i = 0; i < nodes; ++i)
                bump.push_back(std::exp(
                    -std::pow(std::remainder(i * length / nodes - centre, length), 2) / width));
        }
        for (size_t i = 0; i < potential.size(); ++i)
            potential[i] -= depth * bumps[0][i % m] * bumps[1][i / m % m] * bumps[2][i / m / m];
    }
    return potential;
}

}  // namespace

// The Heisenberg chain. It is closed for its ground state, and open for more values, since those of
// the ring are double and the peers would drop copies.
Workload<double> spin_chain(int nev, double scale) {
    const int sites = std::clamp(22 + 2 * int(std::lround(1.5 * std::log2(scale))), 12, 26);
    const int bonds = nev == 1 ? sites : sites - 1;
    const auto sector = std::make_shared<const Sector>(sites);
    Workload<double> load;
    load.rows = int(sector->states.size());
    load.nev = nev;
    load.a = by_columns([=, rows = load.rows](const double *x, double *y) {
#pragma omp parallel for schedule(static)
        for (int i = 0; i < rows; ++i) {
            const unsigned state = sector->states[size_t(i)];
            const unsigned turned = state >> 1 | (state & 1) << (sites - 1);
            unsigned unlike = (state ^ turned) & ((1U << bonds) - 1);
            double sum = (bonds / 2.0 - std::popcount(unlike)) * x[i];
            for (; unlike != 0; unlike &= unlike - 1) {
                const int site = std::countr_zero(unlike);
                sum += x[sector->place(state ^
                                       (1U << site | 1U << (site + 1 < sites ? site + 1 : 0)))];
            }
            y[i] = sum / 2;
        }
    });
    return load;
}

// Ten Hamiltonians whose potentials settle, with the usual kinetic preconditioner.
Workload<double> self_consistent_loop(int nev, double scale) {
    constexpr double kLength = 14, kSettling = 0.35, kShift = 1.5;
    const int nodes = 2 * std::max(int(std::lround(14 * scale)), 5);
    const auto cube = std::make_shared<Cube>(nodes, kLength);
    std::mt19937 random(1);  // NOLINT(cert-msc32-c,cert-msc51-cpp): every side gets one problem
    const std::vector<double> settled = wells(nodes, kLength, 4, 1.5, random);
    const auto potential = std::make_shared<std::vector<double>>(settled);

    Workload<double> load;
    load.rows = int(cube->size());
    load.nev = nev;
    load.tol = 1e-6;
    load.problems = 10;
    load.pose = [=](int step) mutable {
        const double depth = 0.1 * std::pow(kSettling, step);
        const std::vector<double> more = wells(nodes, kLength, depth, 4, random),
                                  less = wells(nodes, kLength, depth, 4, random);
        for (size_t i = 0; i < settled.size(); ++i)
            (*potential)[i] = settled[i] + more[i] - less[i];
    };
    load.a = by_columns([=](const double *x, double *y) {
        cube->apply(std::identity(), x, y);
        for (size_t i = 0; i < cube->size(); ++i) y[i] += (*potential)[i] * x[i];
    });
    load.precondition = by_columns([=](const double *x, double *y) {
        cube->apply([](double energy) { return 1 / (energy + kShift); }, x, y);
    });
    return load;
}

}  // namespace bench
