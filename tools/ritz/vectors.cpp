#include "vectors.hpp"

#include <bit>
#include <charconv>
#include <cinttypes>
#include <map>
#include <utility>

#include "output_file.hpp"
#include "participation.hpp"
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
          is_long_(result.is_singular && side == Side::kLeft),
          own_rows_(is_long_ ? ritz_left_rows(solver) : result.own_rows),
          stored_complex_(ritz_pencil_scalar(pencil) == RITZ_COMPLEX128),
          stored_in_pairs_(!stored_complex_ && result.has_complex_values() &&
                           !ritz_schur_form(solver)) {}

    bool are_complex() const { return stored_complex_ || stored_in_pairs_; }
    std::size_t parts() const { return are_complex() ? 2 : 1; }
    std::int64_t own_rows() const { return own_rows_; }

    // This process's rows, with the two parts of each side by side if they are complex
    std::vector<double> numbers(const Pair &pair) const {
        if (!stored_in_pairs_) return stored(pair.index);
        const double imag = pair.value.imag();
        const std::size_t first = imag < 0 ? pair.index - 1 : pair.index;
        const std::vector<double> x = stored(first),
                                  y = imag != 0 ? stored(first + 1) : std::vector<double>(x.size());
        std::vector<double> both;
        for (std::size_t i = 0; i < x.size(); ++i)
            both.insert(both.end(), {x[i], imag < 0 ? -y[i] : y[i]});
        return both;
    }

private:
    std::vector<double> stored(std::size_t j) const {
        const auto get = side_ == Side::kLeft ? ritz_left_vector : ritz_vector;
        const auto *vector = static_cast<const double *>(get(solver_, std::int64_t(j)));
        if (total(!vector && ritz_rows(solver_) > 0) > 0)
            throw Refusal("the solve ended without the vectors that were to be written");
        std::vector<double> full(std::size_t(own_rows_) * (stored_complex_ ? 2 : 1));
        if (is_long_)
            std::copy_n(vector, full.size(), full.begin());
        else if (ritz_pencil_scatter(pencil_, 1, vector, ritz_rows(solver_), full.data(),
                                     own_rows_) != RITZ_OK)
            throw Refusal(ritz_pencil_message(pencil_));
        return full;
    }

    Side side_;
    ritz_pencil *pencil_;
    const ritz_solver *solver_;
    bool is_long_;  // a left singular vector, which has the rows of A
    std::int64_t own_rows_;
    bool stored_complex_;
    bool stored_in_pairs_;  // a conjugate pair as the real and the imaginary part of its first
};

// Takes each process's text in turn.
using Write = std::function<void(const std::string &)>;

void write_market(const Columns &columns, const char *kind, const Result &result,
                  const Write &write) {
    std::string head = formatted("%%%%MatrixMarket matrix array %s general\n%% %s:\n",
                                 columns.are_complex() ? "complex" : "real", kind);
    for (const Pair &pair : result.pairs)
        head += formatted("%% %.17g %.17g\n", pair.value.real(), pair.value.imag());
    head += formatted("%" PRId64 " %zu\n", total(columns.own_rows()), result.pairs.size());
    write(leads() ? head : "");
    for (const Pair &pair : result.pairs) {
        std::string lines;
        std::size_t count = 0;
        for (const double number : columns.numbers(pair))
            append(lines, number, ++count % columns.parts() == 0 ? '\n' : ' ');
        write(lines);
    }
}

void write_npy(const Columns &columns, const Result &result, const Write &write) {
    constexpr std::size_t kHeader = 128, kPrefix = 10;
    std::string head = formatted(
        "{'descr': '%c%s', 'fortran_order': True, 'shape': (%" PRId64 ", %zu), }",
        std::endian::native == std::endian::big ? '>' : '<', columns.are_complex() ? "c16" : "f8",
        total(columns.own_rows()), result.pairs.size());
    head.resize(kHeader - kPrefix - 1, ' ');
    head = std::string("\x93NUMPY\1\0", 8) + char(kHeader - kPrefix) + '\0' + head + '\n';
    write(leads() ? head : "");
    for (const Pair &pair : result.pairs) {
        const std::vector<double> numbers = columns.numbers(pair);
        write({reinterpret_cast<const char *>(numbers.data()), numbers.size() * sizeof(double)});
    }
}

