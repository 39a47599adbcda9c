#include "picture.hpp"

#include <algorithm>
#include <set>

#include "output.hpp"

namespace kit {
namespace {

constexpr double kWidth = 1600, kMargin = 8;  // in the drawing's whole-numbered units
constexpr double kShortestLine = 9;           // nearer corners are left out, for a small file
constexpr int kBands = 6;                     // on either side of 0
constexpr Point kWhite = {247, 247, 247}, kRed = {190, 30, 45}, kBlue = {25, 95, 170};

// A corner of a region: on the edge between two points, or at a point that is named twice.
using Corner = std::pair<std::size_t, std::size_t>;
using Lines = std::set<std::pair<Corner, Corner>>;

// The lines around the region where the values are above the level. They are taken as linear on
// six parts of each cell, and the lines between two parts cancel.
Lines outline(const Mesh &mesh, const std::vector<double> &values, double level) {
    constexpr std::array<std::size_t, 7> kRim = {0, 3, 1, 4, 2, 5, 0};
    Lines lines;
    for (std::size_t part = 0; part < 6 * mesh.cells(); ++part) {
        const std::span nodes = mesh.nodes_of(part / 6);
        const std::array points = {nodes[kRim[part % 6]], nodes[kRim[part % 6 + 1]], nodes[6]};
        std::vector<Corner> polygon;
        for (std::size_t k = 0; k < 3; ++k) {
            const std::size_t a = points[k], b = points[(k + 1) % 3];
            if (values[a] > level) polygon.emplace_back(a, a);
            if ((values[a] > level) != (values[b] > level)) polygon.emplace_back(std::minmax(a, b));
        }
        for (std::size_t k = 0; k < polygon.size(); ++k) {
            const Corner from = polygon[k], to = polygon[(k + 1) % polygon.size()];
            if (lines.erase({to, from}) == 0) lines.emplace(from, to);
        }
    }
    return lines;
}

std::string fill(Point colour) {
    const auto whole = [](double part) { return std::to_string(std::lround(part)); };
    return "fill=\"rgb(" + whole(colour.x) + ',' + whole(colour.y) + ',' + whole(colour.z) + ")\"";
}

// The mesh is in the drawing's units.
void write_region(std::ostream &file, const Mesh &mesh, const std::vector<double> &values,
                  double level, const std::string &style) {
    const auto place = [&](Corner corner) {
        const auto [a, b] = corner;
        const double t = a == b ? 0 : (level - values[a]) / (values[b] - values[a]);
        const Point at = (1 - t) * mesh.points[a] + t * mesh.points[b];
        return Point{std::round(at.x), std::round(at.y)};
    };
    file << "<path " << style << " d=\"";
    for (Lines lines = outline(mesh, values, level); !lines.empty(); file << 'z') {
        Point pen = place(lines.begin()->first);
        file << 'M' << pen.x << ' ' << pen.y << "l0 0";
        for (auto line = lines.begin(); line != lines.end();) {
            const Corner corner = line->second;
            if (const Point step = place(corner) - pen; length(step) >= kShortestLine) {
                file << ' ' << step.x << ' ' << step.y;
                pen += step;
            }
            lines.erase(line);
            line = lines.lower_bound({corner, {}});
            if (line != lines.end() && line->first != corner) break;  // the loop has closed
        }
    }
    file << "\"/>\n";
}

// Moves the mesh into the drawing, and returns the drawing's height.
double fit(Mesh &mesh) {
    const auto [left, right] = std::ranges::minmax(mesh.points, {}, &Point::x);
    const auto [bottom, top] = std::ranges::minmax(mesh.points, {}, &Point::y);
    const double scale = (kWidth - 2 * kMargin) / (right.x - left.x);
    for (Point &p : mesh.points)
        p = {kMargin + scale * (p.x - left.x), kMargin + scale * (top.y - p.y)};
    return std::ceil(2 * kMargin + scale * (top.y - bottom.y));
}

}  // namespace

void write_svg(const std::string &path, const Mesh &mesh, const std::vector<double> &values) {
    Mesh drawn = mesh;
    const double height = fit(drawn);
    const auto [least, most] = std::ranges::minmax(values);
    const double peak = std::max(most, -least);
    write_file(path, [&](std::ostream &file) {
        file << R"(<svg xmlns="http://www.w3.org/2000/svg" width=")" << kWidth / 4
             << R"(" viewBox="0 0 )" << kWidth << ' ' << height << "\">\n";
        write_region(file, drawn, values, -HUGE_VAL, fill(kWhite));
        for (const double sign : {1, -1}) {
            std::vector<double> scaled = values;
            for (double &value : scaled) value *= sign * kBands / peak;
            for (int band = 1; band <= kBands; ++band)
                write_region(
                    file, drawn, scaled, band - 0.5,
                    fill(kWhite + 1.0 * band / kBands * ((sign > 0 ? kRed : kBlue) - kWhite)));
        }
        write_region(file, drawn, values, -HUGE_VAL,
                     R"(fill="none" stroke="gray" stroke-width="4")");
        file << "</svg>\n";
    });
}

}  // namespace kit
