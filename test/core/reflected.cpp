#include "core/reflected.hpp"

#include <algorithm>

namespace test {

Reflected::Reflected(int type, int kind, Numbers spectrum, unsigned seed)
    : scalar(type),
      structure(kind),
      values(std::move(spectrum)),
      random_(seed),
      normal_(random_.matrix(rows(), 1, is_real(type))) {
    normal_ = 1 / norm(normal_) * normal_;
}

void Reflected::turn(double angle) {
    const Dense step = random_.matrix(rows(), 1, is_real(scalar));
    normal_ = normal_ - angle / norm(step) * step;
    normal_ = 1 / norm(normal_) * normal_;
}

void Reflected::reflect(Dense &x) const {
    for (int j = 0; j < x.cols; ++j) {
        Number part = 0;
        for (int i = 0; i < x.rows; ++i) part += std::conj(normal_(i, 0)) * x(i, j);
        for (int i = 0; i < x.rows; ++i) x(i, j) -= 2.0 * part * normal_(i, 0);
    }
}

// Real arithmetic has a rotation in place of a conjugate pair.
template <class Entry>
Dense Reflected::times_diagonal(Dense x, Entry entry) const {
    reflect(x);
    for (int j = 0; j < x.cols; ++j) {
        for (int i = 0; i < x.rows; ++i) {
            const Number d = entry(i), first = x(i, j);
            if (d.imag() == 0 || !is_real(scalar)) {
                x(i, j) *= d;
                continue;
            }
            x(i, j) = d.real() * first + d.imag() * x(i + 1, j);
            ++i;
            x(i, j) = d.real() * x(i, j) - d.imag() * first;
        }
    }
    reflect(x);
    return x;
}

Dense Reflected::times_a(Dense x) const {
    return times_diagonal(std::move(x), [&](int i) { return values[i] * mass(i); });
}

Dense Reflected::times_b(Dense x) const {
    return times_diagonal(std::move(x), [&](int i) { return Number(mass(i)); });
}

Solver Reflected::start(int nev, const std::string &options, int offers) const {
    return make_solver(scalar, structure, rows(), nev, offers | (masses.empty() ? 0 : RITZ_APPLY_B),
                       options);
}

void Reflected::answer(ritz_solver *solver, const ritz_request &request) {
    if (request.job == RITZ_FACTOR) {
        shift_ = request.shift[0];
        ritz_report_inertia(
            solver, std::ranges::count_if(values, [&](Number v) { return v.real() < shift_; }));
    }
    if (request.x == nullptr) return;
    Dense x = read_block(scalar, request.x, request.rows, request.columns, request.ldx);
    if (request.job == RITZ_APPLY_A) x = times_a(x);
    if (request.job == RITZ_APPLY_B) x = times_b(x);
    if (request.job == RITZ_SOLVE_B)
        x = times_diagonal(x, [&](int i) { return Number(1 / mass(i)); });
    if (request.job == RITZ_SOLVE)
        x = times_diagonal(x, [&](int i) { return 1.0 / ((values[i] - shift_) * mass(i)); });
    if (request.job == RITZ_PRECONDITION)  // right only within a factor of 3
        x = times_diagonal(x, [&](int i) { return Number((1 + i % 3) / std::abs(values[i])); });
    if (request.job == RITZ_APPLY_A && noise > 0)
        for (Number &entry : x.entries) entry *= 1 + noise * random_.uniform(-1, 1);
    write_block(x, scalar, request.y, request.ldy);
}

Solver Reflected::finish(Solver solver) {
    while (const ritz_request *request = ritz_next(solver.get())) answer(solver.get(), *request);
    return solver;
}

double Reflected::residual(const Solver &solver, int i) const {
    const auto stored = [&](int k) {
        return read_block(scalar, ritz_vector(solver.get(), k), rows(), 1, rows());
    };
    const Number value(ritz_value(solver.get(), i), ritz_value_imag(solver.get(), i));
    const bool is_pair = is_real(scalar) && value.imag() != 0;
    if (is_pair && value.imag() < 0) return residual(solver, i - 1);
    const Dense x = is_pair ? stored(i) - Number(0, -1) * stored(i + 1) : stored(i);
    return norm(times_a(x) - value * times_b(x)) / norm(times_b(x));
}

Numbers graded(int count, double low, double high, double power) {
    Numbers values(count);
    for (int i = 0; i < count; ++i)
        values[i] = low + (high - low) * std::pow(double(i) / (count - 1), power);
    return values;
}

}  // namespace test