// What names each row. Node and direction have cells of their own, since a spreadsheet would take
// "12.10" for the number 12.1. Every text begins with a letter, so none can pass for a formula.
std::vector<std::string> row_names(const std::vector<Label> &labels, std::int64_t first,
                                   std::int64_t count) {
    std::map<Label, int> all, seen;
    for (const Label &label : labels) ++all[label];
    std::vector<std::string> names;
    for (std::int64_t i = 0; i < first + count; ++i) {
        const Label label = labels.empty() ? Label{} : labels[std::size_t(i)];
        const int place = ++seen[label];
        if (i < first) continue;
        names.push_back(labels.empty() ? formatted("%" PRId64 ",", i + 1)
                                       : formatted("%" PRId64 ",%d,", label.node, label.direction));
        if (all.size() < labels.size())
            names.back() += all[label] > 1 ? formatted("expanded node %d of %d,", place, all[label])
                                           : "the node itself,";
    }
    return names;
}

void write_csv(const Columns &columns, const Result &result, const std::vector<Label> &labels,
               const Write &write) {
    constexpr std::size_t kPiece = 1 << 20;
    std::string text = labels.empty()        ? "row"
                       : has_repeats(labels) ? "node,direction,meaning"
                                             : "node,direction";
    std::vector<std::vector<double>> all;
    for (const Pair &pair : result.pairs) {
        all.push_back(columns.numbers(pair));
        const std::string name =
            formatted(",%s %zu", result.is_singular ? "vector" : "mode", all.size());
        text += name;
        if (columns.are_complex()) text += name + " imaginary";
    }
    text = leads() ? text + '\n' : "";
    std::size_t at = 0;
    for (const std::string &name :
         row_names(labels, total_before(columns.own_rows()), columns.own_rows())) {
        text += name;
        for (const std::vector<double> &column : all)
            for (std::size_t part = 0; part < columns.parts(); ++part)
                append(text, column[at + part], ',');
        text.back() = '\n';
        at += columns.parts();
        if (is_alone() && text.size() > kPiece) write(std::exchange(text, ""));
    }
    write(text);
}

bool has_ending(std::string path, std::string_view ending) {
    for (char &c : path) c = c >= 'A' && c <= 'Z' ? char(c - 'A' + 'a') : c;
    return path.ends_with(ending);
}

}  // namespace

void write_vectors(const std::string &path, Side side, ritz_pencil *pencil,
                   const ritz_solver *solver, const Result &result,
                   const std::vector<Label> &labels) {
    const Columns columns(side, pencil, solver, result);
    const std::string kind = result.is_singular
                                 ? std::string(side == Side::kLeft ? "Left" : "Right") +
                                       " singular vectors, for these values"
                                 : std::string(side == Side::kLeft       ? "Left eigenvectors"
                                               : ritz_schur_form(solver) ? "Schur vectors"
                                                                         : "Eigenvectors") +
                                       ", for these eigenvalues (real and imaginary part)";
    std::optional<OutputFile> file;
    by_leader([&] { file.emplace(path); });
    const Write write = [&](const std::string &own) {
        pass_to_leader(own, [&](const std::string &text) { file->write(text); });
    };
    if (has_ending(path, ".csv"))
        write_csv(columns, result, labels, write);
    else if (has_ending(path, ".npy"))
        write_npy(columns, result, write);
    else
        write_market(columns, kind.c_str(), result, write);
    by_leader([&] { file->commit(); });
}

}  // namespace cli
