// Random pencils with a chosen spectrum. Every solve must converge to the right set, in order, with
// true residuals that meet the tolerance. RITZ_TRIALS and RITZ_FIRST_TRIAL choose other trials.
#include <algorithm>
#include <array>
#include <cstdlib>
#include <numeric>

#include "core/pencils.hpp"
#include "support/test.hpp"

using namespace test;

namespace {

enum Shape { kSpread, kPositive, kClustered, kMultiple, kGraded, kWithZeros, kShapes };
enum Mass { kNone, kDefinite, kSingular, kIndefinite };

struct Trial {
    Random random;
    int scalar;
    int n;
    int nev;
    int shape;
    int mass = kNone;
    double a_size = 1;
    double b_size = 1;
    Numbers values;  // the finite ones, before scaling
    Order order;

    explicit Trial(int seed)
        : random(seed),
          scalar(kScalars[seed % 4]),
          n(30 + random.below(50)),
          nev(1 + random.below(9)),
          shape(random.below(kShapes)) {
        const double extreme = is_single(scalar) ? 1e25 : 1e30;
        const int scaling = random.below(6);
        if (scaling < 2) a_size = scaling == 0 ? extreme : 1 / extreme;
        if (scaling == 2) a_size = b_size = 1 / extreme;
    }

    double next_value() {
        const double plain = random.uniform(-1, 1);
        const double last = values.empty() ? plain : values.back().real();
        switch (shape) {
        case kPositive: return 1.01 + plain;
        case kClustered:
            return random.below(3) > 0 ? last * (1 + 1e-3 * random.uniform(0.5, 1)) : plain;
        case kMultiple: return random.below(4) > 0 ? last : plain;
        case kGraded: return std::pow(is_single(scalar) ? 10 : 100, plain - 1);
        case kWithZeros: return values.size() < 3 ? 0 : 1.1 + plain;
        default: return plain;
        }
    }

    // Conjugate pairs come as blocks of order 2 if the scalar is real.
    Dense spectrum(int finite, bool general) {
        Dense d = identity(n);
        while (int(values.size()) < finite) {
            const int i = int(values.size());
            Number value = next_value();
            if (general && i + 1 < finite && value != 0.0 && random.below(2) == 0) {
                value.imag(shape == kMultiple ? value.real() / 2
                                              : random.uniform(0.1, 1) * std::abs(value));
                if (is_real(scalar)) {
                    d(i + 1, i + 1) = value.real();
                    d(i + 1, i) = -(d(i, i + 1) = value.imag());
                    values.push_back(std::conj(value));
                }
            }
            d(i, i) = is_real(scalar) ? value.real() : value;
            values.push_back(value);
        }
        return d;
    }

    // Of condition number 3 at most.
    Dense mixing() {
        Numbers stretches(n, 1.0);
        for (Number &stretch : stretches) stretch = random.uniform(0.5, 1.5);
        const Dense left = random.unitary(n, is_real(scalar));
        return left * diagonal(stretches) * random.unitary(n, is_real(scalar));
    }

    // Unitary within each of two bodies, of which the first has `split` unknowns.
    Dense two_bodies(int split, double coupling) {
        Dense x = coupling / std::sqrt(n) * random.matrix(n, n, is_real(scalar));
        for (const auto &[first, size] : {std::pair{0, split}, {split, n - split}}) {
            const Dense q = random.unitary(size, is_real(scalar));
            for (int j = 0; j < size; ++j)
                for (int i = 0; i < size; ++i) x(first + i, first + j) += q(i, j);
        }
        return x;
    }

    // Puts the first body into other units.
    Dense units(int split, double unit) const {
        Numbers entries(n, 1.0);
        std::fill_n(entries.begin(), split, unit);
        return diagonal(entries);
    }

