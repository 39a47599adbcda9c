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
    enum class Verb { kSolve, kInfo } verb = Verb::kSolve;
    std::string a, b;
    int layout = 0;  // of bare triplets
    std::optional<std::int64_t> nev;
    std::vector<Setting> solver_options, pencil_options;
    std::string vectors, left_vectors, plot;
    bool json = false;
};

// Gives nothing if the arguments only asked for help or the version, which it has then printed.
std::optional<Command> parse_command(int argc, char **argv);

}  // namespace cli
