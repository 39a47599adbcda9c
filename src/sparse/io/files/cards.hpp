// A run of numbers that Fortran wrote with one format, such as (16I5) or (1P,4D20.12).
#pragma once

#include "sparse/io/files/lines.hpp"

namespace ritzpack::sparse::files {

struct CardField {
    std::size_t offset, width;
    int decimals;  // implied where a number has no point
    int scale;     // the P factor, which applies where a number has no exponent
};

// The fields of one line. Errors are laid at the current line.
std::vector<CardField> parse_format(const Lines &lines, std::string_view format);

class Cards {
public:
    // `count` numbers that start on the next line. `what` names them in messages.
    Cards(Lines &lines, std::vector<CardField> format, Index count, const char *what)
        : lines_(lines), format_(std::move(format)), count_(count), what_(what) {}

    double real();
    Index integer(Index least, Index most);

private:
    void read_line();
    bool read_separated(std::string_view line, std::size_t count);
    void read_by_width(std::string_view line, std::size_t count);
    double meaning(std::string_view text, double value, const CardField &field) const;
    [[noreturn]] void refuse_cut() const;

    Lines &lines_;
    std::vector<CardField> format_;
    Index count_, done_ = 0;
    const char *what_;
    std::vector<double> numbers_;  // of the current line
    std::size_t next_ = 0;
    bool keeps_widths_ = true;  // every line so far was as long as its format
};

}  // namespace ritzpack::sparse::files
