// The one table of options, and a handle's values for them.
#pragma once

#include <string>

#include "problem/settings.hpp"

namespace ritzpack {

constexpr int kSingularValues = 3;  // in place of a ritz_structure, from ritz_create_svd

class Options {
public:
    explicit Options(int scalar);

    // Throws a Failure that names the fault and the nearest right spelling.
    void set(const std::string &name, const std::string &value);

    // nullptr for an unknown name. "tol" is always a number.
    const char *get(const char *name) const noexcept;
    std::string plain(Index i) const;  // row i's value, with numbers in one spelling

    // Resolves the defaults, and refuses options that contradict each other or the problem.
    Settings settings(int structure, Index nev) const;

    static const ritz_option *row(Index i) noexcept;

private:
    int scalar_;
    List<std::string> values_;
};

// The shortest text that reads back as this number, in any locale.
std::string as_text(double number);

}  // namespace ritzpack
