// A picture of a plane mode.
#pragma once

#include <string>

#include "mesh.hpp"

namespace kit {

// Filled contours of the values at the points of a mesh of kTriangle7: red above 0, blue below.
void write_svg(const std::string &path, const Mesh &mesh, const std::vector<double> &values);

}  // namespace kit
