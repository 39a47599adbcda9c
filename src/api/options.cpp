#include "api/options.hpp"

#include <charconv>
#include <cstring>

#include "api/option_text.hpp"
#include "drivers/table.hpp"
#include "machine/failure.hpp"

namespace ritzpack {
namespace {

using option_text::parse;

// What "tol" at auto stands for. Programs learn it from ritz_get_text.
constexpr const char *kDoubleTol = "1e-10", *kSingleTol = "1e-5";

constexpr const char *kAnyCount = "1 or more, or auto";
constexpr const char *kAnyFraction = "above 0 and below 1, or auto";
constexpr const char *kAnySize = "above 0, or auto";

// What concerns only a host of one's own is a last clause of the help, which ritz leaves out.
constexpr ritz_option kTable[] = {
    {"which", "choice", "auto",
     "auto|smallest|largest|smallest-magnitude|largest-magnitude|leftmost|rightmost|nearest|above|"
     "below|both-ends|largest-imaginary|smallest-imaginary",
     "the wanted eigenvalues; auto is nearest with a target, else smallest (Hermitian), "
     "smallest-magnitude (buckling, polynomial), largest (singular values) or largest-magnitude"},
    {"target", "complex", "auto", "X or X,Y, or auto",
     "the point for nearest, above and below; auto is 0"},
    {"interval", "interval", "none", "LO,HI, or none",
     "of a Hermitian problem: every eigenvalue from LO to HI is wanted, in place of nev and which"},
    {"count-only", "choice", "off", "off|on",
     "give only the number of eigenvalues in the interval or the region"},
    {"method", "choice", "auto",
     "auto|lanczos|arnoldi|cayley|lobpcg|brqmin|jd|gcg|pase|wave|dense|golub-kahan|gkd",
     "the solver; auto takes the best that the offers allow"},
    {"tol", "real", "auto", kAnyFraction,
     "the relative residual to reach; auto is 1e-10, or 1e-5 in single precision"},
    {"problem", "choice", "definite", "definite|buckling",
     "of a Hermitian pencil: definite has a (semi)definite B, buckling a definite A and any B"},
    {"completeness", "choice", "on", "on|off|proof",
     "look for missed eigenvalues, and fetch them; proof takes nothing less than that"},
    {"form", "choice", "right", "right|both|schur|none",
     "what comes with the values: right eigenvectors, left ones too, Schur vectors, or nothing"},
    {"transform", "choice", "auto", "auto|none|shift-invert|cayley|modified-cayley",
     "the spectral transformation of a Krylov method"},
    {"shift", "complex", "auto", "X or X,Y, or auto",
     "the first shift to factor at; for a host with factors of its own, their shift"},
    {"block", "integer", "auto", kAnyCount, "vectors in a request"},
    {"basis", "integer", "auto", kAnyCount,
     "the most vectors in the search space, with the locked ones; it bounds the memory"},
    {"memory", "integer", "auto", kAnyCount,
     "in MiB: an interval or a region whose vectors need more is refused; auto is all that the "
     "process may use"},
    {"products", "choice", "auto", "auto|cheap|costly",
     "cheap products and solves go into filters and blocks, costly ones are saved by a longer "
     "basis; auto goes by the stated costs"},
    {"factor-cost", "integer", "auto", kAnyCount,
     "a solve by factors, in preconditioned vectors, or in products if there is no preconditioner; "
     "auto tries the cheaper way first"},
    {"max-steps", "integer", "auto", kAnyCount, "the most block steps, over all searches"},
    {"inner-steps", "integer", "auto", kAnyCount,
     "the most steps of the linear solver inside jd, gcg and pase"},
    {"decoupling", "choice", "a", "a|b|b-a|none",
     "of pase: the matrix of the augmented problem that is made block diagonal"},
    {"batch", "integer", "auto", kAnyCount,
     "the pairs at a time, of pase or of a slice of lanczos; auto is all for pase, and 160 in a "
     "slice"},
    {"time-step", "real", "auto", kAnySize, "of wave; auto is just within the limit of stability"},
    {"end-time", "real", "auto", kAnySize,
     "of wave: the longer, the sharper the filter; auto follows the density of the spectrum"},
    {"weight", "choice", "box", "box|triangle|gauss|host",
     "of wave: the shape that the filter aims at; host asks for a weight function"},
    {"iteration", "choice", "krylov", "krylov|subspace",
     "of wave: a growing Krylov space, or subspace iteration"},
    {"inner-product", "choice", "auto", "auto|standard|b",
     "of arnoldi and cayley; b needs a Hermitian semidefinite B; auto is b for modified-cayley, "
     "and may balance A"},
    {"restart-shifts", "choice", "exact", "exact|zero|host",
     "of arnoldi and cayley: the unwanted Ritz values, or zeros; host asks for them"},
    {"seed", "integer", "1", "0 or more", "of the random start vectors"},
    {"first-row", "integer", "0", "0 or more", "with RITZ_SUM: the rows on earlier processes"},
    {"agreement", "choice", "auto", "auto|always",
     "across processes: take all small results from one process; auto does if a trial shows that "
     "the "
     "processes round differently"},
    {"product-cost", "real", "auto", kAnySize,
     "the time of one product, in passes over one vector; auto takes it to be long"},
    {"block-gain", "real", "auto", kAnySize,
     "how many times less a vector costs in a block of 8, in the dearest job; auto is 1"},
    {"reports-inertia", "choice", "off", "off|on",
     "on promises the inertia of each factorisation, so that start vectors can save one"},
    {"absolute-tol", "real", "auto", kAnySize,
     "a residual to reach in the units of the eigenvalues, in place of tol unless that is set too"},
    {"noise", "real", "auto", kAnyFraction,
     "the relative error of a product with A; no residual need go below it; auto is rounding"},
    {"estimates", "choice", "off", "off|on",
     "after the limit on the steps, also give the wanted pairs that have not converged"},
    {"variant", "choice", "tuned", "tuned|published",
     "of cayley, pase and wave: published keeps to the steps of the method's paper, and is slower"},
    {"degree", "integer", "none", "1 or more, or none",
     "of a polynomial problem, whose coefficients take the place of A and B"},
    {"disc", "text", "none", "X,Y,R, or none",
     "every eigenvalue within R of X + iY is wanted, in place of nev and which"},
    {"box", "text", "none", "X0,X1,Y0,Y1, or none",
     "the same for real parts from X0 to X1 and imaginary parts from Y0 to Y1; a side may be inf "
     "or -inf"},
    {"mass-share", "real", "none", "above 0 and below 1, or none",
     "the fewest lowest modes that hold this share of the mass in every direction are wanted, in "
     "place of nev and which"},
    {"first-left-row", "integer", "0", "0 or more",
     "for singular values, with RITZ_SUM: the rows of A on earlier processes"},
};

Index find(const char *name) {
    for (Index i = 0; Options::row(i) != nullptr && name != nullptr; ++i)
        if (std::strcmp(kTable[i].name, name) == 0) return i;
    return -1;
}

// It is empty if any is no number.
List<double> parse_numbers(std::string_view text, bool may_be_infinite) {
    List<double> numbers;
    for (size_t at = 0, end = 0; end != std::string_view::npos; at = end + 1) {
        end = text.find(',', at);
        const auto number = parse<double>(text.substr(at, end - at), may_be_infinite);
        if (!number) return {};
        numbers.push_back(*number);
    }
    return numbers;
}

std::optional<Complex> parse_complex(std::string_view text) {
    const List<double> v = parse_numbers(text, false);
    if (v.empty() || v.size() > 2) return {};
    return Complex(v[0], v.size() > 1 ? v[1] : 0);
}

std::optional<Range> parse_interval(std::string_view text) {
    const List<double> v = parse_numbers(text, true);
    if (v.size() != 2) return {};
    demand(v[0] <= v[1], "the ends of the interval ", text, " are reversed; give ", as_text(v[1]),
           ",", as_text(v[0]));
    return Range{v[0], v[1]};
}

std::optional<Region> parse_region(std::string_view name, std::string_view text) {
    const bool is_box = name == "box";
    const List<double> v = parse_numbers(text, is_box);
    if (v.size() != (is_box ? 4 : 3)) return {};
    Region region;
    if (is_box) region.x = {v[0], v[1]}, region.y = {v[2], v[3]};
    if (!is_box) region.centre = {v[0], v[1]}, region.radius = v[2];
    demand(region.has_area(), "the ", name, " ", text, " has no area; ",
           is_box ? "give X0 < X1 and Y0 < Y1"
                  : "give a radius above 0, and above the rounding of its centre");
    demand(!is_box || std::ranges::any_of(v, [](double side) { return std::isfinite(side); }),
           "the box ", text, " is the whole plane, which sets no bound on its values; give a ",
           "finite side, or ask for nev values");
    return region;
}

bool in_range(const ritz_option &option, const std::string &value) {
    const std::string_view type = option.type;
    if (value == option.initial) return true;
    if (type == "complex") return parse_complex(value).has_value();
    if (type == "interval") return parse_interval(value).has_value();
    if (type == "text") return parse_region(option.name, value).has_value();
    if (type == "integer") return parse<Index>(value).value_or(-1) >= option.range[0] - '0';
    const double number = parse<double>(value).value_or(0);
    return number > 0 && (number < 1 || option.range == std::string_view(kAnySize));
}

Wanted wanted_by(std::string which, std::optional<Complex> target, const Settings &settings) {
    if (which == "auto")
        which = target                                     ? "nearest"
                : settings.singular                        ? "largest"
                : settings.buckling || settings.degree > 0 ? "smallest-magnitude"
                : settings.hermitian                       ? "smallest"
                                                           : "largest-magnitude";
    if (settings.singular && which.ends_with("-magnitude")) which.resize(which.find('-'));
    demand(!settings.singular || which == "smallest" || which == "largest" || which == "nearest",
           R"("which" is )", which, "; for singular values it is largest, smallest or nearest");
    const bool has_side = which == "above" || which == "below";
    const bool is_imaginary = which.ends_with("imaginary");
    demand(!target || which == "nearest" || has_side, R"("target" has no meaning when "which" is )",
           which, R"(; use nearest, or set "shift")");
    demand(settings.hermitian || (!has_side && which != "both-ends"), R"("which" is )", which,
           R"(, which is for Hermitian problems, and this one is general; set "box" instead)");
    demand(!settings.hermitian || !is_imaginary, R"("which" is )", which,
           ", but the values of a Hermitian problem are all real");
    if (which == "smallest" || which == "leftmost") return {Which::kLeft, 0};
    if (which == "largest" || which == "rightmost") return {Which::kRight, 0};
    if (which == "largest-magnitude") return {Which::kOuter, 0};
    if (which == "both-ends") return {Which::kBothEnds, 0};
    if (is_imaginary) return {which == "largest-imaginary" ? Which::kTop : Which::kBottom, 0};
    const Complex point = target.value_or(0);
    if (has_side) return {which == "above" ? Which::kAbove : Which::kBelow, point.real()};
    return {Which::kNear, settings.hermitian ? point.real() : point};
}

void demand_only_singular_options(const List<std::string> &values) {
    const option_text::Words usable = option_text::choices_in(
        "which|target|method|tol|completeness|form|transform|shift|basis|memory|products|max-steps|"
        "seed|first-row|first-left-row|agreement|product-cost|block-gain|reports-inertia|"
        "absolute-tol|noise");
    for (Index i = 0; i < values.size(); ++i)
        demand(values[i] == kTable[i].initial || option_text::is_among(kTable[i].name, usable),
               "option \"", kTable[i].name, "\" has no meaning for singular values");
}

void check_degree(const Settings &settings) {
    constexpr Index kHighest = 10'000;  // times the most rows, it is still an Index
    demand(settings.degree <= kHighest, R"("degree" is )", settings.degree, "; the highest is ",
           kHighest);
    demand(settings.degree == 0 || !settings.hermitian,
           "a polynomial may have complex values even if its coefficients are Hermitian; create "
           "the solver with RITZ_GENERAL");
}

void check_extent(const Settings &settings, bool has_which, bool has_disc, bool has_box) {
    const char *name = has_disc ? "disc" : has_box ? "box" : "interval";
    const int given = int(has_disc) + int(has_box) + int(settings.interval.has_value());
    if (settings.mass_share > 0) {
        demand(given == 0 && settings.nev == 0 && !has_which && !settings.count_only,
               R"("mass-share" decides how many of the lowest modes are wanted; give no nev, )",
               R"("which", "target", interval or region)");
    } else if (given == 0) {
        demand(settings.nev > 0, R"(nev is 0; it must be 1 or more, unless "interval", "disc" )",
               R"(or "box" is set)");
        demand(!settings.count_only, R"("count-only" needs an "interval", a "disc" or a "box")");
    }
    if (given == 0) return;
    demand(given == 1, R"(set only one of "interval", "disc" and "box")");
    demand(settings.hermitian || !settings.interval,
           "an interval is for Hermitian problems, and this one is general; ",
           R"(set "box" or "disc", or ask for the values nearest to a "target")");
    demand(settings.nev == 0, "nev is ", settings.nev, ", but ", settings.interval ? "an " : "a ",
           name, " holds as many values as it does; give no nev, which in C is 0");
    demand(!has_which, R"("which" and "target" have no meaning beside ")", name, '"');
}

// For a Hermitian method a region is the interval that it cuts from the real axis, if any.
void want_region(Settings &settings, const Region &region) {
    if (settings.hermitian && !ignores_symmetry(settings.method))
        settings.interval = region.on_real_axis();
    if (settings.interval) return;
    const Complex middle = region.is_bounded() ? region.within({}).middle() : 0;
    settings.wanted = {Which::kWithin, middle, settings.wanted.mirrored, region};
}

}  // namespace

const ritz_option *Options::row(Index i) noexcept {
    return i >= 0 && i < std::ssize(kTable) ? &kTable[i] : nullptr;
}

Options::Options(int scalar) : scalar_(scalar) {
    for (const ritz_option &option : kTable) values_.emplace_back(option.initial);
}

const char *Options::get(const char *name) const noexcept {
    const Index i = find(name);
    if (i < 0) return nullptr;
    if (i != find("tol") || values_[i] != "auto") return values_[i].c_str();
    return scalar_ == RITZ_REAL32 || scalar_ == RITZ_COMPLEX64 ? kSingleTol : kDoubleTol;
}

std::string Options::plain(Index i) const {
    const std::string_view type = kTable[i].type;
    if (const auto whole = parse<Index>(values_[i]); whole && type == "integer")
        return std::to_string(*whole);
    const std::optional<Complex> number = parse_complex(values_[i]);
    if (!number) return values_[i];
    return as_text(number->real()) + (number->imag() != 0 ? "," + as_text(number->imag()) : "");
}

void Options::set(const std::string &name, const std::string &value) {
    using namespace option_text;
    const Index i = find(name.c_str());
    if (i < 0) throw Failure(RITZ_BAD_ARGUMENT, unknown_option(name, names_in({row})));
    const ritz_option &option = kTable[i];
    const bool is_choice = std::string_view(option.type) == "choice";
    if (is_choice && !is_among(value, choices_in(option.range)))
        throw Failure(RITZ_BAD_ARGUMENT, unknown_choice(option, value));
    if (!is_choice && !in_range(option, value))
        throw Failure(RITZ_BAD_ARGUMENT, "option \"", name, "\" cannot be \"", value,
                      "\"; its type is ", option.type, ": ", option.range);
    values_[i] = value;
}

Settings Options::settings(int structure, Index nev) const {
    const auto text = [&](const char *name) { return values_[find(name)]; };
    const auto integer = [&](const char *name) { return parse<Index>(text(name)).value_or(0); };
    const auto real = [&](const char *name) { return parse<double>(text(name)).value_or(0); };
    const auto choice = [&](const char *name) {
        const option_text::Words words = option_text::choices_in(kTable[find(name)].range);
        return std::ranges::find(words, values_[find(name)]) - words.begin();
    };
    Settings settings;
    settings.singular = structure == kSingularValues;
    settings.hermitian = structure != RITZ_GENERAL;
    settings.mass_share = real("mass-share");
    if (settings.singular) demand_only_singular_options(values_);
    settings.buckling = text("problem") == "buckling";
    settings.nev = nev;
    settings.degree = integer("degree");
    check_degree(settings);
    settings.wanted = wanted_by(text("which"), parse_complex(text("target")), settings);
    settings.wanted.mirrored = scalar_ == RITZ_REAL32 || scalar_ == RITZ_REAL64;
    settings.interval = parse_interval(text("interval"));
    settings.count_only = text("count-only") == "on";
    settings.method = Method(choice("method"));
    check_extent(settings, text("which") != "auto" || text("target") != "auto",
                 text("disc") != "none", text("box") != "none");
    for (const char *name : {"disc", "box"})
        if (const std::optional<Region> region = parse_region(name, text(name)))
            want_region(settings, *region);
    if (settings.interval) settings.wanted.which = Which::kLeft;
    settings.tol = parse<double>(get("tol")).value_or(0);
    settings.absolute_tol = real("absolute-tol");
    settings.only_absolute = settings.absolute_tol > 0 && text("tol") == "auto";
    settings.noise = real("noise");
    settings.shift = parse_complex(text("shift"));
    settings.transform = Transformation(choice("transform"));
    settings.form = Form(choice("form"));
    settings.inner_product = InnerProduct(choice("inner-product"));
    settings.restart_shifts = RestartShifts(choice("restart-shifts"));
    settings.decoupling = Decoupling(choice("decoupling"));
    settings.as_published = text("variant") == "published";
    settings.batch = integer("batch");
    settings.weight = Weight(choice("weight"));
    settings.subspace_iteration = text("iteration") == "subspace";
    settings.time_step = real("time-step");
    settings.end_time = real("end-time");
    settings.products = Products(choice("products"));
    settings.product_cost = real("product-cost");
    settings.block_gain = real("block-gain");
    settings.reports_inertia = text("reports-inertia") == "on" || text("completeness") == "proof";
    settings.keeps_estimates = text("estimates") == "on";
    settings.factor_cost = integer("factor-cost");
    settings.memory = integer("memory");
    settings.completeness = text("completeness") != "off";
    settings.proof = text("completeness") == "proof";
    settings.block = integer("block");
    settings.basis = integer("basis");
    settings.inner_steps = integer("inner-steps");
    settings.max_steps = integer("max-steps");
    settings.first_row = integer("first-row");
    settings.first_left_row = integer("first-left-row");
    settings.seed = integer("seed");
    if (settings.buckling && !settings.hermitian)
        throw Failure(RITZ_BAD_ARGUMENT, "\"buckling\" is a Hermitian problem; use RITZ_HERMITIAN");
    return settings;
}

std::string as_text(double number) {
    char digits[32];
    const bool whole = std::abs(number) < 1e15 && number == std::floor(number);
    const auto format = whole ? std::chars_format::fixed : std::chars_format::general;
    return {digits, std::to_chars(std::begin(digits), std::end(digits), number, format).ptr};
}

}  // namespace ritzpack
