#include "program.hpp"

#include <ritzpack_sparse.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <sstream>
#include <stdexcept>

namespace kit {
namespace {

struct HelpWanted {
    std::string text;
};

template <typename Number>
Number parse(const std::string &name, const std::string &text, const char *expected) {
    std::istringstream stream(text);
    Number value{};
    if (!(stream >> value) || !stream.eof())
        throw std::invalid_argument("--" + name + " needs " + expected + ", not '" + text + "'");
    return value;
}

}  // namespace

Flags::Flags(int argc, char **argv, std::string summary)
    : words_(argv + 1, argv + argc), help_(std::move(summary) + "\n\n") {}

bool Flags::given(const std::string &name, const std::string &help) {
    describe(name, help);
    return std::erase(words_, "--" + name) > 0;
}

std::string Flags::text(const std::string &name, const std::string &initial,
                        const std::string &help) {
    describe(name + " VALUE", initial.empty() ? help : help + " (" + initial + ")");
    return take_value(name).value_or(initial);
}

double Flags::real(const std::string &name, double initial, const std::string &help) {
    std::ostringstream shown;
    shown << initial;
    const std::string value = text(name, shown.str(), help);
    return value == shown.str() ? initial : parse<double>(name, value, "a number");
}

std::size_t Flags::count(const std::string &name, std::size_t initial, const std::string &help) {
    const std::string value = text(name, std::to_string(initial), help);
    const int number = parse<int>(name, value, "a whole number");
    if (number < 1) throw std::invalid_argument("--" + name + " must be 1 or more, not " + value);
    return static_cast<std::size_t>(number);
}

bool Flags::mentions(const std::string &name) const {
    return std::ranges::count(words_, "--" + name) > 0;
}

Options Flags::finish(Options options) {
    describe("OPTION VALUE", "any option of the solver or the pencil, such as --tol 1e-6");
    if (given("help", "this text")) throw HelpWanted{help_};
    for (const auto table : {ritz_option_at, ritz_pencil_option_at})
        for (std::int64_t i = 0; table(i) != nullptr; ++i)
            if (const auto value = take_value(table(i)->name)) options[table(i)->name] = *value;
    if (!words_.empty())
        throw std::invalid_argument("'" + words_.front() + "' is no flag here; --help lists them");
    return options;
}

std::optional<std::string> Flags::take_value(const std::string &name) {
    std::optional<std::string> value;  // the last one counts
    auto flag = words_.begin();
    while ((flag = std::find(flag, words_.end(), "--" + name)) != words_.end()) {
        if (flag + 1 == words_.end()) throw std::invalid_argument("--" + name + " needs a value");
        value = flag[1];
        flag = words_.erase(flag, flag + 2);
    }
    return value;
}

void Flags::describe(const std::string &flag, const std::string &help) {
    constexpr std::size_t kColumn = 18;  // where the help starts
    help_ += "  --" + flag + std::string(kColumn - std::min(kColumn - 1, flag.size()), ' ');
    help_ += help + '\n';
}

void Checks::expect(const std::string &claim, double error, double limit) {
    std::ostringstream figures;
    figures.precision(2);
    figures << ": " << std::abs(error) << ", at most " << limit;
    expect(claim + figures.str(), std::abs(error) <= limit);
}

void Checks::expect(const std::string &claim, bool holds) {
    std::printf("%-5s %s\n", holds ? "ok" : "FAIL", claim.c_str());
    passed_ = passed_ && holds;
}

int run(int argc, char **argv, const char *summary, void (*example)(Flags &, Checks &)) {
    std::setvbuf(stdout, nullptr, _IOLBF, BUFSIZ);  // a long run shows its progress in a log too
    try {
        Flags flags(argc, argv, summary);
        Checks checks;
        example(flags, checks);
        return checks.passed() ? 0 : 1;
    } catch (const HelpWanted &help) {
        std::fputs(help.text.c_str(), stdout);
        return 0;
    } catch (const std::exception &error) {
        std::fprintf(stderr, "%s: %s\n", argv[0], error.what());
        return dynamic_cast<const std::invalid_argument *>(&error) != nullptr ? 2 : 1;
    }
}

}  // namespace kit
