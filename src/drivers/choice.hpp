// The method that "auto" takes.
#pragma once

#include <string>

#include "drivers/needs.hpp"

namespace ritzpack {

struct Choice {
    Method method;
    std::string reason;
};

Choice choose_method(const Case &given, Index order);

}  // namespace ritzpack