    DenseHost host(int structure) {
        const bool general = structure == RITZ_GENERAL;
        const int finite = mass == kSingular ? n - 1 - random.below(n / 3) : n;
        Dense d = spectrum(finite, general);
        Dense e = identity(n);
        for (int i = finite; i < n; ++i) e(i, i) = 0;
        for (int i = 0; i < n && mass == kIndefinite; ++i) {  // buckling: A = I, B = 1 / value
            e(i, i) = 1.0 / d(i, i);
            d(i, i) = 1;
        }
        if (mass == kNone) b_size = 1;
        for (Number &value : values) value *= a_size / b_size;
        const Dense x = mass == kNone && !general ? random.unitary(n, is_real(scalar)) : mixing();
        if (mass == kNone && general) {  // X D X^-1, from the factors of X
            Numbers stretches(n);
            Numbers inverses(n);
            for (int i = 0; i < n; ++i)
                inverses[i] = 1.0 / (stretches[i] = random.uniform(0.5, 1.5));
            const Dense u = random.unitary(n, is_real(scalar));
            const Dense v = random.unitary(n, is_real(scalar));
            return {scalar, structure,
                    a_size * (u * diagonal(stretches) * v * d * adjoint(v) * diagonal(inverses) *
                              adjoint(u))};
        }
        const Dense y = general ? mixing() : adjoint(x);
        return {scalar, structure, a_size * (y * d * x),
                mass == kNone ? Dense() : b_size * (y * e * x)};
    }

    void choose_order(const std::vector<const char *> &choices, bool general) {
        order.which = choices[random.below(int(choices.size()))];
        order.real = is_real(scalar);
        if (order.which != "nearest") return;
        order.target = values[random.below(int(values.size()))];
        if (random.below(3) > 0) order.target += a_size / b_size * random.uniform(-0.1, 0.1);
        if (!general || random.below(2) == 0) order.target.imag(0);
    }

    void judge(DenseHost &problem, int offers, const std::string &options, int completeness) const {
        const Context context("scalar " + std::to_string(scalar) + " n " + std::to_string(n) +
                              " nev " + std::to_string(nev) + " shape " + std::to_string(shape) +
                              " mass " + std::to_string(mass) + " offers " +
                              std::to_string(offers) + order.options() + options);
        judge(problem, problem.solve(nev, offers, order.options() + options), completeness);
    }

