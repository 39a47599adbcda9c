// The numbers of a binary file, in either order of bytes.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "sparse/io/files/source.hpp"

namespace ritzpack::sparse::files {

struct NumberType {
    char kind;  // 'f' for floating point, 'i' for signed and 'u' for unsigned integers
    std::size_t size;
    bool is_big_endian;

    bool is_known() const {
        return size == 4 || size == 8 || (kind != 'f' && (size == 1 || size == 2));
    }
    double decode(const char *bytes) const;
};

class Bytes {
public:
    // `read` gives the number of bytes that there were, of which there are at most `most` in all.
    using Read = std::function<std::size_t(char *, std::size_t)>;
    Bytes(std::string name, double most, Read read)
        : where(std::move(name)), most_(most), read_(std::move(read)) {}
    explicit Bytes(Source &source)
        : Bytes(source.path(), source.most_characters(),
                [&source](char *to, std::size_t count) { return source.read(to, count); }) {}

    const std::string where;  // for messages

    template <class... Parts>
    [[noreturn]] void refuse(const Parts &...parts) const {
        fail(RITZ_BAD_ARGUMENT, where, ": ", parts...);
    }

    // Refuses a header that promises more of these numbers than the file can hold.
    void expect(double count, NumberType type, const char *what) const;

    // These refuse a file that ends too soon.
    std::string_view text(std::size_t count);  // valid until the next call
    double number(NumberType type) { return type.decode(text(type.size).data()); }
    std::vector<double> numbers(double count, NumberType type, const char *what);

    // The next bytes, which stay unread. They are fewer at the end.
    std::string_view peek(std::size_t count);

private:
    double most_;
    Read read_;
    std::string buffer_;
    std::size_t at_ = 0;
};

}  // namespace ritzpack::sparse::files
