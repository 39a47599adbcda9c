#include "sparse/io/files/fields.hpp"

namespace ritzpack::sparse::files {
namespace {

bool is_mark(char c) { return c == ',' || c == ';'; }

std::optional<double> parse_c_real(std::string_view text) {
    double value = 0;
    const char *end = text.data() + text.size();
    const auto [stop, error] = fast_float::from_chars(text.data(), end, value);
    if (error == std::errc::invalid_argument || stop != end) return {};
    return value;
}

std::string with_c_exponent(std::string_view text) {
    std::string spelled = lower_case(text);
    const std::size_t letter = spelled.find_first_of("edq");
    if (letter != kNowhere) {
        spelled[letter] = 'e';
        if (letter + 1 < spelled.size() && spelled[letter + 1] == ' ') spelled[letter + 1] = '+';
        return spelled;
    }
    // Fortran drops the letter to make room for a third digit.
    const std::size_t sign = spelled.find_first_of("+-", spelled.find('.'));
    if (sign != kNowhere && sign + 4 == spelled.size()) spelled.insert(sign, 1, 'e');
    return spelled;
}

}  // namespace

std::optional<double> parse_real(std::string_view text) {
    if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
    if (const auto value = parse_c_real(text)) return value;
    return parse_c_real(with_c_exponent(text));
}

std::optional<std::int32_t> parse_whole(std::string_view text) {
    const double value = parse_real(text).value_or(NAN);
    if (!(std::abs(value) <= double(kLargestOrder)) || value != std::floor(value)) return {};
    return std::int32_t(value);
}

double finite_number(const Lines &lines, std::string_view cell, const char *what) {
    if (const auto value = parse_real(cell); value && std::isfinite(*value)) return *value;
    Fields fields(lines, cell);
    fields.real(what);  // which knows the usual slips
    lines.refuse(
        "expected ", what, ", found ", excerpt(cell),
        lines.text().find(',') == kNowhere ? "" : "; if that comma is decimal, write a point");
}

char separator_of(std::string_view line) {
    char found = ' ';
    bool in_quotes = false;
    for (const char c : line) {
        in_quotes ^= c == '"';
        if (in_quotes) continue;
        if (c == ';') return c;
        if (c == ',') found = c;
        if (c == '#' || c == '%') break;
    }
    return found;
}

std::vector<std::string_view> cells_of(std::string_view line, char separator) {
    std::vector<std::string_view> cells;
    bool in_quotes = false;
    for (std::size_t begin = 0, at = 0; at <= line.size(); ++at) {
        const char c = at < line.size() ? line[at] : '#';
        in_quotes = at < line.size() && in_quotes != (c == '"');
        const bool is_last = at == line.size() || c == '\x1A' ||
                             ((c == '#' || c == '%') && (at == begin || is_blank(line[at - 1])));
        if (in_quotes || !(is_last || (separator == ' ' ? is_blank(c) : c == separator))) continue;
        std::string_view cell = trimmed(line.substr(begin, at - begin));
        const bool counts = separator != ' ' || !cell.empty();
        if (cell.size() >= 2 && cell.starts_with('"') && cell.ends_with('"'))
            cell = trimmed(cell.substr(1, cell.size() - 2));
        if (counts) cells.push_back(cell);
        if (is_last) break;
        begin = at + 1;
    }
    while (!cells.empty() && cells.back().empty()) cells.pop_back();
    return cells;
}

// MATLAB and NumPy save indices as they save values: 1.2000000e+01.
Index Fields::unusual_integer(const char *what) {
    constexpr double kLargest = 0x1p62;
    began_with_integer_ = true;
    const double value = take_number(what);
    if (value > kLargest) lines_.refuse(what, " is far too large: ", excerpt(last_));
    if (!(value >= 0) || value != std::floor(value)) refuse_field(what);
    return Index(value);
}

double Fields::unusual_real(const char *what) {
    const double value = take_number(what);
    if (!std::isfinite(value))
        lines_.refuse("expected ", what, " that is finite in double precision, found ",
                      excerpt(last_));
    return value;
}

double Fields::take_number(const char *what) {
    take_field();
    const auto value = parse_real(last_);
    if (!value) refuse_field(what);
    return *value;
}

void Fields::take_field() {
    if (count_ == 1 && at_ != end_ && is_mark(*at_)) separator_ = *at_;
    if (count_ > 0 && at_ != end_ && *at_ == separator_) ++at_;
    skip_blanks();
    const bool in_quotes = at_ != end_ && *at_ == '"';
    const auto ends = [&](char c) {
        if (in_quotes) return c == '"';
        return is_blank(c) || c == separator_ || (count_ == 0 && began_with_integer_ && is_mark(c));
    };
    at_ += in_quotes;
    accept(std::find_if(at_, end_, ends));
    if (!in_quotes) return;
    if (at_ == end_) lines_.refuse("a quotation mark is not closed");
    ++at_;
}

bool Fields::rest_is_empty() const {
    const char *next = std::find_if(at_, end_, [](char c) { return !is_blank(c) && !is_mark(c); });
    return next == end_ || *next == '%' || *next == '#';
}

void Fields::refuse_field(const char *what) const {
    if (lines_.is_open_ended() && at_ == end_ && last_.find(',') == kNowhere)
        lines_.refuse("expected ", what, ", but the file ends with ", excerpt(lines_.text()),
                      "; it seems to be cut off");
    if (last_.empty()) lines_.refuse("expected ", what, " in ", excerpt(lines_.text()));
    const char *hint = "";
    if (last_.find(',') != kNowhere && last_.find_first_not_of("0123456789+-.,eEdD") == kNowhere)
        hint =
            "; a decimal comma or a comma between thousands is ambiguous, so write the number "
            "with a decimal point only";
    else if (std::any_of(last_.begin(), last_.end(), [](char c) { return (c & 0x80) != 0; }))
        hint = "; write it with ASCII signs and spaces";
    lines_.refuse("expected ", what, ", found ", excerpt(last_), hint);
}

void Fields::refuse_surplus(const char *after) const {
    lines_.refuse("expected the line to end after ", after, ", found ", excerpt(lines_.text()),
                  has_commas() ? "; if that is a decimal comma, write a point" : "");
}

void CutOffWatch::judge(const Lines &lines, std::string_view number, std::size_t length) const {
    constexpr std::size_t kFormatted = 7;  // as 1.0e+00; shorter numbers are alike by chance
    constexpr std::size_t kMany = 100;     // a whole file ends in its shortest once in this many
    if ((shortest_ == longest_ || count_ >= kMany) && shortest_ >= kFormatted && length < shortest_)
        lines.refuse("the last number, ", excerpt(number),
                     ", is shorter than all the others and no line ending follows it, so the file "
                     "seems to be cut off; if it is whole, end its last line");
}

}  // namespace ritzpack::sparse::files
