#include "hertz.hpp"

#include <cmath>
#include <numbers>

#include "text.hpp"

namespace cli {
namespace {

using Complex = std::complex<double>;
using Numbers = std::vector<double>;
constexpr double kTurn = 2 * std::numbers::pi;

double signed_square(double f) { return kTurn * kTurn * f * std::abs(f); }

// Of the products of a number from each of two ranges, where 0 times infinity is 0
std::pair<double, double> products(double a0, double a1, double b0, double b1) {
    const auto times = [](double a, double b) {
        return a == 0 || b == 0 ? 0 : kTurn * kTurn * a * b;
    };
    return std::minmax({times(a0, b0), times(a0, b1), times(a1, b0), times(a1, b1)});
}

Numbers squared_box(const Numbers &box) {
    const auto squares = [](double low, double high) {
        const double least = std::abs(std::clamp(0.0, low, high)), most = std::max(-low, high);
        return std::pair(signed_square(least), signed_square(most));
    };
    const auto [x_least, x_most] = squares(box[0], box[1]);
    const auto [y_least, y_most] = squares(box[2], box[3]);
    const auto [low, high] = products(box[0], box[1], box[2], box[3]);
    return {std::min(x_least - y_most, signed_square(box[0])), x_most - y_least, 2 * low, 2 * high};
}

// Rounding may have made rigid motions negative, so an interval from 0 has no lower end.
Numbers squared(const std::string &name, Numbers f) {
    if (name == "interval")
        return {f[0] == 0 ? -HUGE_VAL : signed_square(f[0]), signed_square(f[1])};
    if (name == "box" ? f[1] <= 0 : name == "disc" && f[0] < 0)
        throw Refusal("with --hertz, the " + name + " must lie at positive frequencies");
    if (name == "box") return squared_box(f);
    const Complex point(f[0], f.size() > 1 ? f[1] : 0);
    const Complex value = point.imag() == 0 ? signed_square(f[0]) : kTurn * kTurn * point * point;
    if (name != "disc") return {value.real(), value.imag()};
    return {value.real(), value.imag(), kTurn * kTurn * f[2] * (2 * std::abs(point) + f[2])};
}

// How far a frequency lies outside the region
double distance(const Result &result, Complex f) {
    const Numbers &disc = result.disc, &box = result.box;
    if (!disc.empty()) return std::abs(f - Complex(disc[0], disc[1])) - disc[2];
    return std::max({box[0] - f.real(), f.real() - box[1], box[2] - f.imag(), f.imag() - box[3]});
}

// The vector has x^H B x = 1.
double rounding_of(const Pair &pair, const Result &result, const std::vector<Matrix> &matrices,
                   ritz_pencil *pencil, const ritz_solver *solver) {
    const void *stored = ritz_vector(solver, std::int64_t(pair.index));
    if (matrices.empty() || total(!stored && ritz_rows(solver) > 0) > 0) return 0;
    const std::size_t parts = ritz_pencil_scalar(pencil) == RITZ_COMPLEX128 ? 2 : 1;
    Numbers x(parts * std::size_t(result.own_rows));
    ritz_pencil_scatter(pencil, 1, stored, ritz_rows(solver), x.data(), result.own_rows);
    const auto change = [&](const Matrix &matrix) {
        if (parts == 1 || ritz_matrix_scalar(matrix.get()) == RITZ_COMPLEX128)
            return ritz_matrix_rounding(matrix.get(), x.data());
        Numbers both[2];
        for (std::size_t i = 0; i < x.size(); ++i) both[i % 2].push_back(x[i]);
        const double real = ritz_matrix_rounding(matrix.get(), both[0].data());
        return real + ritz_matrix_rounding(matrix.get(), both[1].data());
    };
    const double of_a = change(matrices[0]);
    return of_a + (matrices.size() > 1 ? std::abs(pair.value) * change(matrices[1]) : 0);
}

void add_frequency(Pair &pair, bool is_polynomial) {
    pair.frequency = frequency_of(pair.value, is_polynomial);
    const double size = std::abs(pair.value), error = pair.error;
    pair.is_rigid = size <= error;
    pair.frequency_error = is_polynomial ? error / kTurn
                           : pair.is_rigid
                               ? std::sqrt(error) / kTurn
                               : error / (std::sqrt(size) + std::sqrt(size - error)) / kTurn;
}

}  // namespace

std::vector<Setting> as_eigenvalues(const Command &command) {
    const bool is_polynomial = command.verb == Command::Verb::kPolynomial;
    std::vector<Setting> settings = command.solver_options;
    for (auto &[name, text] : settings) {
        const bool is_region = name == "disc" || name == "box";
        if (!is_region && name != "target" && name != "shift" && name != "interval") continue;
        Numbers numbers = numbers_in(text);
        if (numbers.empty()) continue;
        if (is_region && command.verb == Command::Verb::kCount)
            throw Refusal("with --hertz, ritz count takes only --interval");
        if (is_polynomial && numbers.size() == 1) numbers.insert(numbers.begin(), 0);
        if (is_polynomial)
            for (double &number : numbers) number *= kTurn;
        else
            numbers = squared(name, numbers);
        text.clear();
        for (const double number : numbers)
            text += formatted(text.empty() ? "%.17g" : ",%.17g", number);
    }
    return settings;
}

Complex frequency_of(Complex value, bool is_polynomial) {
    if (is_polynomial) return value / kTurn;
    if (value.imag() != 0) return std::sqrt(value) / kTurn;
    return std::copysign(std::sqrt(std::abs(value.real())), value.real()) / kTurn;
}

void add_frequencies(Result &result, const std::vector<Matrix> &modes, ritz_pencil *pencil,
                     const ritz_solver *solver) {
    constexpr double kSpoilt = 1e-6;  // of the value; it then shows in the seven digits of a table
    for (Pair &pair : result.pairs) {
        const double rounding = rounding_of(pair, result, modes, pencil, solver);
        pair.error += rounding;
        add_frequency(pair, result.is_polynomial);
        pair.is_spoilt = !pair.is_rigid && rounding > kSpoilt * std::abs(pair.value);
    }
    for (Pair &pair : result.estimates) {
        add_frequency(pair, result.is_polynomial);
        pair.is_rigid = false;
    }
    if (!result.has_region() || result.is_polynomial || ritz_schur_form(solver)) return;
    std::erase_if(result.pairs, [&](const Pair &pair) {
        return distance(result, pair.frequency) > pair.frequency_error;
    });
    for (Pair &pair : result.pairs)
        pair.on_end = distance(result, pair.frequency) >= -pair.frequency_error;
}

}  // namespace cli
