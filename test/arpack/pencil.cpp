#include "arpack/pencil.hpp"

#include "dense/small.hpp"
#include "support/test.hpp"

namespace client {
namespace {

using ritzpack::add;
using ritzpack::adjoint;
using ritzpack::adjoint_product;
using ritzpack::frobenius_norm;
using ritzpack::product;

Matrix sum(View a, Complex factor, View b) {
    Matrix result(a);
    add(factor, b, View(result));
    return result;
}

Matrix inverse(View a) { return ritzpack::solve_dense<Complex>(a, Matrix::identity(a.rows)); }

Matrix schur_form(const Setup &setup, const List<Complex> &spectrum) {
    Matrix t(setup.n, setup.n);
    for (Index i = 0; i < t.rows; ++i) {
        t(i, i) = setup.complex() ? spectrum[i] : spectrum[i].real();
        if (setup.real_general() && spectrum[i].imag() != 0)
            t(i, i + (spectrum[i].imag() > 0 ? 1 : -1)) = spectrum[i].imag();
    }
    return t;
}

// Where *eupd leaves theta as it is.
bool keeps_theta(const Setup &s) { return s.real_general() && s.sigma.imag() != 0; }

Complex theta_of(const Setup &s, Complex lambda) {
    if (s.mode < 3) return lambda;
    const Complex pole = 1.0 / (lambda - s.sigma), mirror = 1.0 / (lambda - std::conj(s.sigma));
    if (s.real_general())
        return s.mode == 3 ? (pole + mirror) / 2.0 : (pole - mirror) / Complex(0, 2);
    return s.mode == 3 ? pole : s.mode == 4 ? lambda * pole : (lambda + s.sigma) * pole;
}

double largest(const List<Complex> &values) {
    double size = 1e-300;
    for (const Complex value : values) size = std::max(size, std::abs(value));
    return size;
}

}  // namespace

Matrix congruence(View f, View t) { return product<Complex>(product(f, t), adjoint(f)); }

double uniform(Random &random, double low, double high) {
    return low + (high - low) * double(random() >> 11) * 0x1p-53;
}

Matrix random_matrix(Random &random, Index rows, Index cols, bool complex) {
    Matrix x(rows, cols);
    for (Index i = 0; i < rows * cols; ++i)
        x.data[i] = {uniform(random, -1, 1), complex ? uniform(random, -1, 1) : 0};
    return x;
}

int trials() {
    const char *text = std::getenv("RITZ_TRIALS");
    return text ? std::atoi(text) : 1;
}

List<Complex> random_spectrum(Random &random, const Setup &setup, Index pairs) {
    List<Complex> spectrum;
    for (Index i = 0; i < setup.n; ++i) {
        const double real = 8 * (double(i) + uniform(random, 0.2, 0.8)) / setup.n - 3.3;
        const bool paired = setup.real_general() && i + 1 < setup.n && pairs > 0 &&
                            uniform(random, 0, double(setup.n - i - pairs)) <= double(pairs);
        spectrum.emplace_back(real, paired            ? uniform(random, 0.3, 4)
                                    : setup.complex() ? uniform(random, -4, 4)
                                                      : 0);
        if (paired) spectrum.push_back(std::conj(spectrum[i++])), --pairs;
    }
    return spectrum;
}

double wanted_part(const Setup &s, Complex theta) {
    if (s.which[1] == 'I') return s.complex() ? theta.imag() : std::abs(theta.imag());
    return s.which[1] == 'M' ? std::abs(theta) : theta.real();
}

Pencil::Pencil(Random &random, const Setup &s, const List<Complex> &spectrum, double skew) {
    const auto noise = [&] { return random_matrix(random, s.n, s.n, s.complex()); };
    const bool buckling = s.symmetric() && s.mode == 4;
    const Matrix t = schur_form(s, spectrum), upper = noise();
    for (Index j = 0; j < s.n; ++j) {
        if (buckling) t(j, j) = 1.0 / t(j, j);
        for (Index i = 0; i + 1 < j && !s.symmetric(); ++i) t(i, j) = skew * upper(i, j);
    }
    Matrix f = ritzpack::unitary_factor<Complex>(noise(), s.n);
    if (s.bmat == 'G') add<Complex>(0.5 / std::sqrt(s.n), noise(), f);
    a = congruence(f, t);
    b = s.bmat == 'G' ? congruence(f, Matrix::identity(s.n)) : Matrix::identity(s.n);
    left = Matrix(View(buckling ? b : a));
    right = Matrix(View(buckling ? a : b));
    rank(s, spectrum);
    if (s.mode < 3) {
        p = product<Complex>(inverse(b), a);
        return;
    }
    q = inverse(sum(left, -s.sigma, right));
    if (s.real_general() && s.mode == 4) q = sum(Matrix(s.n, s.n), Complex(0, -1), q);
    if (s.mode == 5) p = product<Complex>(q, a), q = sum(Matrix(s.n, s.n), s.sigma, q);
}

Pencil::Pencil(const Setup &s, const List<Complex> &spectrum) {
    for (Matrix *matrix : {&a, &p, &left}) *matrix = schur_form(s, spectrum);
    for (Matrix *matrix : {&b, &right}) *matrix = Matrix::identity(s.n);
    rank(s, spectrum);
}

void Pencil::rank(const Setup &s, const List<Complex> &spectrum) {
    for (const Complex lambda : spectrum) thetas.push_back(theta_of(s, lambda));
    List<Index> order = ritzpack::order_by(s.n, [&](Index i) {
        const double key = wanted_part(s, thetas[i]);
        return s.which[0] == 'S' ? key : -key;
    });
    for (Index i = 1; s.which == "BE" && i < s.n; i += 2)
        std::rotate(order.begin() + i, order.end() - 1, order.end());
    lambdas = spectrum.pick(order);
    thetas = thetas.pick(order);
}

double distance_as_sets(List<Complex> first, const List<Complex> &second) {
    for (Index i = 0; i < std::min(first.size(), second.size()); ++i)
        for (Index j = i; j < first.size(); ++j)
            if (std::abs(first[j] - second[i]) < std::abs(first[i] - second[i]))
                std::swap(first[i], first[j]);
    return distance_in_order(first, second);
}

double distance_in_order(const List<Complex> &first, const List<Complex> &second) {
    if (first.size() != second.size()) return HUGE_VAL;
    double worst = 0;
    for (Index i = 0; i < first.size(); ++i) {
        const double gap = std::abs(first[i] - second[i]);
        worst = std::isnan(gap) ? HUGE_VAL : std::max(worst, gap);
    }
    return worst / largest(second);
}

double accuracy(const Setup &setup) { return setup.single() ? 5e-4 : 1e-10; }

List<Complex> expected_values(const Setup &s, const Pencil &pencil) {
    List<Complex> values = keeps_theta(s) ? pencil.thetas : pencil.lambdas;
    const auto is_complex = [&](Complex lambda) { return lambda.imag() != 0; };
    const auto count = std::count_if(&pencil.lambdas[0], &pencil.lambdas[0] + s.nev, is_complex);
    values.resize(s.nev + (s.real_general() ? count % 2 : 0));
    return values;
}

void check_result(Loop &loop, const Pencil &pencil) {
    CHECK(loop.margins_are_intact());
    CHECK(loop.bmat == 'G' || loop.requests[3] == 0);
    if (!CHECK_AT_MOST(std::abs(loop.info), 0)) return;
    Setup asked = loop;
    asked.nev = loop.asked;
    const List<Complex> values = loop.values();
    CHECK_AT_MOST(distance_as_sets(values, expected_values(asked, pencil)), accuracy(loop));
    if (!loop.vectors) return;

    const Matrix x = loop.eigenvectors();
    const Matrix ax = product<Complex>(pencil.left, x), bx = product<Complex>(pencil.right, x);
    const Matrix gram = adjoint_product<Complex>(x, product<Complex>(pencil.b, x));
    const double size = frobenius_norm<Complex>(pencil.left) / std::sqrt(loop.n);
    for (Index j = 0; j < x.cols; ++j) {
        const View own = x.columns(j, 1);
        const Complex lambda = !keeps_theta(loop)
                                   ? values[j]
                                   : adjoint_product(own, ax.columns(j, 1))(0, 0) / gram(j, j);
        const Matrix residual = sum(ax.columns(j, 1), -lambda, bx.columns(j, 1));
        CHECK_AT_MOST(frobenius_norm<Complex>(residual), accuracy(loop) * size);
        CHECK_AT_MOST(std::abs(gram(j, j) - 1.0), accuracy(loop));
        for (Index i = 0; i < j && loop.symmetric(); ++i)
            CHECK_AT_MOST(std::abs(gram(i, j)), accuracy(loop));
    }
}

}  // namespace client
