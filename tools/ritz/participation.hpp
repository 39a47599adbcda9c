// The directions in which a structure is shaken: from a file, from the rows' labels, or from the
// nodes' coordinates.
#pragma once

#include "handles.hpp"
#include "report.hpp"

namespace cli {

// Gives them to the solver, and their names and any notes to the result.
void add_directions(const Command &command, const std::vector<Label> &labels, ritz_pencil *pencil,
                    ritz_solver *solver, Result &result);

// CalculiX expands each node of a beam or a shell into several, which all keep its number.
bool has_repeats(std::vector<Label> labels);

}  // namespace cli
