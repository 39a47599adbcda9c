// What the user asked for.
#pragma once

#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

namespace cli {

enum Exit { kConverged = 0, kNotConverged = 1, kRefused = 2 };

// Bad usage, bad input, or output that cannot be written.
struct Refusal : std::runtime_error {
    using std::runtime_error::runtime_error;
};

struct Setting {
    std::string name, value;
};

struct Command {
    enum class Verb { kSolve, kPolynomial, kSvd, kCount, kInfo } verb = Verb::kSolve;
    std::vector<std::string> files;  // A and perhaps B, or the coefficients of a polynomial
    int layout = 0;                  // of bare numbers
    std::optional<std::int64_t> nev;
    std::vector<Setting> solver_options, pencil_options;
    std::string vectors, left_vectors, plot;
    std::optional<std::string> participation;  // the file of directions, or "" for the labels'
    std::string coordinates;
    bool json = false, verbose = false, hertz = false;

    // The last value given to this option of the solver, or of the pencil, or else "".
    std::string option(const std::string &name) const { return last_in(solver_options, name); }
    std::string pencil_option(const std::string &name) const {
        return last_in(pencil_options, name);
    }

private:
    static std::string last_in(const std::vector<Setting> &settings, const std::string &name) {
        std::string value;
        for (const Setting &setting : settings)
            if (setting.name == name) value = setting.value;
        return value;
    }
};

// The numbers of an option that the solver has accepted
std::vector<double> numbers_in(const std::string &text);

// Gives nothing if the arguments only asked for help or the version, which it has then printed.
std::optional<Command> parse_command(int argc, char **argv);

}  // namespace cli