    void judge(const DenseHost &problem, const Solver &solver, int completeness) const {
        const double tol = is_single(scalar) ? 1e-5 : 1e-10;
        const double rounding = is_single(scalar) ? 1.2e-7 : 2.2e-16;
        // The documented limit of a pair at rounding is 1000 epsilon times terms of size 3 or so.
        const double floor = 3000 * rounding / tol;
        if (!check_result(solver, completeness, values, nev, order, 10 * tol,
                          floor / 10 * a_size / b_size))
            return;
        const double size = std::max(a_size, norm(problem.a) / std::sqrt(n));
        if (mass != kIndefinite)
            CHECK_AT_MOST(problem.worst_residual(solver, floor * size), 1.1 * tol);
        // Vectors of distant slices are orthogonal to tol over their gap, here 5e-4 or more.
        const bool sliced = std::string(ritz_get_text(solver.get(), "batch")) != "auto";
        if (problem.structure == RITZ_HERMITIAN)
            CHECK_AT_MOST(
                problem.orthogonality(solver, mass == kIndefinite ? problem.a : problem.mass()),
                std::max(2000 * rounding, sliced ? std::min(tol / 5e-4, std::sqrt(tol)) : 0));
    }
};

// Keeps the values between two clear gaps, and gives the option for that interval. It may be empty,
// or reach beyond the spectrum.
std::string narrow_to_interval(Trial &trial) {
    const double unit = trial.a_size / trial.b_size;
    std::vector<double> sorted;
    for (Number value : trial.values) sorted.push_back(value.real());
    std::sort(sorted.begin(), sorted.end());
    std::vector<double> gaps{sorted[0] - unit, sorted.back() + unit};
    for (size_t i = 1; i < sorted.size(); ++i)
        if (sorted[i] - sorted[i - 1] > 2e-3 * unit)
            gaps.push_back(sorted[i - 1] +
                           trial.random.uniform(0.3, 0.7) * (sorted[i] - sorted[i - 1]));
    const double one = gaps[trial.random.below(int(gaps.size()))];
    const double other = gaps[trial.random.below(int(gaps.size()))] + 1e-4 * unit;
    const double low = std::min(one, other), high = std::max(one, other);
    std::erase_if(trial.values,
                  [&](Number value) { return value.real() < low || value.real() > high; });
    trial.nev = int(trial.values.size());
    trial.order.which = "smallest";
    char text[96];
    std::snprintf(text, sizeof text, " interval=%.17g,%.17g", low, high);
    return text;
}

// Multiple values beside a singular B; and in single precision clusters, spurious Ritz values, and
// a shift on a zero eigenvalue, and a twin at the edge
constexpr int kRareTrials[] = {1030, 1077, 1224, 1446, 1470, 2159, 2242,
                               2258, 2515, 2736, 2800, 2936, 3848, 4530};

template <class Body>
void each_trial(int usual, Body body) {
    const char *count = std::getenv("RITZ_TRIALS");
    const char *start = std::getenv("RITZ_FIRST_TRIAL");
    const int first = start != nullptr ? std::atoi(start) : 0;
    std::vector<int> seeds(count != nullptr ? std::atoi(count) : usual);
    std::iota(seeds.begin(), seeds.end(), first);
    if (count == nullptr) seeds.insert(seeds.end(), std::begin(kRareTrials), std::end(kRareTrials));
    for (const int seed : seeds) {
        const Context context("trial " + std::to_string(seed));
        Trial trial(seed);
        body(trial);
    }
}

void hermitian_trials(int count, const char *method, int offers, bool inertia, int completeness) {
    each_trial(count, [&](Trial &trial) {
        const bool factors = (offers & RITZ_FACTOR) != 0;
        trial.mass = trial.random.below(!factors ? 2 : trial.shape == kWithZeros ? 3 : 4);
        DenseHost host = trial.host(RITZ_HERMITIAN);
        host.reports_inertia = inertia;
        if (!inertia && trial.mass >= kSingular)
            trial.choose_order({"smallest-magnitude", "nearest"}, false);
        else
            trial.choose_order(
                {"smallest", "largest", "smallest-magnitude", "largest-magnitude", "nearest"},
                false);
        const std::string options =
            std::string(method) + (trial.mass == kIndefinite ? " problem=buckling" : "");
        trial.judge(host, offers | (trial.mass == kDefinite ? RITZ_SOLVE_B : 0), options,
                    completeness);
    });
}

void interval_trials(int count, const std::string &method, int offers, bool inertia,
                     int completeness) {
    each_trial(count, [&](Trial &trial) {
        const bool counts = (offers & RITZ_FACTOR) != 0 && inertia;
        trial.mass = trial.random.below(!counts ? 2 : trial.shape == kWithZeros ? 3 : 4);
        DenseHost host = trial.host(RITZ_HERMITIAN);
        host.reports_inertia = inertia;
        const std::string options = method + narrow_to_interval(trial) +
                                    (trial.mass == kIndefinite ? " problem=buckling" : "");
        const Context context(options + " shape " + std::to_string(trial.shape) + " mass " +
                              std::to_string(trial.mass));
        const bool solves_b = trial.mass == kDefinite && trial.random.below(3) > 0;
        const Solver solver = host.solve(0, offers | (solves_b ? RITZ_SOLVE_B : 0), options);
        CHECK(ritz_pairs(solver.get()) == trial.nev);
        const bool whole = trial.nev == trial.n && ritz_completeness(solver.get()) == RITZ_PROVED;
        trial.judge(host, solver, whole ? RITZ_PROVED : completeness);
    });
}

void general_trials(int count, const char *method, int offers,
                    const std::vector<const char *> &choices, int completeness) {
    each_trial(count, [&](Trial &trial) {
        trial.mass = trial.random.below((offers & RITZ_FACTOR) != 0 ? 3 : 2);
        DenseHost host = trial.host(RITZ_GENERAL);
        trial.choose_order(choices, true);
        trial.judge(host, offers | (trial.mass == kDefinite ? RITZ_SOLVE_B : 0), method,
                    completeness);
    });
}

}  // namespace

TEST(lanczos_with_inertia_proves_the_right_set) {
    hermitian_trials(120, "method=lanczos", kFactors, true, RITZ_PROVED);
}

TEST(lanczos_without_inertia_checks_the_right_set) {
    hermitian_trials(60, "method=lanczos", kFactors, false, RITZ_CHECKED);
}

TEST(lanczos_with_products_checks_the_right_set) {
    hermitian_trials(60, "method=lanczos", kProducts, true, RITZ_CHECKED);
}

TEST(dense_proves_the_right_hermitian_set) {
    hermitian_trials(60, "method=dense", kFactors, true, RITZ_PROVED);
}

TEST(slices_prove_the_right_interval) {
    interval_trials(40, "method=lanczos", kFactors, true, RITZ_PROVED);
    interval_trials(40, "method=lanczos batch=8", kFactors, true, RITZ_PROVED);
}

