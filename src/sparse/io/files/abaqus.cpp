// Abaqus's *MATRIX OUTPUT with FORMAT=MATRIX INPUT: lines of node, direction, node, direction and
// value. Internal nodes have negative numbers. A symmetric matrix has each pair of entries once.
#include "sparse/io/files/fields.hpp"
#include "sparse/io/files/formats.hpp"
#include "sparse/io/files/label_index.hpp"

namespace ritzpack::sparse::files {
namespace {

Label read_label(const Lines &lines, std::string_view node, std::string_view direction) {
    const auto first = parse_whole(node), second = parse_whole(direction);
    if (!first || !second || *second < 1)
        lines.refuse("expected a node and a direction from 1, found ", excerpt(node), " and ",
                     excerpt(direction));
    return {*first, *second};
}

// Abaqus ends each row with its diagonal entry.
void refuse_cut_row(const Lines &lines, const Entries &entries) {
    std::vector<bool> has_diagonal(std::size_t(entries.rows));
    for (const Entries::Entry &entry : entries.list)
        if (entry.row == entry.column) at(has_diagonal, entry.row) = true;
    const Row last = entries.list.back().row;
    if (!at(has_diagonal, last) && std::ranges::count(has_diagonal, false) == 1)
        lines.refuse("the file ends before the diagonal entry of node ",
                     at(entries.labels, last).node, ", direction ",
                     at(entries.labels, last).direction,
                     ", so it seems to be cut off; if that entry is zero, add it");
}

}  // namespace

// Beside semicolons, a comma can only be a decimal one.
Texts abaqus_cells(std::string_view line) {
    return words(line.substr(0, line.find_first_of("#%")),
                 line.find(';') != kNowhere ? " \t\r\x1A\";" : " \t\r\x1A\",");
}

Entries read_abaqus(Lines &lines, Index first_line) {
    Entries entries;
    LabelIndex index;
    CutOffWatch watch;
    lines.go_to(first_line);
    do {
        if (trimmed(lines.text()).starts_with("**")) continue;
        const Texts cells = abaqus_cells(lines.text());
        if (cells.size() != 5)
            lines.refuse("expected node, direction, node, direction and value, found ",
                         excerpt(lines.text()),
                         lines.is_open_ended() ? "; the file seems to be cut off" : "");
        const Row i = index(read_label(lines, cells[0], cells[1]));
        const Row j = index(read_label(lines, cells[2], cells[3]));
        entries.add(i, j, finite_number(lines, cells[4], "a value"));
        watch.see(lines, cells[4]);
    } while (lines.next_data());
    index.finish(entries, lines.where());
    refuse_cut_row(lines, entries);
    if (!entries.has_opposite_entries()) entries.mirror = Mirror::kSymmetric;
    return entries;
}

}  // namespace ritzpack::sparse::files
