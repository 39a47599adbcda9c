#include "problem/wanted.hpp"

namespace ritzpack {

Complex Wanted::facing(Complex value) const {
    const Complex other = std::conj(value);
    const bool is_nearer = is_region() ? region.distance(other) < region.distance(value)
                                       : value.imag() * target.imag() < 0;
    return mirrored && is_nearer ? other : value;
}

List<double> Wanted::boundary(double level) const {
    List<double> points;
    if (is_sideways()) points.push_back(side() * level);
    if (is_one_sided() && level > 0) points.push_back(target.real() + side() * level);
    if (which == Which::kOuter && level < 0) points.assign({-level, level});
    if (which == Which::kNear && level > 0)
        points.assign({target.real() + level, target.real() - level});
    return points;
}

Complex Wanted::onto(double level, Complex value) const {
    if (is_region()) return below(level).onto(facing(value));
    if (is_imaginary()) return {value.real(), side() * level};
    if (!is_round()) return {side() * level, value.imag()};
    const Complex centre = which == Which::kNear ? target : 0;
    return centre + std::polar(std::abs(level), std::arg(facing(value) - centre));
}

double Wanted::best_key(double low, double high) const {
    const double point = target.real();
    if ((which == Which::kAbove && high <= point) || (which == Which::kBelow && low >= point))
        return kInfinity;
    if (which == Which::kNear || is_one_sided()) return key(std::clamp(point, low, high));
    return std::min(key(low), key(high));
}

Region Wanted::below(double level) const {
    if (is_region()) return region.widened(level);
    Region part;
    (is_imaginary() ? part.y : part.x) =
        side() > 0 ? Range{-kInfinity, level} : Range{-level, kInfinity};
    if (which == Which::kBottom && mirrored) part.y.low = -level;
    return part;
}

Wanted Wanted::conjugated() const {
    const Which other = which == Which::kTop ? Which::kBottom : Which::kTop;
    return {is_imaginary() ? other : which, std::conj(target), mirrored, region.conjugated()};
}

}  // namespace ritzpack
