// The vector instructions that the kernels can use.
#pragma once

namespace ritzpack {

enum class Instructions { kBaseline, kAvx2, kAvx512 };

// The widest that this processor has.
Instructions best_instructions();

}  // namespace ritzpack
