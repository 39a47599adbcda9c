// Numbers without a header may be triplets, Abaqus's five columns, or a whole matrix. Their first
// lines decide, by the headings or else by what the numbers could be. What could be two of them is
// refused.
#include "sparse/io/files/fields.hpp"
#include "sparse/io/files/formats.hpp"

namespace ritzpack::sparse::files {
namespace {

constexpr std::size_t kSampleLines = 500, kMostTitleLines = 40;

struct NumberedLine {
    Index number;
    std::string_view text;
    Texts cells() const { return cells_of(text, separator_of(text)); }
};
using Sample = std::vector<NumberedLine>;

bool is_number(std::string_view cell) { return parse_real(cell).has_value(); }
bool is_fraction(std::string_view cell) { return is_number(cell) && !parse_whole(cell); }
bool is_plain_integer(std::string_view cell) {
    return cell.find_first_not_of("+-0123456789") == kNowhere;
}

// A heading in small letters alone, and without an ending such as "index"
std::string heading_of(std::string_view cell) {
    std::string word = lower_case(cell);
    std::erase_if(word, [](char c) { return c < 'a' || c > 'z'; });
    for (const std::string_view end :
         {"index", "indices", "idx", "ind", "id", "number", "no", "part"})
        if (word.size() > end.size() && word.ends_with(end)) word.erase(word.size() - end.size());
    return word;
}

bool is_one_of(std::string_view cell, const char *names) {
    return std::ranges::count(words(names), heading_of(cell)) > 0;
}

// The places of the cells with any of these headings
std::vector<std::size_t> places_of(const Texts &cells, const char *names) {
    std::vector<std::size_t> places;
    for (std::size_t k = 0; k < cells.size(); ++k)
        if (is_one_of(cells[k], names)) places.push_back(k);
    return places;
}

// It has no parts unless the line is headings of triplets, and `next` the first of those.
Headings read_headings(const Lines &lines, NumberedLine line, std::string_view next) {
    line.text.remove_prefix(std::min(line.text.find_first_not_of("#% "), line.text.size()));
    char separator = separator_of(next);
    if (separator == ' ' && line.text.find('\t') != kNowhere &&
        cells_of(line.text, '\t').size() == cells_of(next, '\t').size())
        separator = '\t';
    Texts cells = cells_of(line.text, separator == '\t' ? separator : separator_of(line.text));
    const Texts data = cells_of(next, separator);
    // R names the rows, in quotation marks, and gives that column no heading.
    if (data.size() == cells.size() + 1 && next.starts_with('"') &&
        std::ranges::count(next, '"') == 2)
        cells.insert(cells.begin(), "");
    const auto rows = places_of(cells, "row rows i r"),
               columns = places_of(cells, "col cols column columns j c");
    if (rows.size() != 1 || columns.size() != 1 ||
        cells.size() < std::max<std::size_t>(data.size(), 3) ||
        std::max(rows[0], columns[0]) >= data.size() || !is_number(data[rows[0]]) ||
        (separator == ' ' && cells.size() != data.size()) || std::ranges::any_of(cells, is_number))
        return {};

    const auto imaginary = places_of(cells, "im imag imaginary");
    std::vector<std::size_t> values;
    for (std::size_t k = 0; k < cells.size(); ++k)
        if (k != rows[0] && k != columns[0] && !cells[k].empty() &&
            std::ranges::count(imaginary, k) == 0)
            values.push_back(k);
    if (values.size() > 1) values = places_of(cells, "value values val v data entry real re aij");
    if (values.size() != 1 || imaginary.size() > 1) {
        if (!holds_data(lines.preview(std::size_t(line.number)).back())) return {};  // a comment
        lines.refuse_at(line.number, "the headings ", excerpt(line.text),
                        " do not tell which column has the entries; call that one \"value\"");
    }
    Headings headings{line.number, separator, cells.size(), {rows[0], columns[0], values[0]}};
    headings.parts.insert(headings.parts.end(), imaginary.begin(), imaginary.end());
    return headings;
}

// Headings may stand in a comment, as NumPy writes them.
Headings find_headings(const Lines &lines, const Texts &all, const Sample &sample) {
    for (std::size_t k = 0; k < std::min(all.size(), kMostTitleLines); ++k) {
        const NumberedLine line{Index(k + 1), all[k]};
        const auto next = std::ranges::upper_bound(sample, line.number, {}, &NumberedLine::number);
        if (next == sample.end()) break;
        if (Headings found = read_headings(lines, line, next->text); !found.parts.empty())
            return found;
        if (const Texts cells = line.cells();
            !cells.empty() && std::ranges::all_of(cells, is_number))
            break;
    }
    return {};
}

// The cells before the numbers in each line of a table that has these headings
std::size_t margin_under(const Texts &headings) {
    if (headings.size() < 2) return 0;
    if (headings.size() > 2 && is_one_of(headings[0], "node") &&
        is_one_of(headings[1], "direction dof"))
        return is_one_of(headings[2], "node") ? 0 : is_one_of(headings[2], "meaning") ? 3 : 2;
    if (!headings[0].empty())
        return is_one_of(headings[0], "row") && is_one_of(headings[1], "mode vector");
    // Numbers that do not count the columns are a row, whose first cell is missing.
    const auto first = parse_whole(headings[1]);
    for (std::size_t k = 1; k < headings.size(); ++k)
        if (is_number(headings[k]) && (!first || *first < 0 || *first > 1 ||
                                       headings[k] != std::to_string(*first + Index(k) - 1)))
            return 0;
    return 1;
}

// What the first `count` cells of every line have in common, and the others
struct Columns {
    bool are_whole = true, are_plain = true, others_are_plain = true, are_alike = true;
    double least[4] = {HUGE_VAL, HUGE_VAL, HUGE_VAL, HUGE_VAL};

