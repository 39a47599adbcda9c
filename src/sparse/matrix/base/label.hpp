// What a row stands for, where a file names nodes and directions.
#pragma once

#include <compare>
#include <cstdint>
#include <vector>

namespace ritzpack::sparse {

struct Label {
    std::int32_t node, direction;
    // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 sees a 0 in the generated code
    auto operator<=>(const Label &) const = default;
};

using Labels = std::vector<Label>;  // one for each row of all processes, or none

}  // namespace ritzpack::sparse
