// How the text of an option is read and refused, for the solver's table and the pencil's alike.
#pragma once

#include <algorithm>
#include <charconv>
#include <cmath>
#include <locale>
#include <numeric>
#include <optional>
#include <sstream>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "ritzpack.h"

namespace ritzpack::option_text {

using Words = std::vector<std::string_view>;
using Table = const ritz_option *(*)(std::int64_t);

// All of the text, in any locale. libc++ has no from_chars for reals before its version 20.
template <class Number>
bool read_whole(std::string_view text, Number &number) {
    const char *end = text.data() + text.size();
    if constexpr (requires { std::from_chars(end, end, number); }) {
        const auto [stop, error] = std::from_chars(text.data(), end, number);
        return error == std::errc() && stop == end;
    } else {
        std::string word;
        for (const char letter : text) word += std::tolower(letter, std::locale::classic());
        if (const auto rest = word.substr(word.starts_with('-'));
            rest == "inf" || rest == "infinity") {
            number = word.starts_with('-') ? -HUGE_VAL : HUGE_VAL;
            return true;
        }
        std::istringstream stream(word);
        stream.imbue(std::locale::classic());
        return !word.starts_with('+') && word.find('x') == std::string::npos &&
               stream >> std::noskipws >> number && stream.eof();
    }
}

template <class Number>
std::optional<Number> parse(std::string_view text, bool may_be_infinite = false) {
    while (text.starts_with(' ')) text.remove_prefix(1);
    while (text.ends_with(' ')) text.remove_suffix(1);
    if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
    Number number = 0;
    if (!read_whole(text, number) || std::isnan(double(number))) return {};
    if (std::isinf(double(number)) && !may_be_infinite) return {};
    return number;
}

inline Words names_in(std::initializer_list<Table> tables) {
    Words names;
    for (const Table table : tables)
        for (std::int64_t i = 0; const ritz_option *option = table(i); ++i)
            names.emplace_back(option->name);
    return names;
}

inline Words choices_in(std::string_view range) {
    Words choices;
    for (std::size_t at = 0; at < range.size(); at += choices.back().size() + 1)
        choices.push_back(range.substr(at, range.find('|', at) - at));
    return choices;
}

inline bool is_among(std::string_view word, const Words &known) {
    return std::ranges::find(known, word) != known.end();
}

// A capital in `given` counts as its small letter.
inline std::size_t edit_distance(std::string_view given, std::string_view known) {
    std::vector<std::size_t> row(known.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const char letter : given) {
        const int small = letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
        std::size_t diagonal = row[0]++;
        for (std::size_t j = 1; j < row.size(); ++j) {
            const std::size_t replaced = diagonal + (small != known[j - 1]);
            diagonal = std::exchange(row[j], std::min({replaced, row[j] + 1, row[j - 1] + 1}));
        }
    }
    return row.back();
}

// The word in quotes, and the question whether the nearest known one was meant.
inline std::string with_suggestion(std::string_view word, const Words &known) {
    const auto distance = [word](std::string_view other) { return edit_distance(word, other); };
    std::string text = "\"";
    text.append(word).append("\"; did you mean \"");
    return text.append(*std::ranges::min_element(known, {}, distance)).append("\"?");
}

inline std::string unknown_option(std::string_view name, const Words &names) {
    return "there is no option " + with_suggestion(name, names);
}

inline std::string unknown_choice(const ritz_option &option, std::string_view value) {
    return std::string("option \"") + option.name + "\" cannot be " +
           with_suggestion(value, choices_in(option.range)) + " The choices are " + option.range;
}

}  // namespace ritzpack::option_text
