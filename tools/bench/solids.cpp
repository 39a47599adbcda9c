#include "solids.hpp"

#include <algorithm>

#include "kit/gmsh.hpp"

namespace bench {
namespace {

// In metres: a foot with four bolt holes, an upright with a bored boss, and a rib on either side.
constexpr const char *kBracket = R"(SetFactory("OpenCASCADE");
Box(1) = {0, -0.06, 0, 0.14, 0.12, 0.02};
Box(2) = {0, -0.06, 0, 0.025, 0.12, 0.15};
Cylinder(3) = {0, 0, 0.1, 0.055, 0, 0, 0.036};
Wedge(4) = {0, 0, 0, 0.115, 0.11, 0.014, 0};
Rotate{{1, 0, 0}, {0, 0, 0}, Pi / 2}{Volume{4};}
Translate{0.025, 0.06, 0.02}{Volume{4};}
rib[] = Translate{0, -0.106, 0}{Duplicata{Volume{4};}};
BooleanUnion(6) = {Volume{1}; Delete;}{Volume{2, 3, 4, rib[0]}; Delete;};
Cylinder(7) = {-1, 0, 0.1, 2, 0, 0, 0.02};
For i In {0:3}
  Cylinder(8 + i) = {0.075 + 0.04 * (i % 2), 0.05 * Floor(i / 2) - 0.025, -1, 0, 0, 1.03, 0.008};
EndFor
BooleanDifference(12) = {Volume{6}; Delete;}{Volume{7:11}; Delete;};
Mesh.MeshSizeFromCurvature = 8;
)";

}  // namespace

kit::Space part(double scale, const std::string &folder) {
    constexpr double kCellSize = 0.005;  // gives over 150,000 unknowns
    const std::string size = std::to_string(kCellSize / scale);
    const kit::Mesh mesh =
        kit::run_gmsh(folder + "part-" + size, kBracket + ("Mesh.MeshSizeMax = " + size + ";\n"),
                      kit::Shape::kTetrahedron10);
    return {localise(mesh), 3, 0, [](kit::Point at, std::size_t) { return kit::near(at.z, 0); }};
}

kit::Space sheet(double scale) {
    constexpr double kLength = 1, kWidth = 0.8, kThickness = 0.004;  // metres
    constexpr double kCellsPerMetre = 46;                            // gives 60,000 unknowns
    const auto along = [&](double side) {
        return kit::ticks(0, side,
                          std::size_t(std::max(2L, std::lround(side * kCellsPerMetre * scale))));
    };
    return {kit::hexahedra(along(kLength), along(kWidth), {0, kThickness}), 3, 0,
            [](kit::Point at, std::size_t) {
                return at.x == 0 || at.x == kLength || at.y == 0 || at.y == kWidth;
            }};
}

}  // namespace bench
