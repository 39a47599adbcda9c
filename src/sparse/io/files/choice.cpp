#include "sparse/io/files/choice.hpp"

#include <algorithm>
#include <utility>

#include "sparse/io/files/lines.hpp"

namespace ritzpack::sparse::files {

bool Choice::meets(std::string_view name, bool ignores_case) {
    constexpr std::size_t kMostNames = 1000;
    if (names_.size() == kMostNames)
        fail(RITZ_BAD_ARGUMENT, path_, ": holds more than the limit of ", kMostNames, " matrices");
    const auto is_same = [&](const std::string &other) {
        return other == name || (other.starts_with(name) && other[name.size()] == '.' &&
                                 is_digit(other[name.size() + 1]));
    };
    const auto before = std::ranges::count_if(names_, is_same);
    names_.push_back(before > 0 ? sentence(name, '.', before + 1) : std::string(name));
    const bool is_meant = is_open() || names_.back() == wanted_ ||
                          (ignores_case && lower_case(names_.back()) == lower_case(wanted_));
    return is_meant && !std::exchange(is_found_, true);
}

void Choice::confirm() const {
    constexpr std::size_t kMostListed = 20;
    if (is_open() ? names_.size() <= 1 : is_found_) return;
    if (names_.empty())
        fail(RITZ_BAD_ARGUMENT, path_, ": holds one matrix, which has no name; leave out ",
             excerpt(":" + wanted_));
    std::string list;
    for (std::size_t k = 0; k < std::min(names_.size(), kMostListed); ++k)
        list.append(k > 0 ? ", " : "").append(excerpt(names_[k]));
    if (names_.size() > kMostListed)
        list += sentence(" and ", names_.size() - kMostListed, " more");
    if (!is_open())
        fail(RITZ_BAD_ARGUMENT, path_, ": has no matrix ", excerpt(wanted_), ", but it has ", list);
    fail(RITZ_BAD_ARGUMENT, path_, ": holds several matrices; choose one as FILE:NAME, from ",
         list);
}

}  // namespace ritzpack::sparse::files
