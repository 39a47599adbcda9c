// Errors inside the sparse host are exceptions, which become a status at the C interface.
#pragma once

#include <initializer_list>
#include <ostream>
#include <stdexcept>
#include <string>

#include "ritzpack.h"

namespace ritzpack::sparse {

class Group;

struct Failure : std::runtime_error {
    Failure(int code, const std::string &message, const Group *informed = nullptr)
        : std::runtime_error(message), status(code), known_to(informed) {}
    int status;
    const Group *known_to;  // if not null, every process of this group is throwing the same error
};

// A reference to anything that a stream can write. Hiding its type lets one function build all
// messages, which would otherwise be compiled anew at each of several hundred places.
class MessagePart {
public:
    template <class Value>
    explicit MessagePart(const Value &value) : value_(&value), write_(write<Value>) {}
    explicit MessagePart(const char *text) : value_(text), write_(write_text) {}

    void write_to(std::ostream &stream) const { write_(stream, value_); }

private:
    template <class Value>
    static void write(std::ostream &stream, const void *value) {
        stream << *static_cast<const Value *>(value);
    }
    static void write_text(std::ostream &stream, const void *text);

    const void *value_;
    void (*write_)(std::ostream &, const void *);
};

// Numbers are spelled alike, whatever locale the calling program has set.
std::string join(std::initializer_list<MessagePart> parts);

[[noreturn]] void throw_failure(int status, std::initializer_list<MessagePart> parts);

template <class... Parts>
std::string sentence(const Parts &...parts) {
    return join({MessagePart(parts)...});
}

template <class... Parts>
[[noreturn]] void fail(int status, const Parts &...parts) {
    throw_failure(status, {MessagePart(parts)...});
}

}  // namespace ritzpack::sparse
