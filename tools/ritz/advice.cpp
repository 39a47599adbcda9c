#include "advice.hpp"

#include <algorithm>
#include <cctype>
#include <string_view>

#include "ritzpack_sparse.h"

namespace cli {
namespace {

using Texts = std::vector<std::string>;
constexpr std::size_t kNowhere = std::string::npos;

struct Phrase {
    std::string_view from, to;
};

// In this order, and only as whole words. What they leave is dealt with by rule.
constexpr Phrase kPhrases[] = {
    {R"( did you mean "host"?)", ""},
    {"|host", ""},
    {R"(set "matrix-free" to "on")", "give --matrix-free"},
    {R"(while "matrix-free" is "on")", "with --matrix-free"},
    {", which in C is 0", ""},
    {"create the solver with RITZ_GENERAL", "give --structure general"},
    {"use RITZ_GENERAL", "give --structure general"},
    {"use RITZ_HERMITIAN", "see --structure"},
    {"offer RITZ_APPLY_B", "give a file for B"},
    {"offer a factorisation or a preconditioner", "offer RITZ_FACTOR, or name a --preconditioner"},
    {"offer a preconditioner", "name a --preconditioner"},
    {"offer RITZ_PRECONDITION", "name a --preconditioner"},
    {"the sparse host", "ritz"},
    {"the host failed: ", ""},
    {" by the host", ""},
    {"on offer", "at hand"},
    {"the offers", "the flags"},
    {"in a request", "at a time"},
    {"nev", "--nev"},
};

// For a cause, which must be kept
constexpr Phrase kPlainWords[] = {
    {"RITZ_SOLVE, and RITZ_FACTOR or --shift", "factors"},
    {"RITZ_FACTOR and RITZ_SOLVE", "factors"},
    {"RITZ_FACTOR", "factors"},
    {"RITZ_SOLVE", "factors"},
    {"RITZ_SOLVE_B", "solves with B"},
    {"RITZ_APPLY_A", "products with A"},
    {"RITZ_APPLY_B", "products with B"},
    {"RITZ_PRECONDITION", "a preconditioner"},
    {"the host's", "the"},
    {"the host", "ritz"},
};

bool is_in_word(char c) {
    return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_' || c == '-';
}

// A phrase that ends in an underscore is the start of a name.
std::size_t find_words(std::string_view text, std::string_view phrase, std::size_t from = 0) {
    for (std::size_t at = from; (at = text.find(phrase, at)) != kNowhere; ++at) {
        const std::size_t end = at + phrase.size();
        const bool starts = at == 0 || !is_in_word(phrase.front()) || !is_in_word(text[at - 1]);
        const bool ends = end == text.size() || !is_in_word(phrase.back()) ||
                          phrase.back() == '_' || !is_in_word(text[end]);
        if (starts && ends) return at;
    }
    return kNowhere;
}

void replace_words(std::string &text, const Phrase &phrase) {
    for (std::size_t at = 0; (at = find_words(text, phrase.from, at)) != kNowhere;
         at += phrase.to.size())
        text.replace(at, phrase.from.size(), phrase.to);
}

bool has_any(std::string_view text, std::initializer_list<std::string_view> phrases) {
    return std::ranges::any_of(
        phrases, [&](std::string_view phrase) { return find_words(text, phrase) != kNowhere; });
}

bool names_interface(std::string_view text) {
    return has_any(text, {"RITZ_", "ritz_", "host", "hosts"});
}

bool is_for_programs(std::string_view text) {
    return names_interface(text) || has_any(text, {"offer", "report the", "mend the product"});
}

bool asks_for_factors(std::string_view text) {
    return has_any(text, {"RITZ_FACTOR", "RITZ_SOLVE", "RITZ_SOLVE_B"});
}

Texts split(const std::string &text, std::string_view separator) {
    Texts pieces;
    for (std::size_t at = 0; at <= text.size(); at += pieces.back().size() + separator.size())
        pieces.push_back(text.substr(at, text.find(separator, at) - at));
    return pieces;
}

std::string joined(const Texts &pieces, std::string_view separator) {
    std::string text;
    for (const std::string &piece : pieces)
        if (!piece.empty()) text.append(text.empty() ? "" : separator).append(piece);
    return text;
}

bool is_option(std::string_view name) {
    for (const auto table : {ritz_option_at, ritz_pencil_option_at})
        for (std::int64_t i = 0; const ritz_option *option = table(i); ++i)
            if (name == option->name) return true;
    return false;
}

// Keeps what the user wrote, such as the name of a file, out of reach of the rewording. Each such
// text is replaced by its number between two NULs, which no message holds.
class Verbatim {
public:
    void hide(std::string &text, std::size_t at, std::size_t length) {
        kept_.push_back(text.substr(at, length));
        text.replace(at, length, mark(kept_.size() - 1));
    }

    void hide_name(std::string &text, const std::string &name) {
        if (name.find_first_of("\"/.;,_ ") == kNowhere && !names_interface(name)) return;
        for (std::size_t at = 0; (at = find_words(text, name, at)) != kNowhere; ++at)
            hide(text, at, name.size());
    }

