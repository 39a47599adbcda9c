#include "plot.hpp"

#include <cinttypes>
#include <cmath>
#include <limits>
#include <numbers>

#include "chart.hpp"
#include "hertz.hpp"
#include "output_file.hpp"
#include "text.hpp"

namespace cli {
namespace {

constexpr int kHeading = 56;
constexpr std::size_t kMostCurves = 40;  // more of them merge into one band

// From blue for the most wanted pair to orange for the last, the same in both charts.
std::string colour(std::size_t i, std::size_t count) {
    const double t = count > 1 ? double(i) / double(count - 1) : 0;
    const auto blend = [t](int first, int last) {
        return unsigned(std::lround(first + t * (last - first)));
    };
    return formatted("#%02x%02x%02x", blend(0, 230), blend(90, 125), blend(180, 0));
}

// Estimates fall far below what double precision can hold, and early ones can be huge.
double exponent(double residual) {
    return std::log10(std::clamp(residual, std::numeric_limits<double>::epsilon() / 2, 1e4));
}

std::complex<double> shown(const Result &result, std::complex<double> value) {
    return result.in_hertz ? frequency_of(value, result.is_polynomial) : value;
}

std::string with_unit(const Result &result, const std::string &name) {
    return result.in_hertz ? name + " (Hz)" : name;
}

Chart with_dots(Chart chart, const Result &result, const std::vector<Point> &points) {
    for (std::size_t i = 0; i < points.size(); ++i) {
        const Pair &pair = result.pairs[i];
        const std::complex<double> value = shown(result, pair.value);
        const std::string imag = (value.imag() == 0 ? "" : formatted(" %+.10gi", value.imag())) +
                                 (result.in_hertz ? " Hz" : "");
        chart.dot(points[i], colour(i, points.size()),
                  formatted("%zu: %.10g%s, residual %.1e", i + 1, value.real(), imag.c_str(),
                            pair.residual));
    }
    return chart;
}

Chart scatter(const char *title, const Result &result, const std::vector<Point> &points, Axis x,
              Axis y) {
    return with_dots({title, std::move(x), std::move(y)}, result, points);
}

std::vector<double> all(const std::vector<Point> &points, double Point::*coordinate) {
    std::vector<double> values;
    values.reserve(points.size());
    for (const Point &point : points) values.push_back(point.*coordinate);
    return values;
}

Axis residual_axis(std::vector<double> exponents, double tolerance) {
    exponents.push_back(exponent(tolerance));
    return {"relative residual", Axis::Kind::kPowerOfTen, exponents};
}

std::vector<Point> outline_of(const Result &result) {
    constexpr int kCorners = 120;
    const std::vector<double> &box = result.box, &disc = result.disc;
    if (!box.empty())
        return {{box[0], box[2]}, {box[1], box[2]}, {box[1], box[3]}, {box[0], box[3]}};
    std::vector<Point> outline;
    for (int k = 0; k < kCorners; ++k) {
        const std::complex<double> way = std::polar(disc[2], 2 * std::numbers::pi * k / kCorners);
        outline.push_back({disc[0] + way.real(), disc[1] + way.imag()});
    }
    return outline;
}

// The shifts that clear an unbounded region lie far out, and are left out of the picture.
Chart region(const Result &result) {
    const std::vector<Point> outline = outline_of(result);
    std::vector<Point> points;
    for (const Pair &pair : result.pairs)
        points.push_back({shown(result, pair.value).real(), shown(result, pair.value).imag()});
    const auto axis = [&](const char *name, double Point::*coordinate) {
        std::vector<double> values = all(points, coordinate);
        for (const Point &point : outline) values.push_back(point.*coordinate);
        return Axis(with_unit(result, name), Axis::Kind::kReal, values);
    };
    Chart chart("Region, shifts and eigenvalues", axis("real part", &Point::x),
                axis("imaginary part", &Point::y));
    chart.area(outline);
    for (std::complex<double> shift : result.shifts) {
        shift = shown(result, shift);
        chart.cross({shift.real(), shift.imag()},
                    formatted("shift %.6g %+.6gi", shift.real(), shift.imag()));
    }
    return with_dots(std::move(chart), result, points);
}

Chart eigenvalues(const Result &result) {
    if (result.has_region()) return region(result);
    const bool in_plane = result.has_complex_values();
    std::vector<Point> points;
    for (const Pair &pair : result.pairs) {
        const std::complex<double> value = shown(result, pair.value);
        points.push_back(in_plane ? Point{value.real(), value.imag()}
                                  : Point{double(points.size() + 1), value.real()});
    }
    const char *name = result.in_hertz      ? "frequency"
                       : result.is_singular ? "singular value"
                                            : "eigenvalue";
    return scatter(result.in_hertz      ? "Frequencies"
                   : result.is_singular ? "Singular values"
                                        : "Eigenvalues",
                   result, points,
                   {in_plane ? with_unit(result, "real part") : "number",
                    in_plane ? Axis::Kind::kReal : Axis::Kind::kWhole, all(points, &Point::x)},
                   {with_unit(result, in_plane ? "imaginary part" : name), Axis::Kind::kReal,
                    all(points, &Point::y)});
}

// For a solve that took no steps to speak of.
Chart final_residuals(const Result &result, double tolerance) {
    std::vector<Point> points;
    for (const Pair &pair : result.pairs)
        points.push_back({double(points.size() + 1), exponent(pair.residual)});
    return scatter("Residuals", result, points,
                   {"number", Axis::Kind::kWhole, all(points, &Point::x)},
                   residual_axis(all(points, &Point::y), tolerance));
}

Chart convergence(const History &history, double tolerance) {
    std::size_t wanted = 0;
    for (const History::Step &step : history.steps())
        wanted = std::max(wanted, step.residuals.size());
    const std::size_t count = std::min(wanted, kMostCurves);
    const auto pair_of = [&](std::size_t k) {
        return count > 1 ? k * (wanted - 1) / (count - 1) : 0;
    };
    std::vector<std::vector<Point>> curves(count);
    std::vector<Point> points;
    for (const auto &[number, values, residuals] : history.steps())
        for (std::size_t k = 0; k < count && pair_of(k) < residuals.size(); ++k) {
            points.push_back({double(number), exponent(residuals[pair_of(k)])});
            curves[k].push_back(points.back());
        }
    Chart chart("Convergence", {"step", Axis::Kind::kWhole, all(points, &Point::x)},
                residual_axis(all(points, &Point::y), tolerance));
    for (std::size_t k = 0; k < count; ++k) chart.curve(curves[k], colour(pair_of(k), wanted));
    return chart;
}

// As in the paper's Figure 4: the steps go upward, and each Ritz value turns from orange to blue
// as it converges.
Chart filter_and_values(const Result &result, const History &history, double tolerance,
                        const std::function<double(double)> &filter) {
    constexpr int kSamples = 400;
    constexpr double kFlank = 0.5;  // the chart is twice as wide as the peak is at this height
    constexpr std::size_t kShades = 100, kMostRows = 30, kMostDots = 3000;
    double low = HUGE_VAL, high = -HUGE_VAL;
    for (const Pair &pair : result.pairs)
        low = std::min(low, pair.value.real()), high = std::max(high, pair.value.real());
    double centre = (low + high) / 2,
           reach = std::max(high - low, 1e-6 * std::abs(centre) + 1e-300) / 2;
    while (filter(centre + reach) > kFlank || filter(centre - reach) > kFlank) reach *= 1.2;
    reach *= 2;
    std::vector<Point> curve;
    for (int k = -kSamples; k <= kSamples; ++k) {
        const double value = centre + reach * k / kSamples;
        if (std::isfinite(filter(value))) curve.push_back({value, filter(value)});
    }
    std::vector<double> heights = all(curve, &Point::y);
    heights.insert(heights.end(), {0, 1});
    Chart chart("Filter function and Ritz values",
                {"eigenvalue", Axis::Kind::kReal, all(curve, &Point::x)},
                {"filter function; step over last step", Axis::Kind::kReal, heights});
    chart.curve(curve, "#555");
    const std::vector<History::Step> &steps = history.steps();
    const std::size_t stride =
        1 + std::max(steps.size() / kMostRows, steps.size() * result.pairs.size() / kMostDots);
    for (std::size_t k = (steps.size() - 1) % stride; k < steps.size(); k += stride)
        for (std::size_t i = 0; i < steps[k].values.size(); ++i) {
            const double value = steps[k].values[i], residual = steps[k].residuals[i];
            const double left = std::clamp(1 - exponent(residual) / exponent(tolerance), 0.0, 1.0);
            if (std::abs(value - centre) > reach) continue;
            chart.dot({value, double(steps[k].number) / double(steps.back().number)},
                      colour(std::size_t(left * (kShades - 1)), kShades),
                      formatted("step %" PRId64 ": %.10g, residual %.1e", steps[k].number, value,
                                residual));
        }
    return chart;
}

std::string base_name(const std::string &path) { return path.substr(path.rfind('/') + 1); }

}  // namespace

void write_plot(const std::string &path, const Result &result, const History &history,
                double tolerance, const std::function<double(double)> &filter) {
    constexpr int kWidth = 2 * Chart::kWidth, kHeight = kHeading + Chart::kHeight;
    Chart residuals = history.steps().size() > 1 ? convergence(history, tolerance)
                                                 : final_residuals(result, tolerance);
    residuals.level(exponent(tolerance), "tol");
    std::string title;
    for (const std::string &path : result.files)
        title.append(title.empty() ? "" : ", ").append(base_name(path));
    const std::string summary =
        formatted("%zu %svalues by %s, n = %" PRId64 "; %s, completeness %s", result.pairs.size(),
                  result.is_singular ? "singular " : "eigen", result.method.c_str(), result.n,
                  result.status.c_str(), result.complete.c_str());
    OutputFile file(path);
    file.write(
        formatted("<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' "
                  "viewBox='0 0 %d %d' font-family='sans-serif' font-size='13' fill='#222'>\n"
                  "<rect width='100%%' height='100%%' fill='white'/>\n",
                  kWidth, kHeight, kWidth, kHeight));
    file.write(svg_text({Chart::kWidth, 26}, title,
                        "text-anchor='middle' font-size='17' font-weight='bold'"));
    file.write(svg_text({Chart::kWidth, 46}, summary, "text-anchor='middle' fill='#555'"));
    const bool filtered = result.method == "wave" && !result.in_hertz && !result.pairs.empty() &&
                          !history.steps().empty();
    const Chart values =
        filtered ? filter_and_values(result, history, tolerance, filter) : eigenvalues(result);
    file.write(values.svg(0, kHeading));
    file.write(residuals.svg(Chart::kWidth, kHeading));
    file.write("</svg>\n");
    file.commit();
}

}  // namespace cli
