#include "sparse/pencil/options.hpp"

#include "sparse/factor/scratch_folder.hpp"

namespace ritzpack::sparse {
namespace {

struct Option {
    ritz_option description;
    void (*set)(PencilOptions &, std::string_view);  // a choice has been checked by then
};

constexpr Option kOptions[] = {
    {{"matrix-free", "choice", "off", "off|on", "offer products only, and never factor"},
     [](PencilOptions &options, std::string_view value) { options.matrix_free = value == "on"; }},
    {{"out-of-core", "text", "", "an existing folder",
      "keep the factors in this folder, and not in memory"},
     [](PencilOptions &options, std::string_view value) {
         options.factor.folder = value;
         if (!value.empty()) const ScratchFolder trial(options.factor.folder);
     }},
    {{"elements", "choice", "assembled", "assembled|elemental", "how element matrices reach MUMPS"},
     [](PencilOptions &options, std::string_view value) {
         options.factor.elemental = value == "elemental";
     }},
};

const Option *find(std::string_view name) {
    for (const Option &option : kOptions)
        if (name == option.description.name) return &option;
    return nullptr;
}

bool is_among(std::string_view value, const std::string &choices) {
    return value.find('|') == std::string_view::npos &&
           ('|' + choices + '|').find('|' + std::string(value) + '|') != std::string::npos;
}

std::string all_names() {
    std::string names;
    for (const Option &option : kOptions)
        names.append(names.empty() ? "" : ", ").append(option.description.name);
    return names;
}

}  // namespace

const ritz_option *pencil_option_at(Index i) {
    return i >= 0 && i < std::ssize(kOptions) ? &kOptions[i].description : nullptr;
}

bool is_pencil_option(std::string_view name) { return find(name) != nullptr; }

void set_pencil_option(PencilOptions &options, std::string_view name, std::string_view value) {
    const Option *option = find(name);
    if (!option)
        fail(RITZ_BAD_ARGUMENT, "the pencil has no option \"", name, "\"; it has ", all_names());
    const ritz_option &description = option->description;
    if (std::string_view(description.type) == "choice" && !is_among(value, description.range))
        fail(RITZ_BAD_ARGUMENT, "option \"", name, "\" cannot be \"", value, "\"; choose from ",
             description.range);
    option->set(options, value);
}

}  // namespace ritzpack::sparse
