// Harwell-Boeing and its successor Rutherford-Boeing, assembled or elemental: Duff, Grimes and
// Lewis, RAL-92-086 and RAL-TR-97-031.
#include "sparse/io/files/cards.hpp"
#include "sparse/io/files/fields.hpp"
#include "sparse/io/files/formats.hpp"

namespace ritzpack::sparse::files {
namespace {

bool is_among(char c, std::string_view letters) { return letters.find(c) != std::string::npos; }

// Three letters such as RSA, and then the sizes.
bool is_type_line(std::string_view line) {
    const auto word = words(line);
    if (word.size() < 2 || word[0].size() != 3 || !is_digit(word[1][0])) return false;
    const std::string type = lower_case(word[0]);
    return is_among(type[0], "rcipq") && is_among(type[1], "suhzr") && is_among(type[2], "ae");
}

// The groups in parentheses, which may nest.
std::vector<std::string_view> split_formats(std::string_view line) {
    std::vector<std::string_view> formats;
    std::size_t start = 0;
    int depth = 0;
    for (std::size_t k = 0; k < line.size(); ++k) {
        if (line[k] == '(' && depth++ == 0) start = k;
        if (line[k] == ')' && --depth == 0) formats.push_back(line.substr(start, k + 1 - start));
    }
    return formats;
}

class CardReader {
public:
    CardReader(Lines &lines, Shape shape) : lines_(lines) {
        const bool has_right_hand_sides = read_line_counts();
        read_type();
        read_sizes(shape);
        read_formats();
        if (has_right_hand_sides) next_header_line("a line on the right-hand sides");
    }

    Entries read() {
        read_starts();
        read_indices();
        is_elemental_ ? read_elements() : read_columns();
        if (!is_elemental_) entries_.check_mirror(lines_, "write U as the type's second letter");
        while (lines_.next()) continue;  // gzip's checksum is at the end
        return std::move(entries_);
    }

private:
    void next_header_line(const char *what) {
        if (!lines_.next_data())
            lines_.refuse("expected ", what, ", but the file ends; it is cut off");
    }

    bool read_line_counts() {
        Fields fields(lines_);
        for (int k = 0; k < 3; ++k) fields.integer("a count of lines");
        if (!fields.is_finished()) fields.integer("a count of lines");
        return !fields.is_finished() && fields.integer("a count of lines") > 0;
    }

    void read_type() {
        next_header_line("the type and the size");
        if (!is_type_line(lines_.text()))
            lines_.refuse("expected a type such as RSA, found ", excerpt(lines_.text()));
        const std::string type = lower_case(words(lines_.text())[0]);
        if (type[0] == 'q') lines_.refuse("a file of type ", type, " does not hold its values");
        if (type[0] == 'p') entries_.field = Field::kPattern;
        if (type[0] == 'c') entries_.field = Field::kComplex;
        if (type[1] == 's') entries_.mirror = Mirror::kSymmetric;
        if (type[1] == 'h') entries_.mirror = Mirror::kHermitian;
        if (type[1] == 'z') entries_.mirror = Mirror::kSkew;
        is_elemental_ = type[2] == 'e';
        if (is_elemental_ && type[1] == 'r')
            lines_.refuse("the elements of type ", type, " are not square; assemble the matrix");
    }

    void read_sizes(Shape shape) {
        Fields fields(lines_);
        fields.skip();
        const Index rows = fields.integer("the number of rows");
        groups_ = fields.integer("the number of columns or elements");
        index_count_ = fields.integer("the number of indices");
        if (is_elemental_ && !fields.is_finished())
            stated_values_ = fields.integer("the number of values");
        entries_.set_size(lines_.where(), rows, is_elemental_ ? rows : groups_, shape);
        check_length(lines_, double(groups_) + double(index_count_), "pointers and indices");
        entries_.make_room(lines_.where(), double(index_count_));
    }

