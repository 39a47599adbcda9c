// Nastran's OUTPUT4, as text or in Fortran's unformatted records. A matrix has a header,
//
//     columns, rows, form, type, name
//
// and then for each column that is not empty a record of column, first row and length, with the
// values. If that row is 0, the values come in strings, each behind its own length and first row:
// as two numbers if the header's rows are negative, and else as row + 65536 length. A column beyond
// the last ends the matrix. Lengths count words of 32 bits, but for the dense columns of text.
#include <optional>
#include <utility>

#include "sparse/io/files/bytes.hpp"
#include "sparse/io/files/fields.hpp"
#include "sparse/io/files/formats.hpp"

namespace ritzpack::sparse::files {
namespace {

struct Op4Header {
    Index columns, rows, form, type;
    std::string name;

    bool is_plausible() const {
        constexpr Index kLastForm = 15;
        return columns > 0 && rows != 0 && form >= 1 && form <= kLastForm && type >= 1 && type <= 4;
    }
    bool is_double() const { return type % 2 == 0; }
    Index parts() const { return type > 2 ? 2 : 1; }
};

// The numbers of a matrix behind its header
class Op4Stream {
public:
    virtual ~Op4Stream() = default;
    virtual std::optional<Op4Header> header() = 0;  // or nothing at the end of the file
    virtual void begin_record() {}
    virtual void end_record() {}
    virtual Index integer() = 0;
    virtual double real(bool is_double) = 0;
    virtual bool counts_dense_words() const = 0;
    virtual std::string where() const = 0;
};

// Only a minus sign lets two numbers touch. One that follows a letter, or that three last digits
// follow, belongs to an exponent.
Texts op4_numbers(std::string_view line) {
    Texts numbers;
    for (std::string_view word : words(line, " \t\r\x1A,;\"")) {
        for (std::size_t at = 1; at + 2 < word.size(); ++at) {
            if (word[at] != '-' || !is_digit(word[at - 1]) ||
                (word[at + 1] != '.' && word[at + 2] != '.'))
                continue;
            numbers.push_back(word.substr(0, at));
            word.remove_prefix(std::exchange(at, 0));
        }
        numbers.push_back(word);
    }
    return numbers;
}

std::optional<Op4Header> text_header(std::string_view line) {
    constexpr std::size_t kLongestName = 8;
    const Texts word = words(line, " \t\r,;\"");
    if (word.size() < 4 || !is_digit(word[3][0])) return {};
    const auto columns = parse_whole(word[0]), rows = parse_whole(word[1]),
               form = parse_whole(word[2]);
    const std::string_view name = word[3].size() > 1 ? word[3].substr(1)
                                  : word.size() > 4  ? word[4]
                                                     : "";
    if (!columns || !rows || !form || name.empty() || lower_case(name)[0] < 'a' ||
        lower_case(name)[0] > 'z')
        return {};
    const Op4Header header{*columns, *rows, *form, word[3][0] - '0',
                           std::string(name.substr(0, kLongestName))};
    return header.is_plausible() ? std::optional(header) : std::nullopt;
}

class TextOp4 final : public Op4Stream {
public:
    explicit TextOp4(Lines &lines) : lines_(lines) {}

    std::optional<Op4Header> header() override {
        if (!std::exchange(is_first_, false) && !lines_.next_data()) return {};
        std::optional<Op4Header> found = text_header(lines_.text());
        if (!found)
            lines_.refuse("expected the header of a further matrix, found ",
                          excerpt(lines_.text()));
        return found;
    }

    void end_record() override {
        if (next_ < numbers_.size())
            lines_.refuse("this line has more numbers than its column promises; if it has decimal ",
                          "commas, write points");
    }

    Index integer() override {
        const std::string_view text = take();
        const auto number = parse_whole(text);
        if (!number || text.find('.') != kNowhere)
            lines_.refuse("expected a whole number, found ", excerpt(text));
        return *number;
    }

    double real(bool) override {
        const std::string_view text = take();
        if (text.find('.') == kNowhere && next_ < numbers_.size() &&
            text.data()[text.size()] == ',' && numbers_[next_].find('.') == kNowhere &&
            numbers_[next_].find_first_of("eEdD") != kNowhere)
            lines_.refuse("expected a value, found ", excerpt(lines_.text()),
                          "; if that comma is decimal, write a point");
        return finite_number(lines_, text, "a value");
    }

    bool counts_dense_words() const override { return false; }
    std::string where() const override { return lines_.where(); }

private:
    std::string_view take() {
        while (next_ == numbers_.size()) {
            if (!lines_.next_data()) lines_.refuse("the file ends within a matrix; it is cut off");
            numbers_ = op4_numbers(lines_.text());
            next_ = 0;
        }
        return numbers_[next_++];
    }

    Lines &lines_;
    Texts numbers_;
    std::size_t next_ = 0;
    bool is_first_ = true;
};

constexpr std::size_t kHeaderBytes = 24;

class BinaryOp4 final : public Op4Stream {
public:
    explicit BinaryOp4(Source &source) : word_{'i', 4, source.start()[0] == 0}, bytes_(source) {}

    std::optional<Op4Header> header() override {
        if (bytes_.peek(1).empty()) return {};
        begin_record();
        if (length_ == 2 * kHeaderBytes)
            bytes_.refuse("is an OP4 file with 64-bit words; have Nastran write it as text");
        Op4Header found{integer(), integer(), integer(), integer(), ""};
        found.name = trimmed(bytes_.text(8));
        used_ += 8;
        end_record();
        if (!found.is_plausible()) bytes_.refuse("the header of an OP4 matrix is damaged");
        return found;
    }