    std::string restored(std::string text) const {
        for (std::size_t k = kept_.size(); k-- > 0;)
            if (const std::size_t at = text.find(mark(k)); at != kNowhere)
                text.replace(at, mark(k).size(), kept_[k]);
        return text;
    }

private:
    static std::string mark(std::size_t k) {
        return std::string(1, '\0').append(std::to_string(k)).append(1, '\0');
    }

    Texts kept_;
};

// A quoted word is an option, unless it stands where a value does. Other quotations are the user's.
void turn_options_into_flags(std::string &text, Verbatim &verbatim) {
    replace_words(text, {"option \"", "\""});
    std::size_t end_of_flag = kNowhere;
    for (std::size_t open = 0; (open = text.find('"', open)) != kNowhere;) {
        const std::size_t close = text.find('"', open + 1);
        if (close == kNowhere) return;
        const std::string word = text.substr(open + 1, close - open - 1);
        const std::string_view before(text.data(), open);
        const bool is_value = before.ends_with(" to ") || before.ends_with(" be ") ||
                              before.ends_with(" at ") || before.ends_with(" mean ") ||
                              (open > 0 && open - 1 == end_of_flag);
        if (is_option(word) && !is_value) {
            text.replace(open, close - open + 1, "--" + word);
            end_of_flag = close + 1;
        } else {
            verbatim.hide(text, open, close - open + 1);
        }
    }
}

void drop_asides_for_programs(std::string &text) {
    for (std::size_t open = 0; (open = text.find(" (", open)) != kNowhere; ++open) {
        const std::size_t close = text.find(')', open);
        if (close != kNowhere && names_interface(text.substr(open, close - open)))
            text.erase(open, close - open + 1);
    }
}

// The last resort for a cause: RITZ_TAKE_PAIRS becomes "take pairs".
void spell_out_names(std::string &text) {
    for (const std::string_view prefix : {"RITZ_", "ritz_"})
        for (std::size_t at = 0; (at = find_words(text, prefix, at)) != kNowhere;) {
            text.erase(at, prefix.size());
            for (; at < text.size() && is_in_word(text[at]); ++at)
                text[at] = text[at] == '_'
                               ? ' '
                               : char(std::tolower(static_cast<unsigned char>(text[at])));
        }
    replace_words(text, {"host", "program"});
    replace_words(text, {"hosts", "programs"});
}

// What follows a colon is detail, which may go.
std::string plain_cause(std::string cause) {
    for (const Phrase &phrase : kPlainWords) replace_words(cause, phrase);
    Texts parts = split(cause, ": ");
    while (parts.size() > 1 && names_interface(parts.back())) parts.pop_back();
    cause = joined(parts, ": ");
    spell_out_names(cause);
    return cause;
}

// How to get factors, if a flag forbids them
std::string way_to_factors(const Command &command) {
    Texts flags;
    if (!command.pencil_option("matrix-free").empty()) flags.emplace_back("--matrix-free");
    const std::string kind = command.pencil_option("preconditioner");
    if (!kind.empty() && kind != "auto" && kind != "none") flags.emplace_back("--preconditioner");
    return flags.empty() ? "" : "leave out " + joined(flags, " and ");
}

std::string_view conjunction_of(std::string_view piece) {
    for (const std::string_view word : {"or else ", "or ", "and "})
        if (piece.starts_with(word)) return word;
    return "";
}

// A remedy is a list such as "a, b, or c". `to_factors` is used up by the first piece that it fits.
std::string plain_remedy(const std::string &remedy, std::string &to_factors) {
    Texts kept;
    bool lost_or = false;
    for (std::string piece : split(remedy, ", ")) {
        const std::string conjunction(conjunction_of(piece));
        if (asks_for_factors(piece) && !to_factors.empty()) {
            piece = conjunction + to_factors;
            to_factors.clear();
        }
        if (is_for_programs(piece))
            lost_or |= conjunction.starts_with("or");
        else
            kept.push_back(kept.empty() ? piece.substr(conjunction.size()) : piece);
    }
    if (lost_or && kept.size() > 1 && conjunction_of(kept.back()).empty())
        kept.back().insert(0, "or ");
    return joined(kept, ", ");
}

}  // namespace

std::string reworded(std::string message, const Command &command) {
    Verbatim verbatim;
    for (const std::string &path : command.files) verbatim.hide_name(message, path);
    for (const Setting &setting : command.pencil_options)
        verbatim.hide_name(message, setting.value);
    for (const Phrase &phrase : kPhrases)
        if (phrase.from.find('"') != kNowhere) replace_words(message, phrase);
    turn_options_into_flags(message, verbatim);
    for (const Phrase &phrase : kPhrases) replace_words(message, phrase);
    if (command.verb == Command::Verb::kPolynomial)
        replace_words(message, {", or name a --preconditioner", ""});
    drop_asides_for_programs(message);

    Texts clauses = split(message, "; ");
    std::string to_factors = asks_for_factors(message) ? way_to_factors(command) : "";
    clauses[0] = plain_cause(clauses[0]);
    for (std::size_t k = 1; k < clauses.size(); ++k)
        clauses[k] = plain_remedy(clauses[k], to_factors);
    if (!to_factors.empty())
        clauses.push_back(joined(clauses, "") == clauses[0] ? to_factors : "or " + to_factors);
    return verbatim.restored(joined(clauses, "; "));
}

}  // namespace cli
