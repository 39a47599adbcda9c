// A file as numbered lines, whatever ends them, and errors that name the file and the line.
#pragma once

#include "sparse/io/files/source.hpp"

namespace ritzpack::sparse::files {

constexpr auto kNowhere = std::string_view::npos;

inline bool is_blank(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
inline bool is_digit(char c) { return c >= '0' && c <= '9'; }

std::string_view trimmed(std::string_view text);
std::string lower_case(std::string_view text);

// The parts of a text between any of the separators.
std::vector<std::string_view> words(std::string_view text, const char *separators = " \t\r");

// A short, printable excerpt for a message.
std::string excerpt(std::string_view text);

// Whether a line is more than a comment or separators.
bool holds_data(std::string_view line);

class Lines {
public:
    explicit Lines(Source source);

    const Source &source() const { return source_; }

    // The first lines, for finding the format. Only before the first call of next. They are those
    // of one piece, whose last line may be cut short.
    std::vector<std::string_view> preview(std::size_t count) const;

    // Moves on to this line.
    void go_to(Index number) {
        while (number_ < number && next()) continue;
    }

    // Moves to the next line, or returns false at the end of the file.
    bool next() {
        const std::size_t end = unread_.find(ending_);
        if (end == std::string_view::npos) return next_across_pieces();
        text_ = unread_.substr(0, end);
        unread_.remove_prefix(end + 1);
        ++number_;
        return true;
    }

    // The same, passing over comments and lines that hold nothing.
    bool next_data() {
        while (next())
            if ((!text_.empty() && is_digit(text_[0])) || holds_data(text_)) return true;
        return false;
    }

    std::string_view text() const { return text_; }
    Index number() const { return number_; }

    std::string where() const { return sentence(source_.path(), ", line ", number_); }

    // Whether the file ends in this line, with no line ending.
    bool is_open_ended() const { return open_ended_; }

    template <class... Parts>
    [[noreturn]] void refuse_at(Index line, const Parts &...parts) const {
        fail(RITZ_BAD_ARGUMENT, source_.path(), ", line ", line, ": ", parts...);
    }
    template <class... Parts>
    [[noreturn]] void refuse(const Parts &...parts) const {
        refuse_at(number_, parts...);
    }

private:
    bool next_across_pieces();

    Source source_;
    std::string_view unread_, text_;
    std::string joined_;  // a line that lay in several pieces
    Index number_ = 0;
    char ending_ = '\n';
    bool open_ended_ = false;
};

}  // namespace ritzpack::sparse::files
