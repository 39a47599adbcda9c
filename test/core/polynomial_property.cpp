// Random polynomials against dense QZ. RITZ_TRIALS sets how many, and RITZ_FIRST_TRIAL the first.
#include <algorithm>
#include <cstdio>
#include <cstdlib>

#include "core/polynomial_host.hpp"
#include "support/test.hpp"

using namespace test;

namespace {

enum Kind { kRandom, kStructure, kOverdamped, kGyroscopic, kCopies, kKinds };

Dense definite(Random &random, int n, bool real, double digits) {
    Numbers values;
    for (int i = 0; i < n; ++i) values.emplace_back(std::pow(10, -random.uniform(0, digits)));
    const Dense q = random.unitary(n, real), a = q * diagonal(values) * adjoint(q);
    return 0.5 * (a - (-1.0) * adjoint(a));
}

Coefficients draw(Random &random, Kind kind, int n, int degree, bool real) {
    Coefficients p;
    for (int k = 0; k <= degree; ++k) {
        Dense a = (1 / std::sqrt(n)) * random.matrix(n, n, real);
        if (kind != kRandom) {
            if (k % 2 == 0) a = definite(random, n, real, k == 0 ? 3 : 1);
            if (k % 2 == 1 && kind == kGyroscopic) a = 0.3 * (a - adjoint(a));
            if (k % 2 == 1 && kind != kGyroscopic)
                a = (kind == kOverdamped ? 30 : 0.05) * definite(random, n, real, 2);
        }
        p.push_back(a);
    }
    return p;
}

// The rows and columns of the first few unknowns are empty.
void make_singular(Dense &a, int nullity) {
    for (int k = 0; k < nullity; ++k)
        for (int i = 0; i < a.rows; ++i) a(i, k) = a(k, i) = 0;
}

Coefficients side_by_side(const Coefficients &p, int copies) {
    const int n = p[0].rows;
    Coefficients all(p.size(), Dense(copies * n, copies * n));
    for (size_t k = 0; k < p.size(); ++k)
        for (int i = 0; i < copies * n; ++i)
            for (int j = 0; j < n; ++j) all[k](i, i / n * n + j) = p[k](i % n, j);
    return all;
}

struct Trial {
    int scalar, nev, offers;
    Coefficients p;
    Numbers values;  // all the finite ones
    double unit = 1;
    bool has_zeros = false;
    Order order;
    std::string options, description;

    explicit Trial(int seed) {
        Random random(seed);
        scalar = kScalars[random.below(5) == 0 ? 2 + random.below(2) : random.below(3) / 2];
        const bool real = is_real(scalar);
        const int degree = std::max(2, random.below(5)), copies = 2 + random.below(2);
        const auto kind = Kind(random.below(kKinds));
        const int n = (20 + random.below(120) / degree) / (kind == kCopies ? copies : 1);
        p = draw(random, kind, n, degree, real);
        const int ends = random.below(6);
        if (ends == 0 || ends == 2) make_singular(p.back(), 1 + random.below(n / 3));
        has_zeros = ends == 1 || ends == 2;
        if (has_zeros) make_singular(p[0], 1 + random.below(2));
        if (kind == kCopies) p = side_by_side(p, copies);
        p = PolynomialHost(scalar, p).p;
        values = finite_eigenvalues(p);
        description = "trial " + std::to_string(seed) + ": scalar " + std::to_string(scalar) +
                      ", kind " + std::to_string(kind) + ", degree " + std::to_string(degree) +
                      ", ends " + std::to_string(std::min(ends, 3));
        change_units(random);
        ask(random, ends != 0 && ends != 2);
    }

    // By powers of 2, so that the values of the rounded coefficients stay known.
    void change_units(Random &random) {
        const int range = is_single(scalar) ? 5 : 16, mixture = random.below(3);
        const auto power = [&] { return std::exp2(random.below(2 * range + 1) - range); };
        unit = power();
        Numbers rows, columns;
        for (int i = 0; i < p[0].rows && mixture > 0; ++i) {
            rows.emplace_back(power());
            columns.push_back(mixture == 1 ? rows.back() : power());
        }
        p = in_units(p, unit, power(), rows, columns);
        for (Number &value : values) value *= unit;
        description += ", mixture " + std::to_string(mixture);
    }

