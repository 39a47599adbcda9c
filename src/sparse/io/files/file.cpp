#include "sparse/io/files/file.hpp"

#include <sys/stat.h>

#include "sparse/io/files/formats.hpp"

namespace ritzpack::sparse::files {
namespace {

constexpr std::size_t kLinesToFindFormat = 32;  // room for titles above a banner or header

// A path that exists is taken whole, whatever colons it has.
std::pair<std::string, std::string> file_and_name(const std::string &path) {
    struct stat facts {};
    for (std::size_t end = path.size(); end > 0 && end != kNowhere; end = path.rfind(':', end - 1))
        if (stat(path.substr(0, end).c_str(), &facts) == 0 &&
            (end == path.size() || !S_ISDIR(facts.st_mode)))
            return {path.substr(0, end), path.substr(std::min(end + 1, path.size()))};
    return {path, ""};
}

Entries read_text(Lines lines, int layout, Shape shape, Choice &choice) {
    const auto first_lines = lines.preview(kLinesToFindFormat);
    if (const Index start = find_matrix_market(first_lines)) {
        lines.go_to(start);
        return read_matrix_market(lines, shape);
    }
    if (const Index start = find_harwell_boeing(first_lines)) {
        lines.go_to(start);
        return read_harwell_boeing(lines, shape);
    }
    if (const Index start = find_op4(first_lines)) {
        lines.go_to(start);
        return read_text_op4(lines, choice);
    }
    if (has_dmig(lines.preview(SIZE_MAX))) return read_dmig(lines, choice);
    return read_bare_numbers(lines, layout, shape);
}

Entries read_entries(Source source, int layout, Shape shape, Choice &choice) {
    const std::string_view start = source.start();
    if (start.starts_with("\x93NUMPY")) return read_npy(source);
    if (start.starts_with("PK\x03\x04")) return read_npz(source, choice);
    if (is_matlab(start)) return read_matlab(source, choice);
    if (is_petsc(start)) return read_petsc(source, choice);
    if (is_binary_op4(start)) return read_binary_op4(source, choice);
    return read_text(Lines(std::move(source)), layout, shape, choice);
}

}  // namespace

FileMatrix read_file(const std::string &path, int layout, Shape shape, Labels &labels,
                     std::vector<std::string> &names) {
    if ((layout & RITZ_TABLE) != 0 && (layout & RITZ_TRIPLETS) != 0)
        fail(RITZ_BAD_ARGUMENT, path, ": bare numbers cannot be both a table and triplets");
    try {
        const auto [file, name] = file_and_name(path);
        Choice choice(file, name, names);
        Entries entries = read_entries(Source(file), layout, shape, choice);
        choice.confirm();
        entries.set_size(path, entries.rows, entries.columns, shape);
        labels = std::move(entries.labels);
        return assemble(entries, path);
    } catch (const std::bad_alloc &) {
        fail(RITZ_OUT_OF_MEMORY, path, ": the matrix does not fit in memory");
    }
}

FileMatrix read_file(const std::string &path, int layout, Shape shape) {
    Labels labels;
    std::vector<std::string> names;
    return read_file(path, layout, shape, labels, names);
}

}  // namespace ritzpack::sparse::files