    void begin_record() override {
        length_ = bytes_.number(word_);
        used_ = 0;
    }

    // Writers disagree on the length of the last record, so its rest is passed over.
    void end_record() override {
        for (int spare = 0; used_ < length_ && spare < 4; ++spare) integer();
        if (used_ != length_ || bytes_.number(word_) != length_)
            bytes_.refuse("a record's length does not match its content; the file is damaged");
    }

    Index integer() override { return Index(take(word_)); }
    double real(bool is_double) override {
        return take({'f', is_double ? 8U : 4U, word_.is_big_endian});
    }
    bool counts_dense_words() const override { return true; }
    std::string where() const override { return bytes_.where; }

private:
    double take(NumberType type) {
        if ((used_ += double(type.size)) > length_)
            bytes_.refuse("a column is longer than its record; the file is damaged");
        return bytes_.number(type);
    }

    NumberType word_;
    Bytes bytes_;
    double length_ = 0, used_ = 0;
};

// A matrix that is not wanted is passed over.
void read_op4_matrix(Op4Stream &stream, const Op4Header &header, Entries *entries) {
    constexpr Index kRowsInWord = 65536;
    const Index words_per_value = header.parts() * (header.is_double() ? 2 : 1);
    const std::string place = stream.where();
    const auto refuse = [&](const char *what) {
        fail(RITZ_BAD_ARGUMENT, stream.where(), ": ", what, " of matrix ", excerpt(header.name),
             " is impossible; the file is damaged");
    };
    const auto read_values = [&](Index column, Index row, Index length, Index unit) {
        if (length < 0 || length % unit != 0 || row < 1 ||
            row - 1 + length / unit > std::abs(header.rows))
            refuse("the place or the length of a column");
        for (Index k = 0; k < length / unit; ++k) {
            std::complex<double> value = stream.real(header.is_double());
            if (header.parts() == 2) value.imag(stream.real(header.is_double()));
            if (entries)
                entries->add_checked(place, double(row - 1 + k), double(column - 1), value);
        }
    };
    for (Index last = 1;; stream.end_record()) {
        stream.begin_record();
        const Index column = stream.integer(), row = stream.integer();
        Index length = stream.integer();
        if (column > header.columns) {
            if (column > header.columns + 1) refuse("the number of a column");
            if (!stream.counts_dense_words()) stream.real(false);
            return stream.end_record();
        }
        if (column < std::exchange(last, column)) refuse("the number of a column");
        if (row != 0)
            read_values(column, row, length,
                        stream.counts_dense_words() ? words_per_value : header.parts());
        while (row == 0 && length != 0) {
            const Index first = stream.integer();
            const bool is_big = header.rows < 0;
            const Index words = (is_big ? first : first / kRowsInWord) - 1;
            const Index start = is_big ? stream.integer() : first % kRowsInWord;
            if ((length -= words + (is_big ? 2 : 1)) < 0) refuse("the length of a string");
            read_values(column, start, words, words_per_value);
        }
    }
}

Entries read_op4(Op4Stream &stream, Choice &choice) {
    constexpr Index kSymmetric = 6;
    Entries entries;
    while (const std::optional<Op4Header> header = stream.header()) {
        const bool is_wanted = choice.meets(header->name, true);
        if (is_wanted) {
            if (header->parts() == 2) entries.field = Field::kComplex;
            entries.set_size(stream.where(), std::abs(header->rows), header->columns);
            entries.make_room(stream.where(), 0);
        }
        read_op4_matrix(stream, *header, is_wanted ? &entries : nullptr);
        if (!is_wanted || header->form != kSymmetric) continue;
        const auto [below, above] = entries.sides();
        if (below != above) entries.mirror = Mirror::kSymmetric;
    }
    return entries;
}

}  // namespace

Index find_op4(const Texts &first_lines) {
    for (std::size_t k = 0; k < first_lines.size(); ++k) {
        if (!text_header(first_lines[k])) continue;
        const auto next =
            std::find_if(first_lines.begin() + Index(k) + 1, first_lines.end(), holds_data);
        // A line of complex triplets can look like a header, as in "1 1 1 2e5".
        const Texts word = words(first_lines[k], " \t\r,;\"");
        if (word.size() == 4 && parse_real(word[3])) return 0;
        if (next == first_lines.end() || op4_numbers(*next).size() == 3) return Index(k + 1);
    }
    return 0;
}

Entries read_text_op4(Lines &lines, Choice &choice) {
    TextOp4 stream(lines);
    return read_op4(stream, choice);
}

bool is_binary_op4(std::string_view start) {
    if (start.size() < 4) return false;
    for (const bool is_big_endian : {false, true}) {
        const NumberType word{'i', 4, is_big_endian};
        const double length = word.decode(start.data());
        if (length == kHeaderBytes) return true;
        if (length == 2 * kHeaderBytes && start.size() >= 2 * kHeaderBytes + 8 &&
            start.substr(0, 4) == start.substr(2 * kHeaderBytes + 4, 4) &&
            start.substr(8, 4) == std::string(4, '\0'))
            return true;
    }
    return false;
}

Entries read_binary_op4(Source &source, Choice &choice) {
    BinaryOp4 stream(source);
    return read_op4(stream, choice);
}

}  // namespace ritzpack::sparse::files
