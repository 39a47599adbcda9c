#include "core/polynomial_host.hpp"

namespace test {

Dense evaluate(const Coefficients &p, Number value) {
    Dense sum = p.back();
    for (size_t k = p.size() - 1; k-- > 0;) sum = p[k] - (-value) * sum;
    return sum;
}

Numbers finite_eigenvalues(const Coefficients &p) {
    const int n = p[0].rows, last = n * int(p.size() - 2);
    Dense a(last + n, last + n), b = identity(last + n);
    for (int i = 0; i < last; ++i) a(i, i + n) = 1;
    for (int i = 0; i < n; ++i) {
        for (int j = 0; j < a.cols; ++j) a(last + i, j) = -p[j / n](i, j % n);
        for (int j = 0; j < n; ++j) b(last + i, last + j) = p.back()(i, j);
    }
    return finite_eigenvalues(a, b);
}

Coefficients in_units(Coefficients p, double unit, double factor, const Numbers &rows,
                      const Numbers &columns) {
    for (Dense &a : p) {
        for (int j = 0; j < a.cols; ++j)
            for (int i = 0; i < a.rows; ++i)
                a(i, j) *= rows.empty() ? factor : factor * rows[i] * columns[j];
        factor /= unit;
    }
    return p;
}

Coefficients damped_chain(int order) {
    Coefficients p(3, Dense(order, order));
    for (int i = 0; i < order; ++i) {
        const double spring = 1 + 0.5 * std::sin(1.7 * i);
        p[0](i, i) += spring;
        if (i > 0) p[0](i - 1, i - 1) += spring, p[0](i, i - 1) = p[0](i - 1, i) = -spring;
        p[1](i, i) = i % 7 == 3 ? 0.02 : 0;
        p[2](i, i) = 1 + 0.4 * std::cos(0.9 * i);
    }
    return p;
}

PolynomialHost::PolynomialHost(int type, Coefficients given)
    : scalar(type),
      p(std::move(given)),
      shifted_(RITZ_COMPLEX128, RITZ_GENERAL, p[0]),
      leading_(type, RITZ_GENERAL, p[0], p.back()) {
    for (Dense &a : p) a = DenseHost(type, RITZ_GENERAL, a).a;
}

Solver PolynomialHost::start(int nev, int offers, const std::string &options) const {
    return make_solver(scalar, RITZ_GENERAL, p[0].rows, nev, offers,
                       "degree=" + std::to_string(p.size() - 1) + " " + options);
}

void PolynomialHost::answer(ritz_solver *solver, const ritz_request &request) {
    if (request.job == RITZ_FACTOR) {
        shifted_.a = evaluate(p, {request.shift[0], request.shift[1]});
        if (!shifted_.factor(0)) ritz_report_singular(solver);
    }
    if (request.job == RITZ_SOLVE) shifted_.answer(solver, request);
    if (request.job == RITZ_SOLVE_B) leading_.answer(solver, request);
    if (request.job != RITZ_APPLY_COEFFICIENT) return;
    const Dense &a = p.at(request.coefficient);
    const Dense x =
        read_block(request.scalar, request.x, request.rows, request.columns, request.ldx);
    write_block(request.adjoint != 0 ? adjoint(adjoint(x) * a) : a * x, request.scalar, request.y,
                request.ldy);
}

Solver PolynomialHost::finish(Solver solver) {
    while (const ritz_request *request = ritz_next(solver.get())) answer(solver.get(), *request);
    return solver;
}

std::vector<double> PolynomialHost::residuals(const Solver &solver) const {
    const Dense vectors = vectors_of(solver);
    std::vector<double> all;
    for (const Number value : values_of(solver)) {
        const Dense x = column(vectors, int(all.size()));
        double terms = 0;
        for (size_t k = 1; k < p.size(); ++k)
            terms += std::pow(std::abs(value), k) * norm(p[k] * x);
        all.push_back(norm(evaluate(p, value) * x) / terms);
    }
    return all;
}

double PolynomialHost::backward_error(const Solver &solver, bool left) const {
    const Dense vectors = vectors_of(solver, left ? ritz_left_vector : ritz_vector);
    double worst = 0;
    for (int j = 0; const Number value : values_of(solver)) {
        const Dense x = column(vectors, j++), matrix = evaluate(p, value);
        double size = 0;
        for (size_t k = 0; k < p.size(); ++k) size += std::pow(std::abs(value), k) * norm(p[k]);
        const double error = norm(left ? adjoint(x) * matrix : matrix * x) / (size * norm(x));
        if (!(error <= worst)) worst = error;
    }
    return worst;
}

}  // namespace test
