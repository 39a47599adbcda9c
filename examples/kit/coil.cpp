#include "coil.hpp"

#include <algorithm>
#include <numbers>
#include <sstream>

#include "gmsh.hpp"

namespace kit::horn {
namespace {

using std::numbers::pi;

constexpr double kCoilRadius = 0.14, kPitch = 0.1, kTurns = 1.25;  // around the z axis
constexpr double kBore = 0.025, kWall = 0.01;  // the tube's inner radius, its metal
constexpr double kBellLength = 0.3, kBellRadius = 0.09;
constexpr Point kRoom = {4.3, 3.4, 2.7};
constexpr double kCoarser = 2.5;  // the room's cells, beside those round the horn
const double kTurnLength = std::hypot(2 * pi * kCoilRadius, kPitch);
const double kCoilLength = kTurns * kTurnLength, kLength = kCoilLength + kBellLength;

// The inner radius, at a distance along the axis from the mouthpiece.
double radius_at(double along) {
    return kBore +
           (kBellRadius - kBore) * std::pow(std::max(0.0, along - kCoilLength) / kBellLength, 3);
}

struct Section {
    Point centre, forward, outward;
};

Section section_at(double along) {
    const double turns = std::min(along, kCoilLength) / kTurnLength, angle = 2 * pi * turns;
    const Point outward = {std::sin(angle), -std::cos(angle), 0}, up = {0, 0, kPitch};
    const Point forward = 1 / kTurnLength * (2 * pi * kCoilRadius * cross({0, 0, 1}, outward) + up);
    return {kCoilRadius * outward + turns * up + std::max(0.0, along - kCoilLength) * forward,
            forward, outward};
}

// It joins the points of write_rings. Side 0 is the inside, and four rings span a patch.
constexpr const char *kSurfaces = R"(
For side In {0:1}
  For ring In {0:rings - 1:4}
    p = 1 + 5 * (side * rings + ring);
    For k In {0:3}
      Circle(p + k) = {p + k, p + 4, p + (k + 1) % 4};
      If (ring > 0)
        Spline(p + k - 5) = {p + k - 20:p + k:5};
      EndIf
    EndFor
    Curve Loop(p) = {p:p + 3};
    If (ring > 0)
      For k In {0:3}
        Curve Loop(p + k - 5) = {p + k - 20, p + (k + 1) % 4 - 5, -(p + k), -(p + k - 5)};
        Surface(p + k - 5) = {p + k - 5};
      EndFor
    EndIf
  EndFor
EndFor
Plane Surface(1) = {1};                                // the mouthpiece
Plane Surface(2) = {1 + 5 * rings};                    // its back
Plane Surface(3) = {10 * rings - 4, 5 * rings - 4};    // the rim of the bell
Surface Loop(1) = Surface{:};

corner = newp;
Point(corner) = {-1.4, -1.1, -1.2};
edge[] = Extrude{length, 0, 0}{Point{corner};};
floor[] = Extrude{0, width, 0}{Curve{edge[1]};};
room[] = Extrude{0, 0, height}{Surface{floor[1]};};
Delete{Volume{room[1]};}
shell = newsl;
Surface Loop(shell) = {floor[1], room[0], room[{2:5}]};
Volume(room[1] + 1) = {shell, 1};
Physical Volume(1) = {room[1] + 1};

Field[1] = Box;  // round the horn
Field[1].XMin = -0.2; Field[1].YMin = -0.2; Field[1].ZMin = -0.06;
Field[1].XMax = 0.28; Field[1].YMax = 0.4; Field[1].ZMax = 0.28;
Field[1].VIn = size;
Field[1].VOut = coarser * size;
Field[1].Thickness = 0.3;
Background Field = 1;

Mesh.MinimumCirclePoints = 8;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.Algorithm3D = 10;  // HXT, which is many times as fast as the default
Mesh.OptimizeThreshold = 0.4;
)";

// Each ring has four points on the wall, and then its centre.
void write_rings(std::ostream &script) {
    constexpr int kRings = 4 * 14 + 1;  // a patch is 0.1 long
    script << "rings = " << kRings << ";\n";
    int number = 0;
    for (const double wall : {0.0, kWall})
        for (int ring = 0; ring < kRings; ++ring) {
            const double along = ring == 0 ? -wall : kLength * ring / (kRings - 1);
            const auto [centre, forward, outward] = section_at(along);
            const Point across = cross(forward, outward);
            for (const Point direction : {outward, across, -1 * outward, -1 * across, Point{}}) {
                const auto [x, y, z] = centre + (radius_at(along) + wall) * direction;
                script << "Point(" << ++number << ") = {" << x << ", " << y << ", " << z << "};\n";
            }
        }
}

// Solves (S p')' + k^2 S p = 0 from p = 0 at the mouthpiece, where S is the cross-section. The
// result is zero if p, continued straight, vanishes an end correction beyond the bell.
double mismatch(double k) {
    constexpr int kSteps = 1000;
    constexpr double kEndCorrection = 0.6133 * kBellRadius;  // of an unflanged pipe
    const double step = kLength / kSteps;
    double p = 0, flow = 1;  // S p', at the middle of a step
    for (int i = 1; i <= kSteps; ++i) {
        p += step * flow / std::pow(radius_at((i - 0.5) * step), 2);
        flow -= (i < kSteps ? step : step / 2) * std::pow(k * radius_at(i * step), 2) * p;
    }
    return p + kEndCorrection * flow / std::pow(kBellRadius, 2);
}

}  // namespace