    void read_formats() {
        next_header_line("the formats");
        const auto formats = split_formats(lines_.text());
        const std::size_t needed = entries_.field == Field::kPattern ? 2 : 3;
        if (formats.size() < needed)
            lines_.refuse("expected ", needed, " Fortran formats such as (16I5), found ",
                          excerpt(lines_.text()));
        for (std::size_t k = 0; k < needed; ++k) formats_[k] = parse_format(lines_, formats[k]);
    }

    void read_starts() {
        Cards cards(lines_, formats_[0], groups_ + 1, "pointers");
        Index start = 1;
        for (Index k = 0; k <= groups_; ++k) {
            start = cards.integer(start, k == 0 ? 1 : index_count_ + 1);
            starts_.push_back(start - 1);
        }
        if (start != index_count_ + 1)
            lines_.refuse("expected the last pointer to be ", index_count_ + 1,
                          ", one more than the header's number of indices, found ", start);
    }

    void read_indices() {
        Cards cards(lines_, formats_[1], index_count_, "row indices");
        for (Index k = 0; k < index_count_; ++k)
            indices_.push_back(Row(cards.integer(1, entries_.rows) - 1));
    }

    Cards value_cards(Index count) {
        return {lines_, formats_[2], entries_.field == Field::kComplex ? 2 * count : count,
                "values"};
    }

    std::complex<double> read_value(Cards &cards) const {
        std::complex<double> value = entries_.field == Field::kPattern ? 1 : cards.real();
        if (entries_.field == Field::kComplex) value.imag(cards.real());
        return value;
    }

    void read_columns() {
        Cards cards = value_cards(index_count_);
        const Index *start = starts_.data();
        for (Index j = 0; j < groups_; ++j)
            for (Index k = start[j]; k < start[j + 1]; ++k)
                entries_.add(indices_.data()[k], j, read_value(cards));
    }

    double count_element_values() const {
        double count = 0;
        for (std::size_t e = 1; e < starts_.size(); ++e) {
            const Index size = starts_[e] - starts_[e - 1];
            for (Index j = 0; j < size; ++j) count += double(size - entries_.first_row(j));
        }
        return count;
    }

    void read_elements() {
        const double count = count_element_values();
        entries_.make_room(lines_.where(), count);
        if (entries_.field != Field::kPattern && stated_values_ > 0 &&
            stated_values_ != Index(count))
            lines_.refuse("the elements have ", Index(count), " values, but the header promises ",
                          stated_values_);
        Cards cards = value_cards(Index(count));
        for (std::size_t e = 1; e < starts_.size(); ++e) {
            const Row *unknowns = indices_.data() + starts_[e - 1];
            const Index size = starts_[e] - starts_[e - 1];
            for (Index j = 0; j < size; ++j)
                for (Index i = entries_.first_row(j); i < size; ++i) {
                    const auto value = read_value(cards);
                    entries_.add(unknowns[i], unknowns[j], value);
                    // An element that names an unknown twice puts the image on the diagonal too.
                    if (i != j && unknowns[i] == unknowns[j] && entries_.mirror != Mirror::kNone)
                        entries_.add(unknowns[i], unknowns[j], image(value, entries_.mirror));
                }
        }
    }

    Lines &lines_;
    Entries entries_;
    bool is_elemental_ = false;
    Index groups_ = 0;  // columns or elements
    Index index_count_ = 0, stated_values_ = 0;
    std::vector<CardField> formats_[3];
    std::vector<Index> starts_;
    std::vector<Row> indices_;
};

}  // namespace

// The title can be anything, so the reader starts at the counts, which come before the type.
Index find_harwell_boeing(const std::vector<std::string_view> &first_lines) {
    Index counts = 0;
    for (std::size_t k = 0; k < first_lines.size(); ++k) {
        const std::string_view line = trimmed(first_lines[k]);
        if (counts > 0 && is_type_line(line)) return counts;
        if (!line.empty()) counts = is_digit(line[0]) ? Index(k + 1) : 0;
    }
    return 0;
}

Entries read_harwell_boeing(Lines &lines, Shape shape) { return CardReader(lines, shape).read(); }

}  // namespace ritzpack::sparse::files
