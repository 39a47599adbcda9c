#include "sparse/host/options.hpp"

#include "api/option_text.hpp"
#include "sparse/direct/mumps/scratch_folder.hpp"

namespace ritzpack::sparse {
namespace {

using namespace option_text;

struct Option {
    ritz_option description;
    void (*set)(PencilOptions &, std::string_view);  // a choice has been checked by then
};

constexpr std::string_view kPreconditioners =
    "auto|none|diagonal|ssor|two-level-jacobi|two-level-ssor|multigrid";

constexpr std::string_view kPartitions = "given|metis|auto";
constexpr std::string_view kStructures = "auto|hermitian|general";

// The place of a value among the choices, from 0.
std::ptrdiff_t place_among(std::string_view value, std::string_view range) {
    const Words choices = choices_in(range);
    return std::ranges::find(choices, value) - choices.begin();
}

template <class Number>
Number number(const char *name, std::string_view text, Number least, const char *wanted) {
    const std::optional<Number> value = parse<Number>(text);
    if (!value || *value < least)
        fail(RITZ_BAD_ARGUMENT, "option \"", name, "\" cannot be \"", text, "\"; give ", wanted);
    return *value;
}

constexpr Option kOptions[] = {
    {{"matrix-free", "choice", "off", "off|on", "use products only, and never factor"},
     [](PencilOptions &options, std::string_view value) { options.matrix_free = value == "on"; }},
    {{"pivoting", "choice", "auto", "auto|always",
      "always leaves all factors to MUMPS; auto first tries faster code, with fewer exchanges"},
     [](PencilOptions &options, std::string_view value) {
         options.factor.always_mumps = value == "always";
     }},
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
    {{"start", "text", "", "a matrix file", "start the search from this file's columns"},
     [](PencilOptions &options, std::string_view value) { options.start = value; }},
    {{"preconditioner", "choice", "auto", kPreconditioners.data(),
      "use this preconditioner, and no factors of A; auto has both where multigrid may win"},
     [](PencilOptions &options, std::string_view value) {
         const auto place = place_among(value, kPreconditioners);
         options.may_try_multigrid = place == 0;
         options.preconditioner = PreconditionerKind(std::max<std::ptrdiff_t>(place - 1, 0));
     }},
    {{"preconditioner-shift", "real", "auto", "below the spectrum",
      "the preconditioner stands for A - shift B"},
     [](PencilOptions &options, std::string_view value) {
         options.preconditioner_shift.reset();
         if (value == "auto") return;
         options.preconditioner_shift =
             number("preconditioner-shift", value, -HUGE_VAL, "a finite number, or \"auto\"");
     }},
    {{"first-level", "integer", "0", "below n",
      "for two levels: the first level is this many unknowns, the first ones"},
     [](PencilOptions &options, std::string_view value) {
         options.first_level = number("first-level", value, Index(0), "a number of unknowns");
     }},
    {{"node-size", "integer", "1", "a divisor of n",
      "for multigrid: each node has this many unknowns, numbered together"},
     [](PencilOptions &options, std::string_view value) {
         options.node_size = number("node-size", value, Index(1), "a whole number from 1");
         options.knows_node_size = true;
     }},
    {{"near-nullspace", "text", "", "a matrix file",
      "for multigrid: vectors of low energy, such as the rigid motions"},
     [](PencilOptions &options, std::string_view value) { options.near_nullspace = value; }},
    {{"nullspace", "text", "", "a matrix file",
      "a sparse Y with A Y = 0, which the eigenvectors are to be B-orthogonal to"},
     [](PencilOptions &options, std::string_view value) { options.nullspace = value; }},
    {{"constraint", "choice", "nullspace", "nullspace|reduction",
      "keep the null space out by projecting, or by leaving out rows"},
     [](PencilOptions &options, std::string_view value) {
         options.reduction = value == "reduction";
     }},
    {{"nullspace-solver", "choice", "factors", "factors|multigrid",
      "how to solve with Y^H B Y: multigrid is for a discrete gradient too large to factor"},
     [](PencilOptions &options, std::string_view value) {
         options.nullspace_by_multigrid = value == "multigrid";
     }},
    {{"partition", "choice", "given", kPartitions.data(),
      "on several processes: who has which rows; auto, the default of ritz-mpi, takes metis if the "
      "given parts are uneven or cut many entries"},
     [](PencilOptions &options, std::string_view value) {
         options.partition = PencilOptions::Parts(place_among(value, kPartitions));
     }},
    {{"structure", "choice", "auto", kStructures.data(),
      "hermitian solves with the Hermitian parts of A and B, and general with A and B as they are; "
      "auto takes the first if rounding explains their asymmetry"},
     [](PencilOptions &options, std::string_view value) {
         options.structure = PencilOptions::Structure(place_among(value, kStructures));
     }},
};

const Option *find(std::string_view name) {
    for (const Option &option : kOptions)
        if (name == option.description.name) return &option;
    return nullptr;
}

}  // namespace

const ritz_option *pencil_option_at(Index i) {
    return i >= 0 && i < std::ssize(kOptions) ? &kOptions[i].description : nullptr;
}

bool is_pencil_option(std::string_view name) { return find(name) != nullptr; }

void set_pencil_option(PencilOptions &options, std::string_view name, std::string_view value) {
    const Option *option = find(name);
    if (!option && is_among(name, names_in({ritz_option_at})))
        fail(RITZ_BAD_ARGUMENT, "\"", name, "\" is an option of the solver, not of the pencil; ",
             "set it with ritz_set_text");
    if (!option) fail(RITZ_BAD_ARGUMENT, unknown_option(name, names_in({pencil_option_at})));
    const ritz_option &description = option->description;
    if (std::string_view(description.type) == "choice" &&
        !is_among(value, choices_in(description.range)))
        fail(RITZ_BAD_ARGUMENT, unknown_choice(description, value));
    option->set(options, value);
}

}  // namespace ritzpack::sparse