    Columns(const Sample &sample, std::size_t count, std::size_t width) {
        for (const NumberedLine &line : sample) {
            const Texts cells = abaqus_cells(line.text);
            are_alike &= cells.size() == width && std::ranges::all_of(cells, is_number);
            for (std::size_t k = 0; k < cells.size() && cells.size() == width; ++k) {
                (k < count ? are_plain : others_are_plain) &= is_plain_integer(cells[k]);
                if (k >= count) continue;
                const auto whole = parse_whole(cells[k]);
                are_whole &= whole.has_value() || !is_number(cells[k]);
                least[k] = std::min<double>(least[k], whole.value_or(1));
            }
        }
    }

    // Indices are written as integers, and values are not.
    bool show_indices() const { return are_plain && !others_are_plain; }
};

// Whether lines of three to five numbers list entries, and are not the rows of a table.
bool lists_entries(const Lines &lines, const Sample &sample, std::size_t width, int layout,
                   Shape shape) {
    const bool is_abaqus = width == 5;
    const Columns columns(sample, is_abaqus ? 4 : 2, width);
    const double least = std::min(columns.least[is_abaqus ? 3 : 0], columns.least[1]);
    const bool fits_table =
        columns.are_alike && (shape != Shape::kSquare || sample.size() == width);
    if ((layout & RITZ_TRIPLETS) != 0) return true;
    const Texts first = abaqus_cells(sample[0].text);
    if (is_fraction(first[0]) && is_fraction(first[is_abaqus ? 2 : 1])) return false;
    if (!is_abaqus && (layout & RITZ_TRIANGLE) != 0 && columns.are_whole) return true;
    if (!fits_table && !is_abaqus) return true;
    if (columns.show_indices() && least >= double(is_abaqus)) return true;
    if (!columns.are_whole || least < double(is_abaqus || (layout & RITZ_FROM_ONE) != 0))
        return false;
    if (!fits_table || shape == Shape::kAny) return true;
    lines.refuse_at(
        sample[0].number, "these numbers could be ",
        is_abaqus ? "Abaqus's nodes, directions and values" : "triplets of row, column and value",
        ", or a table of the whole matrix; give --triplets or --table (RITZ_TRIPLETS or ",
        "RITZ_TABLE in a program)");
}

// Semicolons or tabs separate the cells, and commas stand between digits.
bool has_decimal_commas(std::string_view line) {
    const Texts cells = words(line, line.find(';') != kNowhere ? "; \r\"" : "\t\r\"");
    return cells.size() > 1 && line.find(',') != kNowhere && line.find('.') == kNowhere &&
           std::ranges::all_of(cells, [](std::string_view cell) {
               std::string text(cell);
               std::ranges::replace(text, ',', '.');
               return is_number(text) && text.back() != '.';
           });
}

}  // namespace

Entries read_bare_numbers(Lines &lines, int layout, Shape shape) {
    if (is_calculix_matrix(lines.source().path())) return read_triplets(lines, layout, shape);
    Texts all = lines.preview(kSampleLines);
    Sample sample;
    for (std::size_t k = 0; k < all.size(); ++k)
        if (holds_data(all[k])) sample.push_back({Index(k + 1), all[k]});
    const bool is_table = (layout & RITZ_TABLE) != 0;

    if (const Headings headings = is_table ? Headings() : find_headings(lines, all, sample);
        !headings.parts.empty()) {
        const bool is_usual =
            headings.cells == headings.parts.size() && std::ranges::is_sorted(headings.parts);
        return is_usual ? read_triplets(lines, layout, shape)
                        : read_triplets(lines, layout, shape, headings);
    }

    std::size_t first = 0;
    for (; first < sample.size(); ++first) {
        const Texts cells = abaqus_cells(sample[first].text);
        const Texts headings = sample[first].cells();
        if (has_decimal_commas(sample[first].text))
            lines.refuse_at(sample[first].number, "found a decimal comma; write a point");
        const std::size_t margin = margin_under(headings);
        if (margin > 0 && first + 1 < sample.size() && !sample[first + 1].cells().empty() &&
            !sample[first + 1].cells()[0].empty() &&
            sample[first + 1].cells().size() == headings.size())
            return read_table(lines, sample[first + 1].number, layout, margin);
        if (first > kMostTitleLines || (!cells.empty() && std::ranges::all_of(cells, is_number)))
            break;
    }
    if (first == sample.size() || first > kMostTitleLines)
        return read_triplets(lines, layout, shape);

    const std::size_t width = abaqus_cells(sample[first].text).size();
    // A line that is mostly numbers, and is as long as the next or begins like it, is no title but
    // a row with a slip.
    if (first > 0) {
        const Texts cells = abaqus_cells(sample[first - 1].text);
        first -= (cells.size() == width || (cells.size() > width && is_number(cells[0]))) &&
                 2 * std::size_t(std::ranges::count_if(cells, is_number)) > width;
    }
    sample.erase(sample.begin(), sample.begin() + std::ptrdiff_t(first));
    if (sample.size() > kMostTitleLines) sample.pop_back();  // which may be cut short
    if (!is_table && width >= 3 && width <= 5 && lists_entries(lines, sample, width, layout, shape))
        return width == 5 ? read_abaqus(lines, sample[0].number)
                          : read_triplets(lines, layout, shape);
    // A lone number is what a cut leaves of a header.
    if ((layout & RITZ_TRIPLETS) != 0 || (!is_table && width == 1 && sample.size() == 1))
        return read_triplets(lines, layout, shape);

    // pandas numbers the columns in a first line.
    const Texts top = sample[0].cells();
    bool counts_columns = top.size() > 2 && sample.size() > 1 &&
                          !std::ranges::all_of(sample[1].cells(), is_plain_integer);
    for (std::size_t k = 0; k < top.size(); ++k) counts_columns &= top[k] == std::to_string(k);
    if (counts_columns && !is_table && sample.size() != top.size())
        lines.refuse_at(sample[0].number,
                        "this could be a row of the matrix, or the numbers of its ",
                        "columns; delete it, or give --table (RITZ_TABLE in a program)");
    return read_table(lines, sample[0].number, layout, 0);
}

}  // namespace ritzpack::sparse::files
