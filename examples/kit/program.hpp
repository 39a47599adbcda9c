// What every example does as a program: flags, checks of its own result, and the exit status.
#pragma once

#include <cmath>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace kit {

// Options of the library's solver and pencil, by name.
using Options = std::map<std::string, std::string>;

// Reads "--name" and "--name value". Asking for a flag also enters it in the text of --help.
class Flags {
public:
    Flags(int argc, char **argv, std::string summary);

    bool given(const std::string &name, const std::string &help);
    std::string text(const std::string &name, const std::string &initial, const std::string &help);
    double real(const std::string &name, double initial, const std::string &help);
    std::size_t count(const std::string &name, std::size_t initial, const std::string &help);

    // Is the flag among those not yet asked for?
    bool mentions(const std::string &name) const;

    // Call it last. Each of the library's options is a flag too, and replaces the example's own
    // choice. Any other flag is an error, and --help ends the program here.
    Options finish(Options options = {});

private:
    std::optional<std::string> take_value(const std::string &name);
    void describe(const std::string &flag, const std::string &help);

    std::vector<std::string> words_;
    std::string help_;
};

// The larger of two errors. Unlike std::max, it keeps a NaN.
inline double worse(double a, double b) { return std::isnan(a) || a > b ? a : b; }

// Prints the claim with the error and its limit. A claim that fails makes the exit status 1.
class Checks {
public:
    void expect(const std::string &claim, double error, double limit);
    void expect(const std::string &claim, bool holds);
    bool passed() const { return passed_; }

private:
    bool passed_ = true;
};

// The exit status is 0 if all went well, 1 after a failure, and 2 for a wrong flag.
int run(int argc, char **argv, const char *summary, void (*example)(Flags &, Checks &));

}  // namespace kit
