// The options as solvers read them. Choices keep the spelling of the table in api/options.cpp.
#pragma once

#include <optional>
#include <string>

#include "subspace/wanted.hpp"

namespace ritzpack {

struct Settings {
    bool hermitian = true;
    bool buckling = false;
    Index nev = 0;
    Wanted wanted;
    double tol = 0;
    std::optional<Complex> shift;
    std::string method;
    std::string transform;
    std::string vectors;
    std::string inner_product;
    std::string restart_shifts;
    std::string decoupling;
    bool completeness = true;
    Index block = 0;  // 0 leaves these four to the method
    Index basis = 0;
    Index inner_steps = 0;
    Index max_steps = 0;
    Index batch = 0;  // 0 takes all the pairs at once
    Index first_row = 0;
    Index seed = 0;
};

}  // namespace ritzpack
