#include "output.hpp"

#include <cerrno>
#include <fstream>
#include <system_error>

namespace kit {
namespace {

struct VtkCell {
    int type;
    std::vector<std::size_t> order;  // our nodes as VTK lists them: corners, edges, faces, centre
};

VtkCell vtk_cell(Shape shape) {
    switch (shape) {
    case Shape::kTriangle7: return {34, {0, 1, 2, 3, 4, 5, 6}};
    case Shape::kQuadrilateral9: return {28, {0, 2, 8, 6, 1, 5, 7, 3, 4}};
    case Shape::kHexahedron27:
        return {29, {0,  2,  8, 6,  18, 20, 26, 24, 1,  5,  7, 3,  19, 23,
                     25, 21, 9, 11, 17, 15, 12, 14, 10, 16, 4, 22, 13}};
    case Shape::kTetrahedron4: return {10, {0, 1, 2, 3}};
    case Shape::kTetrahedron10: return {24, {0, 1, 2, 3, 4, 5, 6, 7, 9, 8}};
    }
    return {};
}

void write_mesh(std::ostream &file, const Mesh &mesh) {
    file << "DATASET UNSTRUCTURED_GRID\nPOINTS " << mesh.points.size() << " double\n";
    for (const Point &p : mesh.points) file << p.x << ' ' << p.y << ' ' << p.z << '\n';
    const VtkCell vtk = vtk_cell(mesh.shape);
    file << "CELLS " << mesh.cells() << ' ' << mesh.cells() + mesh.nodes.size() << '\n';
    for (std::size_t cell = 0; cell < mesh.cells(); ++cell) {
        file << vtk.order.size();
        for (const std::size_t i : vtk.order) file << ' ' << mesh.nodes_of(cell)[i];
        file << '\n';
    }
    file << "CELL_TYPES " << mesh.cells() << '\n';
    for (std::size_t cell = 0; cell < mesh.cells(); ++cell) file << vtk.type << '\n';
}

void write_field(std::ostream &file, const Field &field) {
    if (field.components == 1)
        file << "SCALARS " << field.name << " double 1\nLOOKUP_TABLE default\n";
    else
        file << "VECTORS " << field.name << " double\n";
    for (std::size_t i = 0; i < field.values.size(); ++i)
        file << field.values[i] << ((i + 1) % field.components == 0 ? '\n' : ' ');
}

}  // namespace

void write_file(const std::string &path, const std::function<void(std::ostream &)> &write) {
    std::ofstream file(path);
    if (file) write(file);
    if (file) file.close();
    if (!file) throw std::system_error(errno, std::generic_category(), "cannot write " + path);
}

void write_vtk(const std::string &path, const Mesh &mesh, const std::vector<Field> &fields) {
    write_file(path, [&](std::ostream &file) {
        file << "# vtk DataFile Version 3.0\nritzpack example\nASCII\n";
        write_mesh(file, mesh);
        file << "POINT_DATA " << mesh.points.size() << '\n';
        for (const Field &field : fields) write_field(file, field);
    });
}

}  // namespace kit
