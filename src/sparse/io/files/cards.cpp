#include "sparse/io/files/cards.hpp"

#include <iomanip>

#include "sparse/io/files/fields.hpp"

namespace ritzpack::sparse::files {
namespace {

class FormatParser {
public:
    FormatParser(const Lines &lines, std::string_view format)
        : lines_(lines), format_(format), text_(lower_case(format)) {
        std::erase_if(text_, is_blank);
    }

    std::vector<CardField> parse() {
        item(0);
        if (fields_.empty()) refuse();
        return fields_;
    }

private:
    static constexpr int kWidestLine = 4096;  // the standard says 80
    static constexpr int kDeepest = 3;

    bool take(char c) {
        const bool found = at_ < text_.size() && text_[at_] == c;
        at_ += found;
        return found;
    }

    int number(int otherwise) {
        if (!is_digit(text_[at_])) return otherwise;
        int value = 0;
        while (is_digit(text_[at_]))
            if ((value = 10 * value + (text_[at_++] - '0')) > kWidestLine) refuse();
        return value;
    }

    void item(int depth) {
        const bool negative = take('-');
        const int repeat = number(1);
        if (take('p')) {
            scale_ = negative ? -repeat : repeat;
            return;
        }
        if (negative || repeat == 0 || depth > kDeepest) refuse();
        const std::size_t start = at_;
        for (int k = 0; k < repeat; ++k) {
            const std::size_t before = offset_;
            at_ = start;
            if (take('('))
                while (!take(')')) take(',') ? void() : item(depth + 1);
            else if (take('x'))
                ++offset_;
            else
                descriptor();
            if (offset_ == before || offset_ > kWidestLine) refuse();
        }
    }

    void descriptor() {
        const bool is_integer = take('i');
        if (!is_integer && take('e')) {
            if (!take('s')) take('n');
        } else if (!is_integer && !take('d') && !take('f') && !take('g')) {
            refuse();
        }
        const auto width = std::size_t(number(0));
        const int decimals = take('.') ? number(0) : 0;
        if (take('e')) number(0);
        fields_.push_back({offset_, width, is_integer ? 0 : decimals, is_integer ? 0 : scale_});
        offset_ += width;
    }

    [[noreturn]] void refuse() const {
        lines_.refuse("expected a Fortran format such as (16I5) or (1P,4D20.12), found ",
                      excerpt(format_));
    }

    const Lines &lines_;
    std::string_view format_;
    std::string text_;
    std::size_t at_ = 0, offset_ = 0;
    int scale_ = 0;
    std::vector<CardField> fields_;
};

}  // namespace

std::vector<CardField> parse_format(const Lines &lines, std::string_view format) {
    return FormatParser(lines, format).parse();
}

double Cards::real() {
    if (next_ == numbers_.size()) read_line();
    ++done_;
    return numbers_[next_++];
}

Index Cards::integer(Index least, Index most) {
    const double value = real();
    if (value < double(least) || value > double(most) || value != std::floor(value))
        lines_.refuse("expected number ", done_, " of the ", what_, " to be from ", least, " to ",
                      most, ", found ", std::setprecision(16), value,
                      value == 0 && least == 1 ? "; Harwell-Boeing counts from 1" : "");
    return Index(value);
}

void Cards::read_line() {
    if (!lines_.next_data()) refuse_cut();
    std::string_view line = lines_.text();
    while (is_blank(line.back())) line.remove_suffix(1);
    const auto count = std::size_t(std::min(Index(format_.size()), count_ - done_));
    const bool is_short = line.size() < format_[count - 1].offset + format_[count - 1].width;
    if (is_short && keeps_widths_ && lines_.is_open_ended()) refuse_cut();
    keeps_widths_ &= !is_short;
    next_ = 0;
    if (!read_separated(line, count)) read_by_width(line, count);
}

// Writers in other languages do not always keep to the widths that they state.
bool Cards::read_separated(std::string_view line, std::size_t count) {
    const auto texts = words(line);
    if (texts.size() != count) return false;
    numbers_.clear();
    for (const std::string_view text : texts) {
        const auto value = parse_real(text);
        if (!value) return false;
        numbers_.push_back(*value);
    }
    for (std::size_t k = 0; k < count; ++k)
        numbers_[k] = meaning(texts[k], numbers_[k], format_[k]);
    return true;
}

void Cards::read_by_width(std::string_view line, std::size_t count) {
    numbers_.clear();
    for (std::size_t k = 0; k < count; ++k) {
        const CardField &field = format_[k];
        const auto text = trimmed(line.substr(std::min(field.offset, line.size()), field.width));
        const auto value = parse_real(text);
        if (!value || line.size() < field.offset + field.width)
            lines_.refuse("expected number ", done_ + Index(k) + 1, " of the ", count_, " ", what_,
                          " to fill columns ", field.offset + 1, " to ", field.offset + field.width,
                          ", found ", excerpt(text),
                          text.find(',') == kNowhere ? "" : "; write a decimal comma as a point");
        numbers_.push_back(meaning(text, *value, field));
    }
    // Punched cards were numbered from column 73 on.
    constexpr std::size_t kCardNumber = 72;
    const std::size_t end = format_[count - 1].offset + format_[count - 1].width;
    if (end < kCardNumber && !trimmed(line.substr(end, kCardNumber - end)).empty())
        lines_.refuse("expected only ", count, " ", what_, " on this line, found also ",
                      excerpt(line.substr(end)), "; check the counts and formats in the header");
}

double Cards::meaning(std::string_view text, double value, const CardField &field) const {
    if (field.decimals > 0 && value != 0 && text.find('.') == kNowhere)
        lines_.refuse(excerpt(text), " has no decimal point, so Fortran would take its last ",
                      field.decimals, " digits as decimals; write the point");
    if (field.scale != 0 && text.find_first_not_of("0123456789.", 1) == kNowhere)
        value /= std::pow(10.0, field.scale);
    if (!std::isfinite(value))
        lines_.refuse("expected ", what_, " that are finite in double precision, found ",
                      excerpt(text));
    return value;
}

void Cards::refuse_cut() const {
    lines_.refuse("the file ends before the last of the ", count_, " ", what_,
                  " that the header promises; it is cut off, or the header is wrong");
}

}  // namespace ritzpack::sparse::files
