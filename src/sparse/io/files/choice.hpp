// Which of a file's matrices is meant.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace ritzpack::sparse::files {

class Choice {
public:
    // `wanted` is empty if no name was given. `names` gets those that are met.
    Choice(std::string path, std::string wanted, std::vector<std::string> &names)
        : path_(std::move(path)), wanted_(std::move(wanted)), names_(names) {}

    bool is_open() const { return wanted_.empty(); }
    void prefer(std::string name) { wanted_ = std::move(name); }

    // Notes a matrix, and says whether to read it. Without a wanted name, that is the first. One
    // whose name has been met before is known as "NAME.2", and so on.
    bool meets(std::string_view name, bool ignores_case = false);

    // Refuses, and lists the names, unless exactly one matrix was meant.
    void confirm() const;

private:
    std::string path_, wanted_;
    std::vector<std::string> &names_;
    bool is_found_ = false;
};

}  // namespace ritzpack::sparse::files
