// From matrices to their eigenpairs in one call.
#include <cctype>

#include "api/option_text.hpp"
#include "sparse/host/pencil.hpp"

using namespace ritzpack;
using namespace ritzpack::sparse;

namespace {

// Blanks separate the words, except between double quotes.
std::vector<std::string> split(std::string_view text) {
    std::vector<std::string> words(1);
    bool quoted = false;
    for (const char letter : text) {
        if (letter == '"')
            quoted = !quoted;
        else if (quoted || !std::isspace(static_cast<unsigned char>(letter)))
            words.back() += letter;
        else
            words.emplace_back();
    }
    if (quoted) fail(RITZ_BAD_ARGUMENT, "the options open a quotation and do not close it");
    std::erase(words, "");
    return words;
}

using Settings = std::vector<std::pair<std::string, std::string>>;

Settings parse(std::string_view options) {
    const option_text::Words names = option_text::names_in({ritz_option_at, pencil_option_at});
    Settings settings;
    for (const std::string &word : split(options)) {
        const std::size_t equals = word.find('=');
        if (equals == std::string::npos)
            fail(RITZ_BAD_ARGUMENT, "the options hold \"", word,
                 "\"; write each as name=value, without blanks around the sign");
        if (word == "constraint=reduction")
            fail(RITZ_BAD_ARGUMENT, "ritz_sparse_solve keeps no pencil to bring reduced vectors ",
                 "back to full size; use constraint=nullspace, or else ritz_pencil_solver and ",
                 "ritz_pencil_scatter");
        if (word.starts_with("partition=") && word != "partition=given")
            fail(RITZ_BAD_ARGUMENT, "ritz_sparse_solve keeps no pencil to bring vectors back to ",
                 "the given rows; use ritz_pencil_solver and ritz_pencil_scatter for ", word);
        const std::string name = word.substr(0, equals);
        if (!option_text::is_among(name, names))
            fail(RITZ_BAD_ARGUMENT, option_text::unknown_option(name, names));
        settings.emplace_back(name, word.substr(equals + 1));
    }
    return settings;
}

bool asks_for_pase(const Settings &settings) {
    bool asks = false;
    for (const auto &[name, value] : settings)
        if (name == "method") asks = value == "pase";
    return asks;
}

// It destroys the pencil.
ritz_solver *solve_once(ritz_pencil *pencil, int64_t nev, const char *options) {
    Settings settings;
    if (pencil) pencil->attempt([&] { settings = parse(options ? options : ""); });
    if (asks_for_pase(settings))
        ritz_pencil_set_text(pencil, "preconditioner", "multigrid");  // which brings the levels
    for (const auto &[name, value] : settings)
        if (is_pencil_option(name)) ritz_pencil_set_text(pencil, name.c_str(), value.c_str());
    ritz_solver *solver = ritz_pencil_solver(pencil, nev);
    for (const auto &[name, value] : settings)
        if (!is_pencil_option(name)) ritz_set_text(solver, name.c_str(), value.c_str());

    while (const ritz_request *request = ritz_next(solver))
        ritz_pencil_answer(pencil, solver, request);
    ritz_pencil_destroy(pencil);
    return solver;
}

}  // namespace

ritz_solver *ritz_sparse_solve(const ritz_matrix *a, const ritz_matrix *b, int64_t nev,
                               const char *options) {
    return solve_once(ritz_pencil_create(a, b), nev, options);
}

ritz_solver *ritz_sparse_solve_polynomial(int degree, ritz_matrix *const *coefficients, int64_t nev,
                                          const char *options) {
    return solve_once(ritz_pencil_create_polynomial(degree, coefficients), nev, options);
}

ritz_solver *ritz_sparse_svd(const ritz_matrix *a, int64_t nev, const char *options) {
    return solve_once(ritz_pencil_create_svd(a), nev, options);
}
