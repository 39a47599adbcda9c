// The readers. Each find_ function gives the number of the line at which its reader starts, or 0
// if these first lines are not of its format. The other readers of text start before the first.
#pragma once

#include "sparse/io/files/choice.hpp"
#include "sparse/io/files/entries.hpp"

namespace ritzpack::sparse::files {

using Texts = std::vector<std::string_view>;

// ---- Text that describes itself ----

Index find_matrix_market(const Texts &first_lines);
Entries read_matrix_market(Lines &lines, Shape shape);

Index find_harwell_boeing(const Texts &first_lines);
Entries read_harwell_boeing(Lines &lines, Shape shape);

Index find_op4(const Texts &first_lines);
Entries read_text_op4(Lines &lines, Choice &choice);

bool has_dmig(const Texts &first_lines);
Entries read_dmig(Lines &lines, Choice &choice);

// ---- Bare numbers ----

// Finds out which of the next three they are.
Entries read_bare_numbers(Lines &lines, int layout, Shape shape);

// Where headings put the parts of a triplet among the cells of a line
struct Headings {
    Index line = 0;
    char separator = ' ';
    std::size_t cells = 0;
    std::vector<std::size_t> parts;  // row, column, value, and perhaps imaginary part
};
Entries read_triplets(Lines &lines, int layout, Shape shape, const Headings &headings = {});
bool is_calculix_matrix(const std::string &path);

Entries read_abaqus(Lines &lines, Index first_line);
Texts abaqus_cells(std::string_view line);

// The first `margin` cells of each line name its row: by node and direction, if there are several.
Entries read_table(Lines &lines, Index first_line, int layout, std::size_t margin);

// ---- Binary files ----

Entries read_npy(Source &source);
Entries read_npz(const Source &source, Choice &choice);

bool is_matlab(std::string_view start);
Entries read_matlab(const Source &source, Choice &choice);

bool is_petsc(std::string_view start);
Entries read_petsc(Source &source, Choice &choice);

bool is_binary_op4(std::string_view start);
Entries read_binary_op4(Source &source, Choice &choice);

}  // namespace ritzpack::sparse::files
