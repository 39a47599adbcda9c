// The numbers on a line of free format. The usual spellings are read inline, the others apart.
#pragma once

#include <fast_float/fast_float.h>

#include <cmath>
#include <optional>

#include "sparse/io/files/lines.hpp"

namespace ritzpack::sparse::files {

// A number as C or Fortran prints it: 1.5e3, +1.5D+03, 1.5D 03, 1.5+103. It may be infinite.
std::optional<double> parse_real(std::string_view text);

// A whole number of either sign that fits 32 bits, in any of those spellings.
std::optional<std::int32_t> parse_whole(std::string_view text);

// The cell as a finite number, or else a refusal at the current line. `what` names it.
double finite_number(const Lines &lines, std::string_view cell, const char *what);

// The cells of a line, without their quotation marks and a comment behind them. The separator is a
// comma, a semicolon, a tab, or ' ' for any blanks. Empty cells at the end are left out.
std::vector<std::string_view> cells_of(std::string_view line, char separator);
char separator_of(std::string_view line);  // which is never a tab

// Blanks separate fields. So do commas or semicolons, if one follows the line's first integer.
class Fields {
public:
    explicit Fields(const Lines &lines) : Fields(lines, lines.text()) {}
    Fields(const Lines &lines, std::string_view text)  // which stands for the current line
        : lines_(lines), at_(text.data()), end_(at_ + text.size()) {}

    // A whole number that is not negative. `what` names it in a message.
    Index integer(const char *what) {
        constexpr std::ptrdiff_t kSafeDigits = 15;
        skip_blanks();
        const char *stop = at_;
        Index value = 0;
        for (; stop != end_ && is_digit(*stop) && stop - at_ < kSafeDigits; ++stop)
            value = 10 * value + (*stop - '0');
        if (stop == at_ || !ends_field(stop)) return unusual_integer(what);
        accept(stop);
        return value;
    }

    // A finite number.
    double real(const char *what) {
        skip_blanks();
        double value = 0;
        const auto [stop, error] = fast_float::from_chars(at_, end_, value);
        if (error != std::errc() || !ends_field(stop) || !std::isfinite(value))
            return unusual_real(what);
        accept(stop);
        return value;
    }

    void skip() {
        skip_blanks();
        take_field();
    }

    // Whether only separators or a comment are left.
    bool is_finished() {
        skip_blanks();
        return at_ == end_ || rest_is_empty();
    }

    void finish(const char *after) {
        if (!is_finished()) refuse_surplus(after);
    }

    std::string_view last() const { return last_; }
    bool has_commas() const { return separator_ == ','; }

private:
    void skip_blanks() {
        while (at_ != end_ && is_blank(*at_)) ++at_;
    }
    bool ends_field(const char *stop) const { return stop == end_ || is_blank(*stop); }
    void accept(const char *stop) {
        last_ = {at_, std::size_t(stop - at_)};
        at_ = stop;
        ++count_;
    }

    Index unusual_integer(const char *what);
    double unusual_real(const char *what);
    double take_number(const char *what);
    void take_field();
    bool rest_is_empty() const;
    [[noreturn]] void refuse_field(const char *what) const;
    [[noreturn]] void refuse_surplus(const char *after) const;

    const Lines &lines_;
    const char *at_, *end_;
    std::string_view last_;
    int count_ = 0;
    char separator_ = ' ';
    bool began_with_integer_ = false;
};

// A file that is cut inside its last number still has all its entries. The cut shows if that line
// has no ending and the number is shorter than all the others, and they are alike or many.
class CutOffWatch {
public:
    void see(const Lines &lines, std::string_view number) {
        const std::size_t length = number.size() - (number[0] == '-' || number[0] == '+');
        if (lines.is_open_ended()) judge(lines, number, length);
        shortest_ = std::min(shortest_, length);
        longest_ = std::max(longest_, length);
        ++count_;
    }

private:
    void judge(const Lines &lines, std::string_view number, std::size_t length) const;

    std::size_t shortest_ = SIZE_MAX, longest_ = 0, count_ = 0;
};

}  // namespace ritzpack::sparse::files
