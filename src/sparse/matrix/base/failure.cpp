#include "sparse/matrix/base/failure.hpp"

#include <locale>
#include <sstream>

namespace ritzpack::sparse {

void MessagePart::write_text(std::ostream &stream, const void *text) {
    stream << static_cast<const char *>(text);
}

std::string join(std::initializer_list<MessagePart> parts) {
    std::ostringstream text;
    text.imbue(std::locale::classic());
    for (const MessagePart &part : parts) part.write_to(text);
    if (!text) throw std::bad_alloc();  // which the stream has swallowed
    return text.str();
}

void throw_failure(int status, std::initializer_list<MessagePart> parts) {
    throw Failure(status, join(parts));
}

}  // namespace ritzpack::sparse
