#include "vectors.hpp"

#include <charconv>
#include <cinttypes>

#include "command.hpp"
#include "output_file.hpp"
#include "processes.hpp"
#include "text.hpp"

namespace cli {
namespace {

// The shortest digits that read back to the same bits.
void append(std::string &text, double number, char separator) {
    char digits[32];
    text.append(digits, std::to_chars(digits, digits + sizeof digits, number).ptr);
    text += separator;
}

class Columns {
public:
    Columns(Side side, ritz_pencil *pencil, const ritz_solver *solver, const Result &result)
        : side_(side),
          pencil_(pencil),
          solver_(solver),
          result_(result),
          stored_complex_(ritz_pencil_scalar(pencil) == RITZ_COMPLEX128),
          stored_in_pairs_(!stored_complex_ && result.has_complex_values() &&
                           !ritz_schur_form(solver)) {}

    bool are_complex() const { return stored_complex_ || stored_in_pairs_; }

    std::string text(const Pair &pair) const {
        std::string lines;
        const std::size_t j = pair.index;
        const double imag = pair.value.imag();
        if (stored_in_pairs_ && imag != 0) {
            const std::size_t first = imag > 0 ? j : j - 1;
            const std::vector<double> x = stored(first), y = stored(first + 1);
            for (std::size_t i = 0; i < x.size(); ++i) {
                append(lines, x[i], ' ');
                append(lines, imag > 0 ? y[i] : -y[i], '\n');
            }
            return lines;
        }
        const std::vector<double> x = stored(j);
        for (std::size_t i = 0; i < x.size(); ++i) {
            append(lines, x[i], stored_in_pairs_ || (stored_complex_ && i % 2 == 0) ? ' ' : '\n');
            if (stored_in_pairs_) lines += "0\n";
        }
        return lines;
    }

private:
    std::vector<double> stored(std::size_t j) const {
        const auto get = side_ == Side::kLeft ? ritz_left_vector : ritz_vector;
        const void *vector = get(solver_, std::int64_t(j));
        if (total(!vector && ritz_rows(solver_) > 0) > 0)
            throw Refusal("the solve ended without the vectors that were to be written");
        std::vector<double> full(std::size_t(result_.own_rows) * (stored_complex_ ? 2 : 1));
        if (ritz_pencil_scatter(pencil_, 1, vector, ritz_rows(solver_), full.data(),
                                result_.own_rows) != RITZ_OK)
            throw Refusal(ritz_pencil_message(pencil_));
        return full;
    }

    Side side_;
    ritz_pencil *pencil_;
    const ritz_solver *solver_;
    const Result &result_;
    bool stored_complex_;
    bool stored_in_pairs_;  // a conjugate pair as the real and the imaginary part of its first
};

}  // namespace

void write_vectors(const std::string &path, Side side, ritz_pencil *pencil,
                   const ritz_solver *solver, const Result &result) {
    const Columns columns(side, pencil, solver, result);
    const char *kind = side == Side::kLeft       ? "Left eigenvectors"
                       : ritz_schur_form(solver) ? "Schur vectors"
                                                 : "Eigenvectors";
    std::optional<OutputFile> file;
    by_leader([&] {
        file.emplace(path);
        file->write(
            formatted("%%%%MatrixMarket matrix array %s general\n"
                      "%% %s, for these eigenvalues (real and imaginary part):\n",
                      columns.are_complex() ? "complex" : "real", kind));
        for (const Pair &pair : result.pairs)
            file->write(formatted("%% %.17g %.17g\n", pair.value.real(), pair.value.imag()));
        file->write(formatted("%" PRId64 " %zu\n", result.n, result.pairs.size()));
    });
    const auto write = [&](const std::string &text) { file->write(text); };
    for (const Pair &pair : result.pairs) pass_to_leader(columns.text(pair), write);
    by_leader([&] { file->commit(); });
}

}  // namespace cli