TEST(slices_prove_the_smallest_values) {
    each_trial(40, [&](Trial &trial) {
        trial.mass = trial.random.below(3);
        DenseHost host = trial.host(RITZ_HERMITIAN);
        trial.nev *= 2;
        trial.order.which = "smallest";
        trial.judge(host, kFactors, "batch=6", RITZ_PROVED);
    });
}

TEST(lanczos_without_inertia_checks_the_right_interval) {
    interval_trials(24, "method=lanczos", kFactors, false, RITZ_CHECKED);
}

TEST(dense_proves_the_right_interval) {
    interval_trials(24, "method=dense", kFactors, true, RITZ_PROVED);
}

TEST(wave_checks_the_right_interval) {
    interval_trials(24, "method=wave", kProducts, true, RITZ_CHECKED);
    interval_trials(12, "method=wave iteration=subspace weight=gauss", kProducts, true,
                    RITZ_CHECKED);
}

TEST(wave_checks_the_right_set) {
    each_trial(16, [&](Trial &trial) {
        trial.mass = trial.random.below(2);
        DenseHost host = trial.host(RITZ_HERMITIAN);
        trial.choose_order({"smallest", "largest", "nearest"}, false);
        trial.judge(host, kProducts | RITZ_SOLVE_B, "method=wave", RITZ_CHECKED);
    });
}

TEST(arnoldi_with_factors_checks_the_right_set) {
    general_trials(100, "method=arnoldi", kFactors | RITZ_COMPLEX_SHIFT,
                   {"leftmost", "rightmost", "smallest-magnitude", "largest-magnitude", "nearest"},
                   RITZ_CHECKED);
}

TEST(arnoldi_with_products_checks_the_right_set) {
    general_trials(60, "method=arnoldi", kProducts, {"leftmost", "rightmost", "largest-magnitude"},
                   RITZ_CHECKED);
}

TEST(cayley_checks_the_right_set) {
    general_trials(60, "method=cayley", kFactors | RITZ_COMPLEX_SHIFT, {"leftmost", "rightmost"},
                   RITZ_CHECKED);
}

TEST(dense_proves_the_right_general_set) {
    general_trials(60, "method=dense", kFactors,
                   {"leftmost", "rightmost", "largest-magnitude", "nearest"}, RITZ_PROVED);
}

// Two bodies that touch lightly, or not at all. The wanted modes of one are easily overlooked,
// since its unknowns are in other units, which make its rows tiny in both matrices.
TEST(modes_on_faint_rows_are_not_missed) {
    const std::pair<std::string, int> ways[] = {{"lanczos", kProducts | RITZ_SOLVE_B},
                                                {"lanczos", kFactors},
                                                {"wave", kProducts | RITZ_SOLVE_B},
                                                {"lobpcg", kProducts},
                                                {"lobpcg", kProducts | RITZ_PRECONDITION},
                                                {"brqmin", kProducts},
                                                {"gcg", kProducts},
                                                {"jd", kProducts | RITZ_PRECONDITION}};
    each_trial(4, [&](Trial &trial) {
        const int n = trial.n, faint = 1 + trial.random.below(n - 1);
        const double unit =
            std::pow(is_single(trial.scalar) ? 1e-3 : 1e-7, trial.random.uniform(0.1, 1));
        const double coupling = trial.random.below(2) * std::cbrt(unit) / 3;
        const Dense x = trial.two_bodies(faint, coupling) * trial.units(faint, unit);
        trial.shape = kPositive;
        const Dense d = trial.spectrum(n, false);
        DenseHost host(trial.scalar, RITZ_HERMITIAN, adjoint(x) * d * x, adjoint(x) * x);
        host.reports_inertia = false;
        for (const auto &[method, offers] : ways) {
            const Context context(method + " offers " + std::to_string(offers));
            const Solver solver = host.solve(trial.nev, offers, "method=" + method);
            check_result(solver, RITZ_CHECKED, trial.values, trial.nev, {"smallest"},
                         is_single(trial.scalar) ? 1e-4 : 1e-9);
        }
    });
}

