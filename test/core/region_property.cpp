// Random regions of random pencils against dense QZ. RITZ_TRIALS sets how many, and
// RITZ_FIRST_TRIAL the first.
#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <numbers>

#include "core/pencils.hpp"
#include "support/test.hpp"

using namespace test;

namespace {

enum Kind { kCloud, kCopies, kDefective, kLightlyDamped, kStiff, kKinds };

Number draw_value(Random &random, Kind kind) {
    if (kind == kLightlyDamped) return {random.uniform(-0.02, 0.002), random.uniform(-3, 3)};
    const Number value(random.uniform(-1.5, 0.5), random.uniform(-1, 1));
    return kind == kStiff && value.real() < 0 ? value - std::pow(10, -2.5 * value.real()) : value;
}

// It is quasi-triangular, and coupled between neighbours that differ, or that form a Jordan block.
Dense schur_form(Random &random, Kind kind, int n, bool real) {
    Dense t(n, n);
    for (int i = 0; i < n;) {
        const Number value = draw_value(random, kind);
        const int width = real && i + 1 < n && random.below(4) > 0 ? 2 : 1;
        const bool repeats = (kind == kCopies || kind == kDefective) && random.below(3) == 0;
        const int copies = !repeats ? 1 : kind == kCopies ? 2 + random.below(3) : 2;
        for (int copy = 0; copy < copies && i + width <= n; ++copy, i += width) {
            for (int k = i; k < i + width; ++k) t(k, k) = real ? value.real() : value;
            if (width == 2) t(i, i + 1) = value.imag(), t(i + 1, i) = -value.imag();
            const bool couples = copy > 0 ? kind == kDefective : kind == kCloud && i >= width;
            for (int k = i; couples && k < i + width; ++k) t(k - width, k) = 0.1;
        }
    }
    return t;
}

struct Trial {
    int scalar, offers;
    Kind kind;
    Dense a, b;
    Numbers values;  // all the finite ones, before the change of units
    double unit = 1;
    Number centre;
    double radius = HUGE_VAL, box[4] = {-HUGE_VAL, HUGE_VAL, -HUGE_VAL, HUGE_VAL};
    bool counts = false;
    std::string options, description;

    explicit Trial(int seed) {
        Random random(seed);
        scalar = kScalars[random.below(6) == 0 ? 2 + random.below(2) : random.below(3) / 2];
        kind = Kind(random.below(kKinds));
        const int n = 24 + random.below(80), mass = random.below(3);
        make_pencil(random, n, mass);
        values = finite_eigenvalues(a, b.rows > 0 ? b : identity(n));
        std::erase_if(values, [](Number value) { return std::abs(value) > 1e5; });
        place_region(random);
        change_units(random);
        offers = kFactors;
        for (const int job : {RITZ_SOLVE_B, RITZ_ADJOINT, RITZ_COMPLEX_SHIFT})
            if (random.below(5) > 0) offers |= job;
        if (mass == 2) offers &= ~RITZ_SOLVE_B;  // rounding hides from LU that it is singular
        counts = random.below(8) == 0;
        options = random.below(8) == 0 ? " method=dense" : " method=arnoldi";
        if (counts) options += " count-only=on";
        if (random.below(3) == 0) options += " block-gain=4";
        if (!counts && random.below(3) == 0) offers |= RITZ_TAKE_PAIRS;
        description = "trial " + std::to_string(seed) + ": scalar " + std::to_string(scalar) +
                      ", kind " + std::to_string(kind) + ", n " + std::to_string(n) + ", mass " +
                      std::to_string(mass) + ", offers " + std::to_string(offers) + options;
    }

    // B is the identity, regular or singular.
    void make_pencil(Random &random, int n, int mass) {
        const bool real = is_real(scalar);
        const int finite = mass == 2 ? n - 1 - random.below(n / 4) : n;
        const Dense t = schur_form(random, kind, finite, real), q = random.unitary(n, real);
        Dense s = identity(n), m(n, n);
        for (int j = 0; j < finite; ++j) {
            m(j, j) = 1;
            for (int i = 0; i < finite; ++i) s(i, j) = t(i, j);
        }
        Numbers weights;
        for (int i = 0; i < n; ++i) weights.emplace_back(random.uniform(0.2, 1));
        const Dense left = mass == 0 ? q : random.unitary(n, real) * diagonal(weights);
        const DenseHost rounded(scalar, RITZ_GENERAL, left * s * adjoint(q),
                                mass == 0 ? Dense() : left * m * adjoint(q));
        a = rounded.a, b = rounded.b;
    }

    // Every other boundary passes through a value, or very near it.
    void place_region(Random &random) {
        const auto any = [&] { return values[random.below(int(values.size()))]; };
        const double miss = random.below(2) == 0 ? random.uniform(-0.1, 0.1)
                            : random.below(4) == 0
                                ? 0
                                : std::pow(10, -random.uniform(3, 13)) * (2 * random.below(2) - 1);
        const int shape = random.below(5);
        const Number value = any();
        const double size = random.uniform(0.05, 0.7) * std::max(1.0, std::abs(value) / 10);
        if (shape < 2) {
            centre = value + std::polar(size, random.uniform(0, 2 * std::numbers::pi));
            if (random.below(4) == 0 && std::abs(value.imag()) < 0.7) centre.imag(0);
            radius = std::abs(value - centre) * (1 + miss) + 1e-3 * (value == centre);
        } else if (shape == 2) {
            box[0] = value.real() + miss * size, box[1] = box[0] + size;
            box[2] = value.imag() - random.uniform(0, 1), box[3] = box[2] + random.uniform(0.1, 2);
        } else {
            Number edge = value;
            for (int k = 0; k < 6; ++k) edge = std::max(edge, any(), by_real_part);
            box[0] = edge.real() + miss * (kind == kLightlyDamped ? 0.01 : 1);
            if (shape == 4) box[2] = random.uniform(-1, 1);
        }
    }
    static bool by_real_part(Number x, Number y) { return x.real() < y.real(); }

