// The options as solvers read them. Choices keep the spelling of the table in api/options.cpp.
#pragma once

#include <optional>
#include <string>

#include "dense/series.hpp"
#include "subspace/wanted.hpp"

namespace ritzpack {

struct Settings {
    bool hermitian = true;
    bool buckling = false;
    Index nev = 0;  // 0 with an interval
    Wanted wanted;
    std::optional<Range> interval;
    bool count_only = false;
    double tol = 0;
    std::optional<Complex> shift;
    std::string method;
    std::string transform;
    std::string form;
    std::string inner_product;
    std::string restart_shifts;
    std::string decoupling;
    std::string weight;
    bool subspace_iteration = false;
    bool costly_products = false;
    bool completeness = true;
    double time_step = 0;  // 0 stands for auto, here and in the next three
    double end_time = 0;
    Index factor_cost = 0;
    Index memory = 0;
    Index block = 0;  // 0 leaves these four to the method
    Index basis = 0;
    Index inner_steps = 0;
    Index max_steps = 0;
    Index batch = 0;  // 0 takes all the pairs at once
    Index first_row = 0;
    Index seed = 0;
};

}  // namespace ritzpack
