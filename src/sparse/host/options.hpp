// The pencil's options. A new one needs a member here and a row in options.cpp.
#pragma once

#include <string_view>

#include "sparse/direct/factors.hpp"
#include "sparse/precondition/preconditioner.hpp"

namespace ritzpack::sparse {

struct PencilOptions {
    enum class Structure { kAuto, kHermitian, kGeneral } structure = Structure::kAuto;
    bool matrix_free = false;
    FactorOptions factor;
    PreconditionerKind preconditioner = PreconditionerKind::kNone;
    bool may_try_multigrid = true;  // "preconditioner" is auto
    std::optional<double> preconditioner_shift;
    Index first_level = 0, node_size = 1;
    bool knows_node_size = false;                  // otherwise it is inferred from the pattern
    std::string start, nullspace, near_nullspace;  // paths
    bool reduction = false, nullspace_by_multigrid = false;
    enum Parts { kGiven, kMetis, kAuto } partition = kGiven;
};

// Row i of the table, or null past its end.
const ritz_option *pencil_option_at(Index i);

bool is_pencil_option(std::string_view name);

void set_pencil_option(PencilOptions &options, std::string_view name, std::string_view value);

}  // namespace ritzpack::sparse
