// Bare lines of "row column value", which state neither their size nor their symmetry. Whatever
// could be read in two ways is refused, with the way to say which is meant.
#include <sys/stat.h>

#include "ritzpack_sparse.h"
#include "sparse/io/files/fields.hpp"
#include "sparse/io/files/formats.hpp"

namespace ritzpack::sparse::files {
namespace {

constexpr const char *kSeparators = " \t\r,;\"";

// The path without its ending, if that is one of CalculiX's.
std::optional<std::string> calculix_job(const std::string &path) {
    const std::string name = lower_case(path);
    for (const std::string_view ending : {".sti", ".mas", ".sti.gz", ".mas.gz"})
        if (name.ends_with(ending)) return path.substr(0, path.size() - ending.size());
    return {};
}

// A line of words. One that could be an entry with a slip in it is not passed over.
bool is_title(std::string_view line) {
    int numbers = 0, others = 0;
    for (const std::string_view word : words(line, kSeparators)) {
        if (numbers + others == 3) break;
        ++(parse_real(word) ? numbers : others);
    }
    return others > 0 && numbers < 2;
}

class TripletReader {
public:
    TripletReader(Lines &lines, int layout, Shape shape, const Headings &headings)
        : lines_(lines),
          headings_(headings),
          job_(calculix_job(lines.source().path())),
          shape_(shape) {
        if (job_) layout = RITZ_FROM_ONE | RITZ_TRIANGLE;
        first_ = (layout & RITZ_FROM_ONE) != 0;
        if (layout & RITZ_TRIANGLE) entries_.mirror = Mirror::kHermitian;
    }

    Entries read() {
        if (headings_.parts.empty()) {
            pass_titles();
            read_first_entry();
        } else {
            lines_.go_to(headings_.line);
            if (headings_.parts.size() > 3) entries_.field = Field::kComplex;
        }
        while (lines_.next_data()) read_entry();
        if (entries_.list.empty()) lines_.refuse("no entry follows the headings");
        refuse_size_line();
        refuse_decimal_commas();
        refuse_wrong_base();
        if (entries_.mirror == Mirror::kNone && shape_ == Shape::kSquare) refuse_lone_triangle();
        entries_.check_mirror(lines_, job_ ? "rename the file, since .sti and .mas mean a triangle"
                                           : "leave out --symmetric (RITZ_TRIANGLE in a program)");
        find_size();
        if (job_) read_unknowns(*job_ + ".dof");
        return std::move(entries_);
    }

private:
    void pass_titles() {
        constexpr int kMostTitles = 20;  // beyond that, this is some other kind of file
        for (int titles = 0; titles <= kMostTitles && lines_.next_data(); ++titles) {
            if (!is_title(lines_.text())) return;
            check_headings();
        }
        lines_.refuse(
            "found no matrix up to here; expected a %%MatrixMarket banner, a "
            "Harwell-Boeing header, or lines of \"row column value\"");
    }

    // Columns in another order would give the transpose, and one more would pass for imaginary.
    void check_headings() const {
        const std::string line = lower_case(lines_.text());
        const auto word = words(line, kSeparators);
        const auto position = [&](std::string_view name, std::string_view letter) {
            const auto names = [&](auto text) { return text == letter || text.starts_with(name); };
            return std::size_t(std::find_if(word.begin(), word.end(), names) - word.begin());
        };
        const std::size_t row = position("row", "i"), column = position("col", "j");
        if (word.size() > 4 || std::max(row, column) == word.size()) return;
        if (row != 0 || column != 1 || (word.size() == 4 && !word[3].starts_with("im")))
            lines_.refuse(
                "expected the headings row, column, value and perhaps imaginary, with a whole "
                "entry in the line below them, found ",
                excerpt(lines_.text()));
    }

    void read_first_entry() {
        first_line_ = lines_.number();
        Fields fields(lines_);
        fields.integer("a %%MatrixMarket banner, a Harwell-Boeing header or a row index");
        fields.integer("a column index");
        fields.real("a value");
        could_be_size_ = fields.last().find_first_not_of("0123456789") == kNowhere;
        if (!fields.is_finished()) entries_.field = Field::kComplex;
        could_be_decimal_commas_ = entries_.field == Field::kComplex && fields.has_commas();
        read_entry();
    }

    // The line, with just the parts of a triplet, in their usual order
    std::string_view in_order() {
        if (headings_.parts.empty()) return lines_.text();
        const Texts cells = cells_of(lines_.text(), headings_.separator);
        ordered_.clear();
        for (const std::size_t part : headings_.parts) {
            if (cells.size() > headings_.cells || part >= cells.size() || cells[part].empty())
                lines_.refuse("expected a cell under each heading of line ", headings_.line,
                              ", found ", excerpt(lines_.text()));
            ordered_.append(cells[part]).append(" ");
        }
        return ordered_;
    }

