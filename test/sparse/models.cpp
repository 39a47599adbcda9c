#include "models.hpp"

#include <algorithm>
#include <cfloat>
#include <numbers>
#include <random>

using models::Number;
extern "C" {
void zhegv_(const int *, const char *, const char *, const int *, Number *, const int *, Number *,
            const int *, double *, Number *, const int *, double *, int *, size_t, size_t);
void zggev_(const char *, const char *, const int *, Number *, const int *, Number *, const int *,
            Number *, Number *, Number *, const int *, Number *, const int *, Number *, const int *,
            double *, int *, size_t, size_t);
}

namespace models {
namespace {

bool is_single(int scalar) { return scalar == RITZ_REAL32 || scalar == RITZ_COMPLEX64; }

Entries kronecker(const Entries &left, const Entries &right) {
    Entries product{left.n * right.n};
    for (size_t k = 0; k < left.values.size(); ++k)
        for (size_t l = 0; l < right.values.size(); ++l)
            product.add(left.rows[k] * right.n + right.rows[l],
                        left.columns[k] * right.n + right.columns[l],
                        left.values[k] * right.values[l]);
    return product;
}

Structure bar(int cells, bool free) {
    const int n = free ? cells + 1 : cells - 1;
    const double h = 1.0 / cells;
    Structure bar{{n}, {n}};
    for (int i = 0; i < n; ++i) {
        const double elements = free && (i == 0 || i == n - 1) ? 1 : 2;
        bar.k.add(i, i, elements / h);
        bar.m.add(i, i, elements * h / 3);
        if (i > 0) bar.k.add_mirrored(i, i - 1, -1 / h), bar.m.add_mirrored(i, i - 1, h / 6);
        const double s = std::pow(std::sin((free ? i : i + 1) * std::numbers::pi * h / 2), 2);
        bar.values.push_back(12 / (h * h) * s / (3 - 2 * s));
    }
    return bar;
}

}  // namespace

bool is_complex(int scalar) { return scalar >= RITZ_COMPLEX64; }
double epsilon(int scalar) { return is_single(scalar) ? FLT_EPSILON : DBL_EPSILON; }

std::vector<double> pack(int scalar, const Vector &numbers) {
    std::vector<double> parts;
    for (const Number number : numbers) {
        parts.push_back(number.real());
        if (is_complex(scalar)) parts.push_back(number.imag());
    }
    if (!is_single(scalar) || parts.empty()) return parts;
    const std::vector<float> singles(parts.begin(), parts.end());
    std::copy_n(reinterpret_cast<const char *>(singles.data()), sizeof(float) * singles.size(),
                reinterpret_cast<char *>(parts.data()));
    return parts;
}

Vector unpack(int scalar, const void *array, size_t count) {
    const auto part = [&](size_t k) -> double {
        if (is_single(scalar)) return static_cast<const float *>(array)[k];
        return static_cast<const double *>(array)[k];
    };
    Vector numbers(count);
    for (size_t k = 0; k < count; ++k)
        numbers[k] = is_complex(scalar) ? Number(part(2 * k), part(2 * k + 1)) : part(k);
    return numbers;
}

Vector random_vector(int scalar, size_t n, unsigned seed) {
    std::mt19937 random(seed);
    const auto draw = [&] { return (double(random() % 4096) - 2047.5) / 2048; };
    Vector x(n);
    for (Number &entry : x) entry = {draw(), is_complex(scalar) ? draw() : 0};
    return x;
}

double norm(const Vector &x) { return distance(x, Vector(x.size())); }

double distance(const Vector &x, const Vector &y) {
    double sum = 0;
    for (size_t i = 0; i < x.size(); ++i) sum += std::norm(x[i] - y.at(i));
    return std::sqrt(sum);
}

void Entries::add(int i, int j, Number value) {
    rows.push_back(i);
    columns.push_back(j);
    values.push_back(value);
}

void Entries::add_mirrored(int i, int j, Number value) {
    add(i, j, value);
    add(j, i, std::conj(value));
}

Entries Entries::plus(Number factor, const Entries &other) const {
    Entries sum = *this;
    for (size_t k = 0; k < other.values.size(); ++k)
        sum.add(other.rows[k], other.columns[k], factor * other.values[k]);
    return sum;
}

Vector Entries::times(const Vector &x, bool adjoint) const {
    Vector y(x.size());
    for (size_t first = 0; first < x.size(); first += n)
        for (size_t k = 0; k < values.size(); ++k) {
            const size_t i = first + rows[k], j = first + columns[k];
            y[adjoint ? j : i] += adjoint ? std::conj(values[k]) * x[i] : values[k] * x[j];
        }
    return y;
}

Vector Entries::dense() const {
    Vector square(size_t(n) * n);
    for (size_t k = 0; k < values.size(); ++k) square[rows[k] + columns[k] * n] += values[k];
    return square;
}

Matrix Entries::handle(int scalar) const {
    return ritz_matrix_from_triplets(scalar, n, int64_t(values.size()), rows.data(), columns.data(),
                                     pack(scalar, values).data(), 0);
}

Entries diagonal(const std::vector<double> &values) {
    Entries matrix{int(values.size())};
    for (int i = 0; i < matrix.n; ++i) matrix.add(i, i, values[i]);
    return matrix;
}

Entries identity(int n) { return diagonal(std::vector<double>(n, 1)); }

Entries random_matrix(int scalar, int n, bool hermitian, unsigned seed) {
    std::mt19937 random(seed);
    Entries matrix{n};
    int k = 0;
    for (const Number value : random_vector(scalar, 7 * size_t(n), seed)) {
        const int i = k % n, j = k++ < n ? i : int(random() % n);
        if (hermitian)
            matrix.add_mirrored(i, j, value);
        else
            matrix.add(i, j, value);
    }
    return matrix;
}

Pencil Structure::pencil(int scalar) const {
    return ritz_pencil_create(k.handle(scalar), m.handle(scalar));
}

Structure box(int dimensions, int cells, bool free) {
    Structure axis = bar(cells, free);
    if (dimensions == 1) return axis;
    const Structure rest = box(dimensions - 1, cells, free);
    Structure whole{kronecker(axis.k, rest.m).plus(1, kronecker(axis.m, rest.k)),
                    kronecker(axis.m, rest.m)};
    for (const double first : axis.values)
        for (const double second : rest.values) whole.values.push_back(first + second);
    std::sort(whole.values.begin(), whole.values.end());
    return whole;
}

Structure cantilever(int cells) {
    constexpr double kStiffness[4][4] = {
        {12, 6, -12, 6}, {6, 4, -6, 2}, {-12, -6, 12, -6}, {6, 2, -6, 4}};
    constexpr double kMass[4][4] = {
        {156, 22, 54, -13}, {22, 4, 13, -3}, {54, 13, 156, -22}, {-13, -3, -22, 4}};
    const double h = 1.0 / cells;
    Structure beam{{2 * cells}, {2 * cells}};
    for (int first = -2; first + 2 < 2 * cells; first += 2)
        for (int p = first < 0 ? 2 : 0; p < 4; ++p)
            for (int q = first < 0 ? 2 : 0; q < 4; ++q) {
                const double lengths = std::pow(h, p % 2 + q % 2);
                beam.k.add(first + p, first + q, kStiffness[p][q] * lengths / (h * h * h));
                beam.m.add(first + p, first + q, kMass[p][q] * lengths * h / 420);
            }
    // The roots of cos x cosh x = -1, for the beam itself.
    for (const double root : {1.875104068712, 4.694091132974, 7.854757438238})
        beam.values.push_back(std::pow(root, 4));
    return beam;
}

std::vector<double> hermitian_values(const Entries &a, const Entries &b) {
    const int n = a.n, kind = 1, room = 64 * n;
    Vector left = a.dense(), right = b.dense(), work(room);
    std::vector<double> values(n), real_work(room);
    int info = 0;
    zhegv_(&kind, "N", "L", &n, left.data(), &n, right.data(), &n, values.data(), work.data(),
           &room, real_work.data(), &info, 1, 1);
    CHECK(info == 0);
    return values;
}

Vector general_values(const Entries &a, const Entries &b) {
    const int n = a.n, room = 64 * n;
    Vector left = a.dense(), right = b.dense(), alpha(n), beta(n), work(room), values;
    std::vector<double> real_work(room);
    int info = 0;
    zggev_("N", "N", &n, left.data(), &n, right.data(), &n, alpha.data(), beta.data(), nullptr, &n,
           nullptr, &n, work.data(), &room, real_work.data(), &info, 1, 1);
    CHECK(info == 0);
    for (int i = 0; i < n; ++i)
        if (std::abs(beta[i]) > 1e-12 * std::abs(alpha[i])) values.push_back(alpha[i] / beta[i]);
    return values;
}

void check_pairs(const ritz_solver *solver, int scalar, const Entries &a, const Entries &b,
                 const std::vector<double> &expected, double tolerance) {
    const test::Context message(ritz_message(solver));
    CHECK(ritz_status(solver) == RITZ_CONVERGED);
    if (!CHECK(ritz_pairs(solver) == int64_t(expected.size()))) return;
    double largest = 0;
    for (const double value : expected) largest = std::max(largest, std::abs(value));
    for (int i = 0; i < ritz_pairs(solver); ++i) {
        const test::Context pair("pair " + std::to_string(i));
        const double value = ritz_value(solver, i);
        CHECK_AT_MOST(std::abs(value - expected[i]) / largest, tolerance);
        const Vector x = unpack(scalar, ritz_vector(solver, i), a.n);
        CHECK_AT_MOST(norm(a.plus(-value, b).times(x)) / (largest * norm(b.times(x))), tolerance);
    }
}

std::vector<Entries> damped_membrane(int cells, Number turn) {
    const Structure membrane = box(2, cells);
    Entries dampers{membrane.k.n};
    for (int i = 5; i + 1 < dampers.n; i += 17) {
        dampers.add(i, i, 0.125 * turn);
        dampers.add(i + 1, i + 1, 0.0625 * turn);
        dampers.add(i, i + 1, -0.0625 * turn);
        dampers.add(i + 1, i, -0.0625 * turn);
    }
    return {membrane.k, dampers, membrane.m};
}

void check_quadratic(const ritz_solver *solver, const std::vector<Entries> &p, Number target,
                     const std::function<Vector(int)> &vector, double tolerance) {
    const test::Context message(ritz_message(solver));
    if (!CHECK(ritz_status(solver) == RITZ_CONVERGED)) return;
    CHECK(ritz_completeness(solver) != RITZ_UNKNOWN);
    const int n = p[0].n;
    Entries a{2 * n}, b{2 * n};
    for (int i = 0; i < n; ++i) a.add(i, n + i, 1), b.add(i, i, 1);
    for (int k = 0; k < 3; ++k)
        for (size_t e = 0; e < p[k].values.size(); ++e)
            (k < 2 ? a : b)
                .add(n + p[k].rows[e], (k > 0 ? n : 0) + p[k].columns[e],
                     k < 2 ? -p[k].values[e] : p[k].values[e]);
    const bool real = !is_complex(ritz_scalar(solver));
    const auto key = [&](Number value) {
        return std::min(std::abs(value - target),
                        real ? std::abs(std::conj(value) - target) : HUGE_VAL);
    };
    Vector exact = general_values(a, b);
    std::ranges::sort(exact, {}, key);
    for (int i = 0; i < ritz_pairs(solver); ++i) {
        const Number value(ritz_value(solver, i), ritz_value_imag(solver, i));
        CHECK_AT_MOST(std::abs(key(value) - key(exact[i])), tolerance * std::abs(value));
        if (real && value.imag() < 0) continue;
        Vector x = vector(i);
        if (real && value.imag() > 0)
            std::ranges::transform(x, vector(i + 1), x.begin(),
                                   [](Number re, Number im) { return re + Number(0, 1) * im; });
        const Vector residual = p[0].plus(value, p[1]).plus(value * value, p[2]).times(x);
        CHECK_AT_MOST(norm(residual), tolerance * norm(p[0].times(x)));
    }
}

}  // namespace models
