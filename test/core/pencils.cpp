#include "core/pencils.hpp"

#include <algorithm>
#include <numbers>

#include "support/test.hpp"

namespace test {

Dense Random::matrix(int rows, int cols, bool real) {
    Dense a(rows, cols);
    for (Number &entry : a.entries) {
        entry = uniform(-1, 1);
        if (!real) entry.imag(uniform(-1, 1));
    }
    return a;
}

// By Gram-Schmidt, twice.
Dense Random::unitary(int order, bool real) {
    Dense q = matrix(order, order, real);
    for (int j = 0; j < order; ++j) {
        Dense known = q;
        std::fill(known.entries.begin() + ptrdiff_t(j) * order, known.entries.end(), 0.0);
        Dense x = column(q, j);
        for (int pass = 0; pass < 2; ++pass) x = x - known * adjoint(adjoint(x) * known);
        write_block(1 / norm(x) * x, RITZ_COMPLEX128, &q(0, j), order);
    }
    return q;
}

Dense tridiagonal(int order, Number below, Number middle, Number above) {
    Dense a = middle * identity(order);
    for (int i = 1; i < order; ++i) {
        a(i, i - 1) = below;
        a(i - 1, i) = above;
    }
    return a;
}

Numbers string_values(int order) {
    Numbers values(order);
    for (int k = 0; k < order; ++k)
        values[k] = 4 * std::pow(std::sin((k + 1) * std::numbers::pi / (2 * order + 2)), 2);
    return values;
}

int from_environment(const char *name, int usual) {
    const char *text = std::getenv(name);
    return text != nullptr ? int(std::strtol(text, nullptr, 10)) : usual;
}

double Order::key(Number value) const {
    if (which == "smallest" || which == "leftmost") return value.real();
    if (which == "largest" || which == "rightmost") return -value.real();
    if (which == "largest-magnitude") return -std::abs(value);
    const double height = real ? std::abs(value.imag()) : value.imag();
    if (which.ends_with("imaginary")) return which.starts_with("largest") ? -height : height;
    if (which == "above" || which == "below") {
        const double beyond = (which == "above" ? 1 : -1) * (value - target).real();
        return beyond >= 0 ? beyond : HUGE_VAL;
    }
    return std::min(std::abs(value - target),
                    real ? std::abs(std::conj(value) - target) : HUGE_VAL);
}

std::string Order::options() const {
    char text[128] = "";
    if (which == "nearest" || which == "above" || which == "below")
        std::snprintf(text, sizeof text, " target=%.17g,%.17g", target.real(), target.imag());
    return " which=" + which + text + " ";
}

double set_error(const Numbers &found, Numbers all, int count, const Order &order, double floor) {
    if (int(found.size()) < count || found.size() > all.size()) return HUGE_VAL;
    std::sort(all.begin(), all.end(),
              [&](Number x, Number y) { return order.key(x) < order.key(y); });
    Numbers unused = all;
    double worst = 0;
    for (size_t i = 0; i < found.size(); ++i) {
        const auto nearest = std::min_element(
            unused.begin(), unused.end(),
            [&](Number x, Number y) { return std::abs(x - found[i]) < std::abs(y - found[i]); });
        const double error = std::max(std::abs(*nearest - found[i]),
                                      std::abs(order.key(found[i]) - order.key(all[i])));
        const double size = std::abs(all[i]) + floor;
        if (!(error <= worst * size)) worst = error / size;
        unused.erase(nearest);
    }
    return worst;
}

void expect_error(const Solver &solver, int status, const char *part) {
    CHECK(ritz_next(solver.get()) == nullptr);
    CHECK(ritz_status(solver.get()) == status);
    CHECK_CONTAINS(ritz_message(solver.get()), part);
}

bool check_result(const Solver &solver, int completeness, const Numbers &all, int nev,
                  const Order &order, double tolerance, double floor) {
    const Context message(ritz_message(solver.get()));
    return CHECK(ritz_status(solver.get()) == RITZ_CONVERGED) &&
           CHECK(ritz_pairs(solver.get()) <= nev + 1) &&
           CHECK_AT_MOST(set_error(values_of(solver), all, nev, order, floor), tolerance) &&
           CHECK(ritz_completeness(solver.get()) == completeness);
}

}  // namespace test
