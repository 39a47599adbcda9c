#include "sparse/io/files/file.hpp"

#include "sparse/io/files/formats.hpp"

namespace ritzpack::sparse::files {
namespace {

constexpr std::size_t kLinesToFindFormat = 32;  // room for titles above a banner or header

void go_to(Lines &lines, Index number) {
    while (lines.number() < number && lines.next()) continue;
}

Entries read_entries(Lines &lines, int layout, Shape shape) {
    const auto first_lines = lines.preview(kLinesToFindFormat);
    if (const Index start = find_matrix_market(first_lines)) {
        go_to(lines, start);
        return read_matrix_market(lines, shape);
    }
    if (const Index start = find_harwell_boeing(first_lines)) {
        go_to(lines, start);
        return read_harwell_boeing(lines, shape);
    }
    return read_triplets(lines, layout, shape);
}

}  // namespace

FileMatrix read_file(const std::string &path, int layout, Shape shape) {
    try {
        Lines lines(path);
        return assemble(read_entries(lines, layout, shape), lines.source());
    } catch (const std::bad_alloc &) {
        fail(RITZ_OUT_OF_MEMORY, path, ": the matrix does not fit in memory");
    }
}

}  // namespace ritzpack::sparse::files
