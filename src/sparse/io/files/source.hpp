// The bytes or the text of a file, piece by piece: unpacked if it is gzip, and as text in UTF-8 if
// it was wider.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "sparse/matrix/base/basics.hpp"

struct gzFile_s;

namespace ritzpack::sparse::files {

constexpr double kBestDeflation = 1032;  // the limit of the method of gzip and zip

class Source {
public:
    explicit Source(std::string path);

    const std::string &path() const { return path_; }

    // A bound on the length of the text, which exposes a header that promises too much.
    double most_characters() const { return most_characters_; }

    bool is_plain_file() const { return is_plain_file_; }  // no pipe, and not packed by gzip

    // The first piece, for finding the format. Only before `next` and `read`.
    std::string_view start() const { return unread_; }

    // Gives the number of bytes that there were. A reader uses either this or `next`.
    std::size_t read(char *to, std::size_t count);

    // The next piece of text, valid until the next call. It is empty only at the end of the file.
    std::string_view next();

    template <class... Parts>
    [[noreturn]] void refuse(const Parts &...parts) const {
        fail(RITZ_BAD_ARGUMENT, path_, ": ", parts...);
    }

private:
    struct Close {
        void operator()(gzFile_s *file) const;
    };

    std::string_view read_bytes();
    void refuse_other_formats(std::string_view start) const;
    std::string_view find_encoding(std::string_view start);
    std::string_view narrow(std::string_view wide);

    std::string path_;
    std::unique_ptr<gzFile_s, Close> file_;
    double most_characters_;
    std::vector<char> bytes_;
    std::string_view unread_;
    std::string narrowed_;
    bool is_plain_file_ = false, started_ = false, big_endian_ = false;
    std::size_t unit_ = 1;  // bytes in a character's code unit
};

}  // namespace ritzpack::sparse::files
