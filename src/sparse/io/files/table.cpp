// A whole matrix as a table of numbers, with a line for each row.
#include "ritzpack_sparse.h"
#include "sparse/io/files/fields.hpp"
#include "sparse/io/files/formats.hpp"

namespace ritzpack::sparse::files {

Entries read_table(Lines &lines, Index first_line, int layout, std::size_t margin) {
    lines.go_to(first_line);
    const char separator = separator_of(lines.text());
    const std::size_t width = cells_of(lines.text(), separator).size();
    Entries entries;
    CutOffWatch watch;
    Index rows = 0;
    do {
        const Texts cells = cells_of(lines.text(), separator);
        if (cells.size() != width || width <= margin)
            lines.refuse("this row of the table has ", cells.size(), " cells, but line ",
                         first_line, " has ", width,
                         lines.is_open_ended() ? "; the file seems to be cut off" : "");
        if (margin > 1) {
            const auto node = parse_whole(cells[0]), direction = parse_whole(cells[1]);
            if (!node || !direction)
                lines.refuse("expected a node and a direction, found ", excerpt(lines.text()));
            entries.labels.push_back({*node, *direction});
        }
        for (std::size_t k = margin; k < width; ++k) {
            const double value = finite_number(lines, cells[k], "a number of the table");
            watch.see(lines, cells[k]);
            if (value != 0) entries.add(rows, Index(k - margin), value);
        }
    } while (++rows <= kLargestOrder && lines.next_data());
    entries.set_size(lines.where(), rows, Index(width - margin));
    const auto [below, above] = entries.sides();
    if ((layout & RITZ_TRIANGLE) != 0 && below != above && entries.rows == entries.columns)
        entries.mirror = Mirror::kSymmetric;
    entries.make_room(lines.where(), double(entries.list.size()));
    return entries;
}

}  // namespace ritzpack::sparse::files