    void ask(Random &random, bool has_regular_mass) {
        constexpr const char *kWhich[] = {"smallest-magnitude", "nearest",  "nearest",
                                          "largest-magnitude",  "leftmost", "rightmost"};
        nev = 1 + random.below(10);
        order = {kWhich[random.below(random.below(2) == 0 ? 4 : 6)], 0, is_real(scalar)};
        offers = kPolynomialFactors;
        for (const int job : {RITZ_SOLVE_B, RITZ_ADJOINT, RITZ_COMPLEX_SHIFT})
            if (random.below(4) > 0) offers |= job;
        if (order.which == "nearest") {
            order.target = values[random.below(int(values.size()))] * random.uniform(0.8, 1.2);
            if (random.below(3) == 0 || (order.real && (offers & RITZ_COMPLEX_SHIFT) == 0))
                order.target.imag(0);
        }
        if (order.which == "largest-magnitude" && has_regular_mass && random.below(2) == 0)
            offers = kPolynomialProducts | RITZ_SOLVE_B | (offers & RITZ_ADJOINT);
        options = order.options() + (random.below(4) == 0 ? " method=dense" : " method=arnoldi");
        if (!order.which.ends_with("most")) {
            if (random.below(3) == 0) options += " block=" + std::to_string(2 + random.below(2));
            if (random.below(3) == 0) options += " basis=" + std::to_string(2 * nev + 20);
        } else if (options.ends_with("arnoldi")) {
            options =
                order.options() + " basis=" + std::to_string(nev + 40);  // auto, but not dense
        }
        options += " max-steps=1500";
        description += ", offers " + std::to_string(offers % 524288) + ", nev " +
                       std::to_string(nev) + ", " + options;
    }
};

// Whatever is claimed is the right set, with true residuals and errors that hold.
bool holds_its_claim(const Trial &trial, PolynomialHost &host, const Solver &solver) {
    const bool single = is_single(trial.scalar);
    const Numbers found = values_of(solver);
    CHECK_AT_MOST(host.backward_error(solver), single ? 1e-3 : 1e-10);
    const std::vector<double> residuals = host.residuals(solver);
    for (int i = 0; i < int(found.size()); ++i)
        if ((ritz_remarks(solver.get(), i) & RITZ_AT_ROUNDING) == 0 && found[i] != 0.0)
            CHECK_AT_MOST(residuals[i], single ? 2e-5 : 1.1e-10);
    if (ritz_completeness(solver.get()) == RITZ_UNKNOWN) return false;

    double errors = 0;
    for (int i = 0; i < int(found.size()); ++i) {
        const auto distance = [&](Number value) { return std::abs(value - found[i]); };
        const double size = std::abs(found[i]) + trial.unit, error = ritz_error(solver.get(), i);
        const bool is_zero = trial.has_zeros && std::abs(found[i]) < 1e-4 * trial.unit;
        const double of_reference = (is_zero ? 1e-6 : 1e-11) * size * size / trial.unit;
        CHECK_AT_MOST(distance(std::ranges::min(trial.values, {}, distance)),
                      10 * error + of_reference);
        errors = std::max(errors, (10 * error + of_reference) / size);
    }
    CHECK_AT_MOST(set_error(found, trial.values, trial.nev, trial.order, trial.unit),
                  errors + (single ? 1e-4 : 1e-9));
    return true;
}

}  // namespace

TEST(random_polynomials_get_no_false_claim) {
    const int first = from_environment("RITZ_FIRST_TRIAL", 0);
    const int trials = from_environment("RITZ_TRIALS", 60);
    int claims = 0, misses = 0;
    for (int seed = first; seed < first + trials; ++seed) {
        const Trial trial(seed);
        const Context context(trial.description);
        PolynomialHost host(trial.scalar, trial.p);
        const Solver solver = host.solve(trial.nev, trial.offers, trial.options);
        const bool claimed =
            CHECK(ritz_status(solver.get()) > 0) && holds_its_claim(trial, host, solver);
        claims += claimed;
        // A half-plane whose edge is lined with lightly damped values may stay unchecked.
        misses += !claimed && !trial.order.which.ends_with("most");
        for (int i = 0; trials == 1 && i < ritz_pairs(solver.get()); ++i)
            std::printf("%.12g %+.12gi in units of %g: residual %.1e, error %.1e\n",
                        ritz_value(solver.get(), i) / trial.unit,
                        ritz_value_imag(solver.get(), i) / trial.unit, trial.unit,
                        ritz_residual(solver.get(), i), ritz_error(solver.get(), i) / trial.unit);
        if (!claimed && std::getenv("RITZ_TRIALS") != nullptr)
            std::printf("%s: %s\n", trial.description.c_str(), ritz_message(solver.get()));
    }
    if (std::getenv("RITZ_TRIALS") != nullptr) std::printf("%d of %d claimed\n", claims, trials);
    CHECK_AT_MOST(misses, 0.1 * trials);
    CHECK_AT_MOST(trials - claims, 0.2 * trials);
}
