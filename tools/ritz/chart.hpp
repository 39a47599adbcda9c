// Axes, dots and curves, as SVG.
#pragma once

#include <string>
#include <vector>

namespace cli {

struct Point {
    double x, y;
};

struct Axis {
    enum class Kind { kReal, kWhole, kPowerOfTen };  // the last takes and shows exponents

    // Round limits and ticks that take in all the finite values.
    Axis(std::string name, Kind ticks, const std::vector<double> &values);

    double fraction(double value) const { return (value - low) / (high - low); }
    std::string label(double tick) const;

    std::string title;
    Kind kind;
    double low, high, step;
};

class Chart {
public:
    static constexpr int kWidth = 500, kHeight = 400;

    Chart(const std::string &title, Axis x, Axis y);

    void dot(Point point, const std::string &colour, const std::string &tooltip);
    void cross(Point point, const std::string &tooltip);
    // Filled, as far as it lies within the axes
    void area(const std::vector<Point> &outline);
    void curve(const std::vector<Point> &points, const std::string &colour);
    void level(double y, const std::string &label);  // a dashed line across

    // The chart, with its top left corner at this place.
    std::string svg(int left, int top) const;

private:
    Point place(Point point) const;
    void draw_grid();

    Axis x_, y_;
    std::string body_;
};

// `style` holds further attributes.
std::string svg_text(Point at, const std::string &text, const char *style);

}  // namespace cli
