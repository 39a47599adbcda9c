// Writing files, and fields on a mesh as VTK for ParaView or VisIt.
#pragma once

#include <functional>
#include <ostream>
#include <string>

#include "mesh.hpp"

namespace kit {

// Throws if the file cannot be opened or filled.
void write_file(const std::string &path, const std::function<void(std::ostream &)> &write);

struct Field {
    std::string name;            // one word
    std::size_t components = 1;  // 1, or 3 for a vector
    std::vector<double> values;  // point after point
};

void write_vtk(const std::string &path, const Mesh &mesh, const std::vector<Field> &fields);

}  // namespace kit
