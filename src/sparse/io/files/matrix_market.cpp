// Matrix Market: Boisvert, Pozo and Remington, NISTIR 5935 (1996).
#include "sparse/io/files/fields.hpp"
#include "sparse/io/files/formats.hpp"

namespace ritzpack::sparse::files {
namespace {

constexpr const char *kBannerSeparators = " \t\r,;\"%";

bool is_banner(const std::vector<std::string_view> &word) {
    return word.size() >= 5 && word[0] == "matrixmarket" && word[1] == "matrix";
}

template <class Meaning>
Meaning choose(const Lines &lines, std::string_view word, const char *expected,
               std::initializer_list<std::pair<std::string_view, Meaning>> choices) {
    for (const auto &[name, meaning] : choices)
        if (word == name) return meaning;
    lines.refuse("expected ", expected, " in the banner, found ", excerpt(word));
}

class MarketReader {
public:
    MarketReader(Lines &lines, Shape shape) : lines_(lines) {
        read_banner();
        read_size(shape);
    }

    Entries read() {
        is_array_ ? read_array() : read_coordinates();
        if (lines_.next_data())
            lines_.refuse("expected the file to end after the ", count_, " entries that line ",
                          size_line_, " promises, found ", excerpt(lines_.text()));
        entries_.check_mirror(lines_, "write \"general\" in the banner");
        return std::move(entries_);
    }

private:
    void read_banner() {
        const std::string banner = lower_case(lines_.text());
        const auto word = words(banner, kBannerSeparators);
        if (!is_banner(word))
            lines_.refuse(
                "expected a banner such as \"%%MatrixMarket matrix coordinate real "
                "general\", found ",
                excerpt(lines_.text()));
        is_array_ = choose<bool>(lines_, word[2], "coordinate or array",
                                 {{"coordinate", false}, {"array", true}});
        entries_.field = choose<Field>(lines_, word[3], "real, integer, complex or pattern",
                                       {{"real", Field::kReal},
                                        {"double", Field::kReal},
                                        {"integer", Field::kReal},
                                        {"unsigned-integer", Field::kReal},
                                        {"complex", Field::kComplex},
                                        {"pattern", Field::kPattern}});
        entries_.mirror =
            choose<Mirror>(lines_, word[4], "general, symmetric, skew-symmetric or hermitian",
                           {{"general", Mirror::kNone},
                            {"symmetric", Mirror::kSymmetric},
                            {"skew-symmetric", Mirror::kSkew},
                            {"hermitian", Mirror::kHermitian}});
        if (is_array_ && entries_.field == Field::kPattern)
            lines_.refuse("an array has values, so it cannot be a pattern");
    }

    void read_size(Shape shape) {
        if (!lines_.next_data())
            lines_.refuse("expected a line with the size, but the file ends; it is cut off");
        size_line_ = lines_.number();
        Fields fields(lines_);
        const Index rows = fields.integer("the number of rows");
        const Index columns = fields.integer("the number of columns");
        if (!is_array_) count_ = fields.integer("the number of entries");
        fields.finish(is_array_ ? "the number of columns" : "the number of entries");
        entries_.set_size(lines_.where(), rows, columns, shape);
        if (is_array_) {
            const Index triangle = rows - entries_.first_row(0);
            count_ =
                entries_.mirror == Mirror::kNone ? rows * columns : triangle * (triangle + 1) / 2;
        }
        check_length(lines_, double(count_), "entries");
        entries_.make_room(lines_.where(), double(count_));
    }

    void read_array() {
        Index done = 0;
        for (Index j = 0; j < entries_.columns; ++j)
            for (Index i = entries_.first_row(j); i < entries_.rows; ++i) {
                Fields fields = next_entry(done++);
                if (const auto value = read_value(fields); value != 0.0) entries_.add(i, j, value);
            }
    }

    void read_coordinates() {
        for (Index done = 0; done < count_; ++done) {
            Fields fields = next_entry(done);
            const Index i = fields.integer("a row index"), j = fields.integer("a column index");
            if (i < 1 || i > entries_.rows || j < 1 || j > entries_.columns) refuse_place(i, j);
            entries_.add(i - 1, j - 1, read_value(fields));
        }
    }

    Fields next_entry(Index done) {
        if (!lines_.next_data())
            lines_.refuse("the file ends after ", done, " of the ", count_, " entries that line ",
                          size_line_, " promises; it is cut off, or that line is wrong");
        return Fields(lines_);
    }

    std::complex<double> read_value(Fields &fields) {
        if (entries_.field == Field::kPattern) {
            fields.finish("the column index of a pattern");
            return 1;
        }
        std::complex<double> value = fields.real("a value");
        if (entries_.field == Field::kComplex) value.imag(fields.real("an imaginary part"));
        watch_.see(lines_, fields.last());
        fields.finish("one value");
        return value;
    }

    [[noreturn]] void refuse_place(Index i, Index j) const {
        if (i == 0 || j == 0)
            lines_.refuse("entry (", i, ", ", j,
                          ") has an index of 0, but Matrix Market counts "
                          "from 1; if this file counts from 0, add 1 to every index");
        lines_.refuse("entry (", i, ", ", j, ") lies outside the ", entries_.rows, " by ",
                      entries_.columns, " matrix that line ", size_line_, " states");
    }

    Lines &lines_;
    Entries entries_;
    CutOffWatch watch_;
    Index count_ = 0, size_line_ = 0;
    bool is_array_ = false;
};

}  // namespace

// A title may stand above the banner, and may itself speak of Matrix Market.
Index find_matrix_market(const std::vector<std::string_view> &first_lines) {
    Index damaged = 0;
    for (std::size_t k = 0; k < first_lines.size(); ++k) {
        const std::string line = lower_case(trimmed(first_lines[k]));
        const auto word = words(line, kBannerSeparators);
        if (is_banner(word)) return Index(k + 1);
        if (damaged == 0 && line.find("%matrixmarket") != std::string::npos) damaged = Index(k + 1);
    }
    return damaged;
}

Entries read_matrix_market(Lines &lines, Shape shape) { return MarketReader(lines, shape).read(); }

}  // namespace ritzpack::sparse::files
