// The cards of Nastran's bulk data, in fields of 8 or 16 characters or between commas.
#pragma once

#include "sparse/io/files/lines.hpp"

namespace ritzpack::sparse::files {

struct BulkCard {
    Index line = 0;
    std::string keyword;              // in small letters, without its star
    std::vector<std::string> fields;  // of all its lines, without the marks that join them

    std::string_view operator[](std::size_t k) const {
        return k < fields.size() ? std::string_view(fields[k]) : "";
    }
};

class BulkData {
public:
    // Only the cards with this keyword get their fields, and must be well formed.
    BulkData(Lines &lines, std::string keyword) : lines_(lines), keyword_(std::move(keyword)) {
        advance();
    }

    bool next(BulkCard &card);

private:
    void advance();
    void append_fields(BulkCard &card, bool is_large);

    Lines &lines_;
    std::string keyword_;
    std::string text_;  // the line that is next, or empty at the end
    std::string mark_;  // by which the last line with fields has announced a continuation
};

}  // namespace ritzpack::sparse::files
