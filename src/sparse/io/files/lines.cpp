#include "sparse/io/files/lines.hpp"

#include <algorithm>

namespace ritzpack::sparse::files {
namespace {

constexpr std::size_t kLongestLine = 1 << 20;  // bounds the memory that a wrong file can take

}  // namespace

std::string_view trimmed(std::string_view text) {
    while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
    while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
    return text;
}

std::string lower_case(std::string_view text) {
    std::string lower(text);
    for (char &c : lower)
        if (c >= 'A' && c <= 'Z') c = char(c - 'A' + 'a');
    return lower;
}

std::vector<std::string_view> words(std::string_view text, const char *separators) {
    std::vector<std::string_view> found;
    for (std::size_t at = 0; (at = text.find_first_not_of(separators, at)) != kNowhere;) {
        found.push_back(text.substr(at, text.find_first_of(separators, at) - at));
        at += found.back().size();
    }
    return found;
}

std::string excerpt(std::string_view text) {
    constexpr std::size_t kLongest = 48;
    constexpr const char *kHex = "0123456789ABCDEF";
    text = trimmed(text);
    std::string shown = "\"";
    for (const char c : text.substr(0, kLongest)) {
        const auto byte = std::uint8_t(c);
        if (byte >= ' ' && byte <= '~')
            shown += c;
        else if (is_blank(c))
            shown += ' ';
        else
            shown += {'\\', 'x', kHex[byte >> 4], kHex[byte & 15]};
    }
    return shown + (text.size() > kLongest ? "...\"" : "\"");
}

Lines::Lines(Source source) : source_(std::move(source)), unread_(source_.next()) {
    if (unread_.empty()) source_.refuse("is empty");
    if (unread_.substr(0, unread_.find('\n')).find('\0') != kNowhere)
        source_.refuse(
            "is not text, nor a binary file of MATLAB (from version 5), NumPy, SciPy, PETSc or "
            "Nastran");
    if (unread_.find('\n') == kNowhere && unread_.find('\r') != kNowhere) ending_ = '\r';
}

std::vector<std::string_view> Lines::preview(std::size_t count) const {
    std::vector<std::string_view> first;
    for (std::size_t at = 0; at < unread_.size() && first.size() < count;) {
        first.push_back(unread_.substr(at, unread_.find(ending_, at) - at));
        at += first.back().size() + 1;
    }
    return first;
}

bool Lines::next_across_pieces() {
    joined_ = unread_;
    std::size_t end = kNowhere;
    while (end == kNowhere && !(unread_ = source_.next()).empty()) {
        end = unread_.find(ending_);
        joined_ += unread_.substr(0, end);
        if (joined_.size() > kLongestLine)
            refuse_at(number_ + 1, "the line is longer than the limit of ", kLongestLine, " bytes");
    }
    text_ = joined_;
    if (end == kNowhere && joined_.empty()) return false;
    open_ended_ = end == kNowhere;
    if (!open_ended_) unread_.remove_prefix(end + 1);
    ++number_;
    return true;
}

// Spreadsheets save an empty row as its separators, and DOS ends a file with Ctrl-Z.
// A spreadsheet's mark for a failed cell looks like a comment.
bool holds_data(std::string_view line) {
    constexpr std::string_view kFailures[] = {"#DIV/0!", "#N/A",  "#NAME?", "#NULL!",
                                              "#NUM!",   "#REF!", "#VALUE!"};
    const auto begins = [&](std::string_view mark) { return line.starts_with(mark); };
    for (; !line.empty(); line.remove_prefix(1))
        if (const char c = line[0]; !is_blank(c) && c != ',' && c != ';' && c != '"' && c != '\x1A')
            return c != '%' && (c != '#' || std::ranges::any_of(kFailures, begins));
    return false;
}

}  // namespace ritzpack::sparse::files