    // By powers of 2, so that the values stay known.
    void change_units(Random &random) {
        const int range = is_single(scalar) ? 4 : 12;
        const auto power = [&] { return std::exp2(random.below(2 * range + 1) - range); };
        unit = power();
        a = unit * a;
        if (random.below(2) == 0) return;
        Numbers rows, columns;
        for (int i = 0; i < a.rows; ++i) {
            columns.emplace_back(std::exp2(random.below(range + 1)));
            rows.push_back(b.rows > 0 ? columns.back() : 1.0 / columns.back());
        }
        a = diagonal(rows) * a * diagonal(columns);
        if (b.rows > 0) b = diagonal(rows) * b * diagonal(columns);
    }

    double distance(Number value) const {
        return std::max({box[0] - value.real(), value.real() - box[1], box[2] - value.imag(),
                         value.imag() - box[3], std::abs(value - centre) - radius});
    }

    // How far off QZ, or any backward stable method in the solver's precision, may be
    double blur(Number value) const {
        const double rounding = (is_single(scalar) ? 1e-5 : 1e-13) * (kind == kStiff ? 1e3 : 1);
        return (kind == kDefective ? std::sqrt(rounding) : 10 * rounding) * (1 + std::abs(value));
    }

    Solver start(const DenseHost &host) const {
        Solver solver = host.start(0, offers, options);
        if (radius < HUGE_VAL)
            ritz_set_disc(solver.get(), unit * centre.real(), unit * centre.imag(), unit * radius);
        else
            ritz_set_box(solver.get(), unit * box[0], unit * box[1], unit * box[2], unit * box[3]);
        return solver;
    }
};

void check_count(const Trial &trial, const Solver &solver) {
    const double tol = is_single(trial.scalar) ? 1e-5 : 1e-10;
    int least = 0, most = 0;
    for (const Number value : trial.values) {
        const double slack = 10 * trial.blur(value) + 100 * tol * (1 + std::abs(value));
        least += trial.distance(value) < -trial.blur(value);
        most += trial.distance(value) < slack;
    }
    CHECK_AT_MOST(least, ritz_count(solver.get()));
    CHECK_AT_MOST(ritz_count(solver.get()), most);
}

// Each pair has a value of its own, within its error. No value in the region is left over, and none
// of the pairs lies further outside than its error.
void check_pairs(const Trial &trial, const Solver &solver) {
    Numbers unused = trial.values;
    const Numbers found = values_of(solver);
    int inside = 0;
    for (int i = 0; i < int(found.size()) && CHECK(!unused.empty()); ++i) {
        const Number value = found[i] / trial.unit;
        const double error = ritz_error(solver.get(), i) / trial.unit;
        const auto distance = [&](Number other) { return std::abs(other - value); };
        const auto nearest = std::ranges::min_element(unused, {}, distance);
        CHECK_AT_MOST(distance(*nearest), 10 * error + trial.blur(value));
        const int remarks = ritz_remarks(solver.get(), i);
        if ((remarks & RITZ_OUTSIDE) != 0) {
            CHECK(trial.distance(value) > 0);
            continue;
        }
        CHECK(trial.distance(value) <= 0 || (remarks & RITZ_ON_END) != 0);
        CHECK_AT_MOST(trial.distance(value), 2 * error + trial.blur(value));
        unused.erase(nearest);
        ++inside;
    }
    for (const Number value : unused) CHECK_AT_MOST(-trial.distance(value), trial.blur(value));
    CHECK(ritz_count(solver.get()) == inside);
}

}  // namespace

TEST(random_regions_get_no_false_claim) {
    const int first = from_environment("RITZ_FIRST_TRIAL", 0);
    const int trials = from_environment("RITZ_TRIALS", 80);
    const bool tells = std::getenv("RITZ_TRIALS") != nullptr;
    int claims = 0;
    for (int seed = first; seed < first + trials; ++seed) {
        const Trial trial(seed);
        const Context context(trial.description);
        DenseHost host(trial.scalar, RITZ_GENERAL, trial.a, trial.b);
        host.reports_determinant = true;
        const Solver solver = host.finish(trial.start(host));
        CHECK(ritz_status(solver.get()) > 0);
        if (tells && (trials == 1 || ritz_completeness(solver.get()) == RITZ_UNKNOWN))
            std::printf("%s: %s; %d factorisations\n", trial.description.c_str(),
                        ritz_message(solver.get()), int(ritz_work(solver.get(), RITZ_FACTOR)));
        if (ritz_completeness(solver.get()) == RITZ_UNKNOWN) continue;
        ++claims;
        trial.counts ? check_count(trial, solver) : check_pairs(trial, solver);
    }
    if (tells) std::printf("%d of %d claimed\n", claims, trials);
    CHECK_AT_MOST(trials - claims, 0.1 * trials);
}