    void read_entry() {
        Fields fields(lines_, in_order());
        const Index i = fields.integer("a row index") - first_;
        const Index j = fields.integer("a column index") - first_;
        if (std::min(i, j) < 0)
            lines_.refuse(
                "an index is 0; if the file counts from 0, give --from-zero (no "
                "RITZ_FROM_ONE in a program)");
        if (std::max(i, j) >= kLargestOrder)
            lines_.refuse("an index is beyond the limit of ", kLargestOrder, " rows");
        std::complex<double> value = fields.real("a value");
        if (entries_.field == Field::kComplex) {
            if (could_be_decimal_commas_ && fields.is_finished()) refuse_decimal_commas();
            value.imag(fields.real("an imaginary part, as in the first entry"));
            could_be_decimal_commas_ &= lines_.text().find('.') == kNowhere;
        }
        if (headings_.parts.empty() || headings_.parts.back() + 1 == headings_.cells)
            watch_.see(lines_, fields.last());
        fields.finish("one value");
        entries_.add(i, j, value);
        last_row_ = std::max(last_row_, i);
        last_column_ = std::max(last_column_, j);
    }

    void refuse_size_line() const {
        const auto &[row, column, value] = entries_.list.front();
        const auto others = double(entries_.list.size() - 1);
        if (could_be_size_ && row == last_row_ && column == last_column_ && row > 0 && others > 0 &&
            value >= others)
            lines_.refuse_at(first_line_,
                             "this could be an entry or the matrix's size; if it is "
                             "the size, put a %%MatrixMarket banner above it, and if it is an "
                             "entry, write its value with a decimal point");
    }

    void refuse_decimal_commas() const {
        if (could_be_decimal_commas_)
            lines_.refuse_at(first_line_,
                             "the third comma could be a decimal comma or could "
                             "precede an imaginary part; write the values with a decimal point");
    }

    void refuse_wrong_base() const {
        const auto is_first = [](const auto &entry) { return entry.row == 0 || entry.column == 0; };
        if (first_ == 0 && std::none_of(entries_.list.begin(), entries_.list.end(), is_first))
            lines_.source().refuse(
                "no index is 0; if the file counts from 1, leave out --from-zero "
                "(add RITZ_FROM_ONE in a program), or else add the entry \"0 0 0\"");
    }

    void refuse_lone_triangle() const {
        const auto [below, above] = entries_.sides();
        if (below != above)
            lines_.source().refuse(
                "all entries lie in the ", below ? "lower" : "upper",
                " triangle; if that stands for a symmetric matrix, give --symmetric (RITZ_TRIANGLE "
                "in a program), and if the matrix is triangular, add a zero entry on the other "
                "side");
    }

    void find_size() {
        if (last_row_ != last_column_ && shape_ == Shape::kSquare)
            lines_.refuse("the entries reach row ", last_row_ + first_, " and column ",
                          last_column_ + first_,
                          ", so the matrix is not square or the file is cut off; if "
                          "the rest is zero, add a zero entry at the end of the diagonal");
        entries_.set_size(lines_.where(), last_row_ + 1, last_column_ + 1, shape_);
        entries_.make_room(lines_.where(), double(entries_.list.size()));
    }

    // CalculiX lists the unknowns beside the matrices, as "node.direction". That also exposes a cut
    // between two columns.
    void read_unknowns(const std::string &path) {
        struct stat facts {};
        if (stat(path.c_str(), &facts) != 0 || !S_ISREG(facts.st_mode) || facts.st_size == 0)
            return;
        Index unknowns = 0;
        for (Lines list{Source(path)}; list.next_data(); ++unknowns) {
            const Texts parts = words(list.text(), " \t\r.\"");
            if (parts.size() != 2) continue;
            if (const auto node = parse_whole(parts[0]), direction = parse_whole(parts[1]);
                node && direction)
                entries_.labels.push_back({*node, *direction});
        }
        if (std::ssize(entries_.labels) != unknowns) entries_.labels.clear();
        if (unknowns != entries_.rows)
            lines_.refuse("the matrix has ", entries_.rows, " rows, but ", path, " lists ",
                          unknowns,
                          " unknowns; one of the files is cut off or comes from another run");
    }

    Lines &lines_;
    const Headings &headings_;
    std::string ordered_;
    std::optional<std::string> job_;
    Shape shape_;
    Entries entries_;
    CutOffWatch watch_;
    Index first_ = 1, first_line_ = 0, last_row_ = 0, last_column_ = 0;
    bool could_be_size_ = false, could_be_decimal_commas_ = false;
};

}  // namespace

bool is_calculix_matrix(const std::string &path) { return calculix_job(path).has_value(); }

Entries read_triplets(Lines &lines, int layout, Shape shape, const Headings &headings) {
    return TripletReader(lines, layout, shape, headings).read();
}

}  // namespace ritzpack::sparse::files
