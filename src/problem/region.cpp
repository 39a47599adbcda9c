#include "problem/region.hpp"

namespace ritzpack {
namespace {

Range common_part(Range one, Range other) {
    return {std::max(one.low, other.low), std::min(one.high, other.high)};
}

// The extent of a circle round `along`, in a strip that runs that way and is `width` wide.
Range extent_in_strip(double radius, double along, double across, Range width) {
    const double gap = std::max({width.low - across, across - width.high, 0.0});
    const double half = gap < radius ? std::sqrt((radius - gap) * (radius + gap)) : 0;
    return {along - half, along + half};
}

// Where the ray from the middle through this point leaves the region.
Complex exit_through(const Region &region, Complex point) {
    const Complex from = region.middle(), way = point == from ? 1 : point - from;
    double length = std::min(region.x.radius() / std::abs(way.real()),
                             region.y.radius() / std::abs(way.imag()));
    if (region.radius < kInfinity) {
        const Complex start = (from - region.centre) / region.radius;
        const double along = (start * std::conj(way)).real() / std::abs(way);
        const double rest = std::sqrt(std::max(along * along + 1 - std::norm(start), 0.0));
        length = std::min(length, (rest - along) * region.radius / std::abs(way));
    }
    return from + length * way;
}

}  // namespace

double Region::distance(Complex point) const {
    return std::max({x.low - point.real(), point.real() - x.high, y.low - point.imag(),
                     point.imag() - y.high, std::abs(point - centre) - radius});
}

bool Region::is_bounded() const { return std::isfinite(within({}).size()); }

bool Region::has_area() const {
    const Region tight = within({});
    return tight.x.low < tight.x.high && tight.y.low < tight.y.high;
}

std::optional<Range> Region::on_real_axis() const {
    const Range ends = common_part(x, extent_in_strip(radius, centre.real(), centre.imag(), {}));
    const bool meets = y.holds(0) && std::abs(centre.imag()) <= radius && ends.low <= ends.high;
    return meets ? std::optional(ends) : std::nullopt;
}

Region Region::widened(double margin) const {
    return {{x.low - margin, x.high + margin},
            {y.low - margin, y.high + margin},
            centre,
            radius + margin};
}

Region Region::scaled(double factor) const {
    return {{x.low * factor, x.high * factor},
            {y.low * factor, y.high * factor},
            centre * factor,
            radius * factor};
}

Region Region::conjugated() const { return {x, {-y.high, -y.low}, std::conj(centre), radius}; }

Region Region::within(const Region &box) const {
    Region part{common_part(x, box.x), common_part(y, box.y), centre, radius};
    part.x = common_part(part.x, extent_in_strip(radius, centre.real(), centre.imag(), part.y));
    part.y = common_part(part.y, extent_in_strip(radius, centre.imag(), centre.real(), part.x));
    return part;
}

Complex Region::boundary(double turn) const {
    const Complex corners[] = {{x.high, y.low}, {x.high, y.high}, {x.low, y.high}, {x.low, y.low}};
    const int side = std::min(int(4 * turn), 3);
    const Complex from = corners[side], to = corners[(side + 1) % 4];
    return exit_through(*this, from + (4 * turn - side) * (to - from));
}

Complex Region::onto(Complex point) const {
    if (std::abs(point - centre) > radius)
        point = centre + std::polar(radius, std::arg(point - centre));
    return exit_through(
        *this, {std::clamp(point.real(), x.low, x.high), std::clamp(point.imag(), y.low, y.high)});
}

}  // namespace ritzpack