Mesh mesh(double cell_size) {
    std::ostringstream script;
    script.precision(15);
    write_rings(script);
    script << "length = " << kRoom.x << "; width = " << kRoom.y << "; height = " << kRoom.z
           << "; size = " << cell_size << "; coarser = " << kCoarser << ";\n"
           << kSurfaces;
    return localise(run_gmsh("horn", script.str(), Shape::kTetrahedron4));
}

bool is_in_mouthpiece(Point at) {
    static const Section first = section_at(0);
    return near(dot(at - first.centre, first.forward), 0) &&
           length(at - first.centre) < kBore + kWall / 4;
}

// The bore is a stack of discs. They reach a little into the wall, whose facets are not round.
bool is_in_bore(Point at) {
    constexpr std::size_t kDiscs = 200;
    static const double thickness = kLength / kDiscs;
    static const std::vector<Section> discs = [] {
        std::vector<Section> sections;
        for (double i = 0.5; sections.size() < kDiscs; ++i)
            sections.push_back(section_at(i * thickness));
        return sections;
    }();
    for (std::size_t i = 0; i < kDiscs; ++i) {
        const Point offset = at - discs[i].centre;
        if (std::abs(dot(offset, discs[i].forward)) < 0.75 * thickness &&
            length(offset) < radius_at((static_cast<double>(i) + 0.5) * thickness) + kWall / 2)
            return true;
    }
    return false;
}

std::size_t room_modes_below(double wave_number) {
    const auto most = [&](double side) { return static_cast<int>(wave_number * side / pi); };
    std::size_t count = 0;
    for (int l = 0; l <= most(kRoom.x); ++l)
        for (int m = 0; m <= most(kRoom.y); ++m)
            for (int n = 0; n <= most(kRoom.z); ++n)
                count += pi * length({l / kRoom.x, m / kRoom.y, n / kRoom.z}) < wave_number;
    return count;
}

double webster_note(int note) {
    constexpr double kStep = 0.02;  // so small beside the notes' spacing that a chord finds each
    double k = 0, before = 0, after = mismatch(k);
    while (note > 0) {
        before = after;
        after = mismatch(k += kStep);
        if ((before < 0) != (after < 0)) --note;
    }
    return k - kStep * after / (after - before);
}

}  // namespace kit::horn
