#include "chart.hpp"

#include <algorithm>
#include <cmath>

#include "text.hpp"

namespace cli {
namespace {

constexpr double kLeft = 92, kRight = Chart::kWidth - 30, kTop = 34, kBottom = Chart::kHeight - 50;
constexpr double kMostIntervals = 6;  // their labels still fit side by side
constexpr double kMargin = 0.03;      // keeps dots off the frame
// Values that agree this well are copies of one, and a scale that parted them would show noise.
constexpr double kSameValue = 1e-7;
constexpr double kLargest = 1e307, kSmallest = 1e-300;  // a span and its step stay normal numbers

std::string escaped(const std::string &text) {
    std::string safe;
    for (const char c : printable(text)) {
        if (c == '<' || c == '>' || c == '&')
            safe += formatted("&#%d;", c);
        else
            safe += c;
    }
    return safe;
}

double round_step(double span) {
    const double least = span / kMostIntervals;
    const double power = std::pow(10.0, std::floor(std::log10(least)));
    for (const double factor : {1.0, 2.0, 5.0})
        if (factor * power >= least) return factor * power;
    return 10 * power;
}

std::vector<double> ticks(const Axis &axis) {
    std::vector<double> found;
    for (auto k = std::llround(std::ceil(axis.low / axis.step)); double(k) * axis.step <= axis.high;
         ++k)
        found.push_back(double(k) * axis.step);
    return found;
}

std::string line(Point from, Point to, const char *style) {
    return formatted("<path d='M%.1f %.1fL%.1f %.1f' %s/>\n", from.x, from.y, to.x, to.y, style);
}

const char *grid_style(const Axis &axis, double tick) {
    return tick == 0 && axis.kind == Axis::Kind::kReal ? "stroke='#888'" : "stroke='#e4e4e4'";
}

}  // namespace

std::string svg_text(Point at, const std::string &text, const char *style) {
    return formatted("<text x='%.1f' y='%.1f' %s>%s</text>\n", at.x, at.y, style,
                     escaped(text).c_str());
}

Axis::Axis(std::string name, Kind ticks, const std::vector<double> &values)
    : title(std::move(name)), kind(ticks), low(kLargest), high(-kLargest) {
    for (const double value : values) {
        if (!std::isfinite(value)) continue;
        low = std::min(low, std::max(value, -kLargest));
        high = std::max(high, std::min(value, kLargest));
    }
    if (low > high) low = high = 0;
    const double size = std::max(std::abs(low), std::abs(high));
    double margin = kMargin * (high - low);
    if (high - low <= std::max(kSameValue * size, kSmallest))
        margin = kind == Kind::kReal && size > kSmallest ? size / 10 : 1;
    low -= margin;
    high += margin;
    step = round_step(high - low);
    if (kind == Kind::kReal) return;
    step = std::max(step, 1.0);
    if (kind == Kind::kPowerOfTen && high - low < 2) {
        low = std::floor(low);
        high = std::ceil(high);
    }
}

std::string Axis::label(double tick) const {
    if (tick == 0) return kind == Kind::kPowerOfTen ? "1" : "0";
    if (kind != Kind::kReal) return formatted(kind == Kind::kWhole ? "%.0f" : "1e%.0f", tick);
    const double size = std::max(std::abs(low), std::abs(high));
    const auto exponent = [](double x) { return int(std::floor(std::log10(std::abs(x)) + 1e-9)); };
    if (size >= 1e-2 && size < 1e5) return formatted("%.*f", std::max(0, -exponent(step)), tick);
    return formatted("%.*e", std::max(0, exponent(size) - exponent(step)), tick);
}

Chart::Chart(const std::string &title, Axis x, Axis y) : x_(std::move(x)), y_(std::move(y)) {
    draw_grid();
    body_ += formatted("<rect x='%g' y='%g' width='%g' height='%g' fill='none' stroke='#444'/>\n",
                       kLeft, kTop, kRight - kLeft, kBottom - kTop);
    body_ += svg_text({kLeft, kTop - 10}, title, "font-size='14' font-weight='bold'");
    body_ += svg_text({(kLeft + kRight) / 2, kBottom + 38}, x_.title, "text-anchor='middle'");
    body_ += svg_text({-(kTop + kBottom) / 2, 20}, y_.title,
                      "text-anchor='middle' transform='rotate(-90)'");
}

void Chart::draw_grid() {
    constexpr std::size_t kLongLabel = 8;  // characters; of longer ones, every other is left out
    const bool is_crowded = x_.label(ticks(x_).back()).size() > kLongLabel;
    bool is_odd = false;
    for (const double tick : ticks(x_)) {
        const double x = place({tick, y_.low}).x;
        body_ += line({x, kTop}, {x, kBottom}, grid_style(x_, tick));
        is_odd = !is_odd;
        if (is_odd || !is_crowded)
            body_ +=
                svg_text({x, kBottom + 17}, x_.label(tick), "text-anchor='middle' font-size='11'");
    }
    for (const double tick : ticks(y_)) {
        const double y = place({x_.low, tick}).y;
        body_ += line({kLeft, y}, {kRight, y}, grid_style(y_, tick));
        body_ += svg_text({kLeft - 6, y + 4}, y_.label(tick), "text-anchor='end' font-size='11'");
    }
}

Point Chart::place(Point point) const {
    return {kLeft + (kRight - kLeft) * std::clamp(x_.fraction(point.x), 0.0, 1.0),
            kBottom - (kBottom - kTop) * std::clamp(y_.fraction(point.y), 0.0, 1.0)};
}

void Chart::dot(Point point, const std::string &colour, const std::string &tooltip) {
    if (!std::isfinite(point.x) || !std::isfinite(point.y)) return;
    const Point at = place(point);
    body_ += formatted("<circle cx='%.1f' cy='%.1f' r='3.5' fill='%s'><title>%s</title></circle>\n",
                       at.x, at.y, colour.c_str(), escaped(tooltip).c_str());
}

void Chart::cross(Point point, const std::string &tooltip) {
    if (point.x < x_.low || point.x > x_.high || point.y < y_.low || point.y > y_.high) return;
    const Point at = place(point);
    body_ +=
        formatted("<path d='M%.1f %.1fl8 8m0 -8l-8 8' stroke='#444'><title>%s</title></path>\n",
                  at.x - 4, at.y - 4, escaped(tooltip).c_str());
}

void Chart::area(const std::vector<Point> &outline) {
    body_ += "<polygon fill='#4a9' fill-opacity='0.15' stroke='#4a9' points='";
    for (const Point &point : outline) {
        const Point at =
            place({std::clamp(point.x, x_.low, x_.high), std::clamp(point.y, y_.low, y_.high)});
        body_ += formatted("%.1f,%.1f ", at.x, at.y);
    }
    body_ += "'/>\n";
}

void Chart::curve(const std::vector<Point> &points, const std::string &colour) {
    body_ += "<polyline fill='none' stroke-width='1.3' stroke='" + colour + "' points='";
    for (const Point &point : points)
        if (std::isfinite(point.y))
            body_ += formatted("%.1f,%.1f ", place(point).x, place(point).y);
    body_ += "'/>\n";
}

void Chart::level(double y, const std::string &label) {
    const double at = place({x_.low, y}).y;
    body_ += line({kLeft, at}, {kRight, at}, "stroke='#444' stroke-dasharray='5 4'");
    body_ += svg_text({kRight + 4, at + 4}, label, "font-size='11'");
}

std::string Chart::svg(int left, int top) const {
    return formatted("<g transform='translate(%d %d)'>\n", left, top) + body_ + "</g>\n";
}

}  // namespace cli