TEST(general_pencils_in_mixed_units_give_the_right_set) {
    each_trial(12, [&](Trial &trial) {
        const int n = trial.n, faint = 1 + trial.random.below(n - 1);
        const bool single = is_single(trial.scalar);
        const double unit = std::pow(single ? 1e-3 : 1e-7, trial.random.uniform(0.5, 1));
        const double coupling = std::array{0.0, 1e-3, 0.3}[trial.random.below(3)];
        const Dense x = trial.two_bodies(faint, coupling), y = trial.two_bodies(faint, coupling);
        trial.shape = kSpread;
        const Dense a = y * trial.spectrum(n, true) * x, g = trial.units(faint, unit);
        const auto judge = [&](DenseHost host, const Numbers &values, const std::string &options,
                               int completeness) {
            trial.choose_order({"leftmost", "rightmost"}, true);
            const Context context(options);
            const int offers = kFactors | RITZ_SOLVE_B | RITZ_COMPLEX_SHIFT | RITZ_ADJOINT;
            const Solver solver = host.solve(trial.nev, offers, trial.order.options() + options);
            check_result(solver, completeness, values, trial.nev, trial.order,
                         single ? 1e-3 : 1e-8);
        };
        const DenseHost rows(trial.scalar, RITZ_GENERAL, g * a, g * y * x);
        const DenseHost both(trial.scalar, RITZ_GENERAL, g * a * g, g * y * x * g);
        const DenseHost similar(trial.scalar, RITZ_GENERAL, g * a * trial.units(faint, 1 / unit));
        for (const char *method : {"method=arnoldi", "method=cayley"})
            judge(rows, trial.values, method, RITZ_CHECKED);
        // Coupled unknowns in other units can keep Arnoldi's residuals above the tolerance.
        if (coupling == 0) judge(both, trial.values, "method=arnoldi", RITZ_CHECKED);
        judge(both, trial.values, "method=dense form=both", RITZ_PROVED);
        judge(rows, trial.values, "method=dense form=schur", RITZ_PROVED);
        judge(similar, finite_eigenvalues(a, identity(n)), "method=dense form=both", RITZ_PROVED);
    });
}

// In real arithmetic, a complex shift cannot tell a value from its mirror image in the vertical
// through the shift. The two differ in their distance from a target that is not on that line.
TEST(a_complex_shift_beside_the_target_misses_nothing) {
    Trial trial(0);
    trial.n = 150;
    trial.a_size = 1;
    trial.shape = kSpread;
    DenseHost host = trial.host(RITZ_GENERAL);
    for (const double side : {-1.0, 1.0}) {
        for (const double height : {-0.3, 0.3}) {
            const Order order{"nearest", {0.5, height}};
            const std::string shift =
                " shift=" + std::to_string(0.5 + 0.1 * side) + "," + std::to_string(height);
            const Context context(shift);
            const Solver solver = host.solve(8, kFactors | RITZ_COMPLEX_SHIFT,
                                             "method=arnoldi" + order.options() + shift);
            check_result(solver, RITZ_CHECKED, trial.values, 8, order, 1e-9);
        }
    }
}

// The estimate is a trace, which a change of units leaves alone. Its error must not grow either.
TEST(a_count_by_products_is_as_sharp_in_mixed_units) {
    Trial trial(0);
    trial.shape = kPositive;
    const Dense d = trial.spectrum(trial.n, false);
    const Dense x = trial.two_bodies(trial.n / 2, 0.3) * trial.units(trial.n / 2, 1e-6);
    DenseHost host(trial.scalar, RITZ_HERMITIAN, adjoint(x) * d * x, adjoint(x) * x);
    const Solver solver =
        host.solve(0, kProducts | RITZ_SOLVE_B, "method=wave interval=0,1 count-only=on");
    const auto inside =
        double(std::ranges::count_if(trial.values, [](Number value) { return value.real() < 1; }));
    CHECK_AT_MOST(std::abs(ritz_count(solver.get()) - inside), std::sqrt(inside));
}

TEST(preconditioned_methods_check_the_right_set) {
    for (const std::string method : {"lobpcg", "brqmin", "gcg", "jd"}) {
        each_trial(24, [&](Trial &trial) {
            trial.mass = trial.random.below(2);
            DenseHost host = trial.host(RITZ_HERMITIAN);
            trial.choose_order({"smallest", "smallest", "largest",
                                method == "jd" ? "nearest" : "largest-magnitude"},
                               false);
            const bool definite = trial.shape == kPositive || trial.shape == kGraded;
            trial.judge(host, definite ? kProducts | RITZ_PRECONDITION : kProducts,
                        "method=" + method, RITZ_CHECKED);
        });
    }
}
