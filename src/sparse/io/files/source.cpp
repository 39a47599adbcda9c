#include "sparse/io/files/source.hpp"

#include <sys/stat.h>
#include <zlib.h>

#include <cerrno>
#include <limits>
#include <system_error>

namespace ritzpack::sparse::files {
namespace {

using namespace std::string_view_literals;

constexpr unsigned kPiece = 1 << 16;  // stays in the cache between the read and the parse

constexpr const char *kCutOffGzip = "the gzip data are cut off; copy or fetch the file again";

struct Signature {
    std::string_view start;
    const char *remedy;
};
constexpr Signature kOtherFormats[] = {
    {"BZh9", "packed by bzip2; unpack it, or pack it with gzip"},
    {"\xFD"
     "7zXZ",
     "packed by xz; unpack it, or pack it with gzip"},
    {"\x28\xB5\x2F\xFD", "packed by zstd; unpack it, or pack it with gzip"},
    {"\x1F\x8B", "packed twice by gzip; unpack it once"},
    {"\x89HDF", "an HDF5 file, but none of MATLAB's; save the matrix as Matrix Market or .npz"}};

struct Encoding {
    std::string_view mark;
    std::size_t unit;
    bool big_endian;
};
constexpr Encoding kMarkedEncodings[] = {{"\xEF\xBB\xBF", 1, false},
                                         {"\xFF\xFE\0\0"sv, 4, false},
                                         {"\0\0\xFE\xFF"sv, 4, true},
                                         {"\xFF\xFE", 2, false},
                                         {"\xFE\xFF", 2, true}};

std::string system_reason() { return std::generic_category().message(errno); }

// What lies beyond 16 bits can only be part of a title, so it need not survive.
void append_utf8(std::string &text, std::uint32_t code) {
    if (code < 0x80) return text.push_back(char(code));
    if (code >= 0xD800 && (code < 0xE000 || code > 0xFFFF)) return text.push_back('?');
    if (code < 0x800) {
        text.push_back(char(0xC0 | code >> 6));
    } else {
        text.push_back(char(0xE0 | code >> 12));
        text.push_back(char(0x80 | (code >> 6 & 0x3F)));
    }
    text.push_back(char(0x80 | (code & 0x3F)));
}

}  // namespace

void Source::Close::operator()(gzFile_s *file) const { gzclose(file); }

Source::Source(std::string path)
    : path_(std::move(path)),
      most_characters_(std::numeric_limits<double>::infinity()),
      bytes_(kPiece) {
    struct stat facts {};
    if (stat(path_.c_str(), &facts) != 0) refuse("cannot be opened: ", system_reason());
    if (S_ISDIR(facts.st_mode)) refuse("is a folder; name a matrix file in it");
    file_.reset(gzopen(path_.c_str(), "rbe"));
    if (!file_) refuse("cannot be opened: ", system_reason());
    if (S_ISREG(facts.st_mode))
        most_characters_ = double(facts.st_size) * (gzdirect(file_.get()) ? 1 : kBestDeflation);
    is_plain_file_ = S_ISREG(facts.st_mode) && gzdirect(file_.get()) != 0;
    unread_ = read_bytes();
    // From version 1.3.2 on, zlib passes on as it is a file that ends within gzip's first 4 bytes.
    if (gzdirect(file_.get()) != 0 && unread_.starts_with("\x1f\x8b") && unread_.size() < 4)
        refuse(kCutOffGzip);
}

std::size_t Source::read(char *to, std::size_t count) {
    std::size_t done = 0;
    while (done < count && (!unread_.empty() || !(unread_ = read_bytes()).empty())) {
        const std::size_t some = unread_.copy(to + done, count - done);
        unread_.remove_prefix(some);
        done += some;
    }
    return done;
}

std::string_view Source::next() {
    std::string_view piece = started_ ? read_bytes() : unread_;
    if (!started_) {
        started_ = true;
        refuse_other_formats(piece);
        piece = find_encoding(piece);
    }
    return unit_ == 1 ? piece : narrow(piece);
}

std::string_view Source::read_bytes() {
    const int count = gzread(file_.get(), bytes_.data(), kPiece);
    int error = Z_OK;
    gzerror(file_.get(), &error);
    if (error == Z_MEM_ERROR) throw std::bad_alloc();
    if (error == Z_ERRNO) refuse("cannot be read: ", system_reason());
    if (error == Z_BUF_ERROR) refuse(kCutOffGzip);
    if (count < 0) refuse("the gzip data are damaged; copy or fetch the file again");
    return {bytes_.data(), std::size_t(count)};
}

void Source::refuse_other_formats(std::string_view start) const {
    for (const Signature &format : kOtherFormats)
        if (start.starts_with(format.start)) refuse("is ", format.remedy);
    constexpr std::size_t kTarMark = 257;
    if (start.find("ustar", kTarMark) == kTarMark && start[kTarMark - 1] == '\0')
        refuse("is a tar archive; unpack it and name the matrix file in it");
}

std::string_view Source::find_encoding(std::string_view start) {
    for (const Encoding &encoding : kMarkedEncodings) {
        if (!start.starts_with(encoding.mark)) continue;
        unit_ = encoding.unit;
        big_endian_ = encoding.big_endian;
        return start.substr(encoding.mark.size());
    }
    // Without a mark, UTF-16 shows by the zero in every other byte.
    const auto zero = [&](std::size_t k) { return start[k] == '\0'; };
    if (start.size() >= 4 && zero(0) == zero(2) && zero(1) == zero(3) && zero(0) != zero(1)) {
        unit_ = 2;
        big_endian_ = zero(0);
    }
    return start;
}

std::string_view Source::narrow(std::string_view wide) {
    if (wide.size() % unit_ != 0)
        refuse("ends in the middle of a character, so it is cut off or is not text");
    narrowed_.clear();
    for (std::size_t at = 0; at < wide.size(); at += unit_) {
        std::uint32_t code = 0;
        for (std::size_t k = 0; k < unit_; ++k)
            code = code << 8 | std::uint8_t(wide[at + (big_endian_ ? k : unit_ - 1 - k)]);
        append_utf8(narrowed_, code);
    }
    return narrowed_;
}

}  // namespace ritzpack::sparse::files
