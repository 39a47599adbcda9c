#include "sparse/io/files/bulk_data.hpp"

#include <algorithm>

namespace ritzpack::sparse::files {
namespace {

constexpr std::size_t kSmall = 8, kLarge = 16, kDataColumns = 64;

// A spreadsheet puts tabs between the fields, and has no blanks. Otherwise a tab is Nastran's, and
// moves on to the next field.
std::string plain_line(std::string_view line) {
    line = holds_data(line) ? line.substr(0, line.find_first_of("$\x1A")) : "";
    const bool is_spaced = line.find_first_of(" ,;") != kNowhere;
    std::string text;
    for (const char c : line) {
        if (c == '\t' && is_spaced)
            text.append(kSmall - text.size() % kSmall, ' ');
        else if (c != '"' && c != '\r')
            text += c == '\t' || c == ';' ? ',' : c;
    }
    return text.find_first_not_of(" ,") == kNowhere ? "" : text;
}

std::string_view first_field(std::string_view text) {
    const std::size_t comma = text.find(',');
    return trimmed(text.substr(0, comma != kNowhere ? comma : kSmall));
}

}  // namespace

void BulkData::advance() {
    text_.clear();
    while (text_.empty() && lines_.next()) text_ = plain_line(lines_.text());
}

void BulkData::append_fields(BulkCard &card, bool is_large) {
    const std::size_t width = is_large ? kLarge : kSmall, count = kDataColumns / width;
    const std::string_view text = text_;
    std::vector<std::string_view> fields;
    for (std::size_t at = text.find(','); at != kNowhere; at = text.find(',', at + 1))
        fields.push_back(trimmed(text.substr(at + 1, text.find(',', at + 1) - at - 1)));
    if (fields.empty())
        for (std::size_t at = kSmall; at < std::min(text.size(), kSmall + kDataColumns);
             at += width)
            fields.push_back(trimmed(text.substr(at, width)));
    while (fields.size() > count && fields.back().empty()) fields.pop_back();
    mark_ = trimmed(text.substr(std::min(text.size(), kSmall + kDataColumns), kSmall));
    if (fields.size() == count + 1) {
        mark_ = fields.back();
        fields.pop_back();
    }
    fields.resize((std::max(fields.size(), count) + count - 1) / count * count);

    const auto is_torn = [](std::string_view field) { return field.find(' ') != kNowhere; };
    if (is_torn(first_field(text)) || std::ranges::any_of(fields, is_torn))
        lines_.refuse("the fields of ", excerpt(text), " do not keep to Nastran's columns of ",
                      width, "; restore its blanks, or put commas between all fields");
    card.fields.insert(card.fields.end(), fields.begin(), fields.end());
}

bool BulkData::next(BulkCard &card) {
    if (text_.empty()) return false;
    const std::string start = lower_case(trimmed(text_));
    const bool was_kept = card.keyword == keyword_;
    card = {lines_.number(), start.substr(0, start.find_first_of(" ,*")), {}};
    const bool is_large = first_field(text_).ends_with('*');
    // A title may begin with the keyword too, but has no number for its third word.
    const auto word = words(start, " ,*");
    if (card.keyword == keyword_ && !was_kept && word.size() > 2 && !is_digit(word[2][0]))
        card.keyword = "";
    const bool is_kept = card.keyword == keyword_;
    if (is_kept) append_fields(card, is_large);
    if (was_kept && (is_digit(start[0]) || start[0] == '-'))
        lines_.refuse("a continuation must begin with a comma, a blank field, + or *");
    const bool has_number = std::ranges::any_of(word, [](auto one) { return is_digit(one[0]); });

    for (advance(); !text_.empty(); advance()) {
        const std::string_view mark = first_field(text_);
        if (!mark.empty() && mark[0] != '+' && mark[0] != '*' && !(is_kept && mark == mark_)) break;
        if (is_kept) append_fields(card, mark.starts_with('*'));
        if (!is_kept && was_kept && (!has_number || (!is_large && mark.starts_with('*'))))
            lines_.refuse_at(card.line,
                             "this line stands in the middle of a card; begin it with $");
    }
    return true;
}

}  // namespace ritzpack::sparse::files
