#include "command.hpp"

#include <CLI/CLI.hpp>
#include <charconv>
#include <numeric>
#include <utility>

#include "advice.hpp"
#include "processes.hpp"
#include "ritzpack_sparse.h"

namespace cli {
namespace {

constexpr const char *kAboutFiles =
    "Files are Matrix Market, Harwell-Boeing or Rutherford-Boeing; CalculiX's .sti and .mas,\n"
    "Abaqus's .mtx, Nastran's DMIG or OP4; .mat, .npz, .npy or PETSc's binary; a table, or lines\n"
    "of \"row column value\". FILE:NAME picks one of several matrices. Text may be packed by gzip.";
constexpr const char *kAboutSolving =
    "Exit status: 0 converged, 1 not converged (what did converge is printed), 2 bad usage or\n"
    "input. Ctrl-C stops the search and prints what has converged.\n\n"
    "Examples:\n"
    "  ritz solve stiffness.mtx mass.mtx --nev 20 --vectors modes.mtx\n"
    "  ritz solve stiffness.mtx mass.mtx --interval 1e4,4e4\n"
    "  ritz solve job.sti job.mas --hertz --mass-share 0.9\n"
    "  ritz solve jacobian.rua --box 0,inf,-inf,inf\n"
    "  ritz solve jacobian.rua --which nearest --target -1,2 --plot spectrum.svg";
constexpr const char *kAboutPolynomials =
    "A mode moves as exp(lambda t). Its frequency is |Im lambda| / 2 pi, and its damping ratio is\n"
    "-Re lambda / |lambda|. Real matrices give each mode twice, as a conjugate pair.\n\n"
    "Examples:\n"
    "  ritz polynomial stiffness.mtx damping.mtx mass.mtx --nev 20\n"
    "  ritz polynomial stiffness.mtx damping.mtx mass.mtx --target 0,628 --plot spectrum.svg";
constexpr const char *kAboutSvd =
    "--which is largest, smallest or nearest, and --method golub-kahan, gkd or dense.\n\n"
    "Examples:\n"
    "  ritz svd documents.mtx --nev 20 --vectors v.npy --left-vectors u.npy\n"
    "  ritz svd jacobian.mtx --which smallest --nev 1";

std::size_t edit_distance(const std::string &from, const std::string &to) {
    std::vector<std::size_t> row(to.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const char c : from) {
        std::size_t diagonal = row[0]++;
        for (std::size_t j = 0; j < to.size(); ++j) {
            const std::size_t best =
                std::min({row[j] + 1, row[j + 1] + 1, diagonal + (c != to[j])});
            diagonal = std::exchange(row[j + 1], best);
        }
    }
    return row.back();
}

std::string suggestion(const CLI::App &verb, const std::string &given) {
    std::string nearest = "--help";
    std::size_t least = given.size() / 2;  // anything further off is no slip of the hand
    for (const CLI::Option *option : verb.get_options())
        for (const std::string &name : option->get_lnames())
            if (const std::size_t distance = edit_distance(given, "--" + name); distance < least) {
                least = distance;
                nearest = "--" + name;
            }
    if (nearest != "--help") return "did you mean " + nearest + "?";
    return "see ritz " + verb.get_name() + " --help";
}

void refuse_extras(const CLI::App &verb) {
    const std::vector<std::string> extras = verb.remaining();
    for (const std::string &word : extras)
        if (word.starts_with('-') && word != "--")
            throw Refusal("there is no option " + word + "; " +
                          suggestion(verb, word.substr(0, word.find('='))));
    for (const std::string &word : extras)
        if (word != "--" && verb.get_name() != "polynomial")
            throw Refusal("\"" + word + "\" is one file too many; see ritz " + verb.get_name() +
                          " --help");
}

std::int64_t parse_nev(const std::string &text) {
    std::int64_t nev = 0;
    const char *end = text.data() + text.size();
    if (std::from_chars(text.data(), end, nev).ptr != end || nev < 1)
        throw Refusal("--nev is \"" + text + "\"; it must be a whole number, at least 1");
    return nev;
}

const std::string &checked_path(const char *name, const std::string &text) {
    if (text.empty() || text[0] == '-')
        throw Refusal(std::string(name) + " needs a file, not \"" + text +
                      "\"; write ./ before a name that starts with -, and /dev/stdin for a pipe");
    return text;
}

void add_file(CLI::App &verb, const char *name, std::string &path, const char *help) {
    const auto keep = [name, &path](const std::string &text) { path = checked_path(name, text); };
    verb.add_option_function<std::string>(name, keep, help)->type_name("FILE");
}

CLI::Option *add_matrix(CLI::App &verb, const char *name, Command &command, const char *help) {
    const auto keep = [name, &command](const std::string &text) {
        command.files.push_back(checked_path(name, text));
    };
    return verb.add_option_function<std::string>(name, keep, help)->type_name("FILE");
}

void add_shared(CLI::App &verb, Command &command) {
    verb.allow_extras();
    verb.option_defaults()->take_last();
    verb.add_flag("--json", command.json, "print one JSON object, and nothing else");
    verb.add_flag_callback(
        "--symmetric", [&] { command.layout |= RITZ_TRIANGLE; },
        "bare triplets are one triangle of a Hermitian or symmetric matrix");
    verb.add_flag_callback(
        "--from-zero", [&] { command.layout &= ~RITZ_FROM_ONE; },
        "bare triplets count rows and columns from 0");
    verb.add_flag_callback(
        "--triplets", [&] { command.layout |= RITZ_TRIPLETS; }, "bare numbers list entries");
    verb.add_flag_callback(
        "--table", [&] { command.layout |= RITZ_TABLE; }, "bare numbers are the whole matrix");
}

// Breaks a text after blanks and bars, to fit beside the names in the help.
std::string wrapped(std::string text) {
    constexpr std::size_t kWidth = 68;
    for (std::size_t start = 0; text.size() - start > kWidth;) {
        const std::size_t gap = text.find_last_of(" |", start + kWidth - 1);
        if (gap == std::string::npos || gap < start) break;
        text.replace(gap, 1, text[gap] == '|' ? "|\n" : "\n");
        start = text.find('\n', gap) + 1;
    }
    return text;
}

bool is_among(const ritz_option &option, std::initializer_list<std::string_view> names) {
    return std::find(names.begin(), names.end(), option.name) != names.end();
}

std::string describe(const ritz_option &option) {
    const std::string help = reworded(option.help, {});
    std::string values = reworded(option.range, {});
    if (*option.initial) values.append("; default ").append(option.initial);
    return wrapped(help).append("\n").append(wrapped(values));
}

void add_library_option(CLI::App &solve, const ritz_option &option, const char *group,
                        std::vector<Setting> &settings) {
    const std::string name = option.name;
    const bool has_host = std::string_view(option.range).ends_with("|host");
    const auto keep = [name, has_host, &settings](const std::string &value) {
        if (has_host && value == "host")
            throw Refusal("--" + name + " host is for a program that answers the solver itself; " +
                          "see ritz solve --help");
        settings.push_back({name, value});
    };
    if (name == "matrix-free") {
        solve
            .add_flag_callback(
                "--" + name, [keep] { keep("on"); }, option.help)
            ->group(group);
        return;
    }
    solve.add_option_function<std::string>("--" + name, keep, describe(option))
        ->type_name(std::string(option.type) == "complex" ? "X[,Y]" : option.type)
        ->group(group);
}

void add_verbose(CLI::App &verb, Command &command) {
    verb.add_flag("--verbose", command.verbose, "say on standard error why the method was chosen");
}

void add_hertz(CLI::App &verb, Command &command) {
    verb.add_flag("--hertz", command.hertz,
                  "targets, intervals and regions are frequencies, and so are the results");
}

void add_participation(CLI::App &solve, Command &command) {
    const auto keep = [&command](const std::string &text) {
        command.participation = text.empty() ? "" : checked_path("--participation", text);
    };
    solve
        .add_option_function<std::string>(
            "--participation", keep,
            "give each mode's effective mass in the directions that are FILE's\ncolumns; without "
            "FILE, in those that the rows' labels name")
        ->expected(0, 1)
        ->type_name("[FILE]");
    add_file(solve, "--coordinates", command.coordinates,
             "the same for translations and rotations, from lines of\n\"node x y z\", or of \"x y "
             "z\" if the rows have no labels");
}

void add_pencil(CLI::App &verb, Command &command) {
    add_matrix(verb, "A", command, "the matrix")->required();
    add_matrix(verb, "B", command, "the second matrix; without it, the identity");
    add_verbose(verb, command);
}

void add_coefficients(CLI::App &verb, Command &command) {
    add_matrix(verb, "A0", command, "the constant coefficient, such as the stiffness")->required();
    add_matrix(verb, "A1", command, "that of lambda, such as the damping")->required();
    add_matrix(verb, "A2", command, "that of lambda^2, such as the mass; more may follow");
    add_verbose(verb, command);
}

void add_count_options(CLI::App &count, Command &command) {
    for (std::int64_t i = 0; const ritz_option *option = ritz_option_at(i); ++i)
        if (is_among(*option, {"interval", "disc", "box", "method", "seed"}))
            add_library_option(count, *option, "The solver", command.solver_options);
    for (std::int64_t i = 0; const ritz_option *option = ritz_pencil_option_at(i); ++i)
        if (is_among(*option, {"matrix-free", "out-of-core", "elements", "nullspace", "pivoting"}))
            add_library_option(count, *option, "The matrices", command.pencil_options);
}

bool suits_polynomial(const ritz_option &option) {
    return is_among(option,
                    {"which",        "target",    "method",         "tol",      "completeness",
                     "form",         "transform", "shift",          "block",    "basis",
                     "products",     "max-steps", "restart-shifts", "seed",     "agreement",
                     "absolute-tol", "estimates", "matrix-free",    "pivoting", "out-of-core",
                     "start",        "partition", "disc",           "box",      "memory"});
}

bool suits_svd(const ritz_option &option) {
    return is_among(
        option, {"which", "target", "method", "tol", "completeness", "form", "transform", "shift",
                 "basis", "memory", "max-steps", "seed", "agreement", "absolute-tol", "matrix-free",
                 "pivoting", "out-of-core", "start", "preconditioner"});
}

bool suits_pencil(const ritz_option &) { return true; }

void add_solve_options(CLI::App &solve, Command &command, bool (*suits)(const ritz_option &)) {
    solve
        .add_option_function<std::string>(
            "--nev", [&](const std::string &text) { command.nev = parse_nev(text); },
            "how many values; default 6, or n if that is less; not with --interval, --disc or "
            "--box")
        ->type_name("integer");
    add_file(solve, "--vectors", command.vectors,
             "write the vectors: as .csv or .npy, or else as a Matrix Market array");
    add_file(solve, "--left-vectors", command.left_vectors, "the same for the left vectors");
    add_file(solve, "--plot", command.plot, "draw the values and the convergence as SVG");
    for (std::int64_t i = 0; const ritz_option *option = ritz_option_at(i); ++i) {
        // The first is the verb count, and the pencil sets the others.
        if (is_among(*option, {"count-only", "factor-cost", "product-cost", "block-gain",
                               "reports-inertia", "first-row", "first-left-row", "degree"}) ||
            !suits(*option))
            continue;
        const bool is_listed = !is_alone() || !is_among(*option, {"agreement"});
        add_library_option(solve, *option, is_listed ? "The solver" : "", command.solver_options);
    }
    for (std::int64_t i = 0; const ritz_option *option = ritz_pencil_option_at(i); ++i)
        if (suits(*option))
            add_library_option(solve, *option, "The matrices", command.pencil_options);
}

}  // namespace

std::vector<double> numbers_in(const std::string &text) {
    std::vector<double> numbers;
    if (text.empty() || text == "none" || text == "auto") return numbers;
    for (std::size_t at = 0; numbers.empty() || at > 0; at = text.find(',', at) + 1)
        numbers.push_back(std::strtod(text.c_str() + at, nullptr));
    return numbers;
}

std::optional<Command> parse_command(int argc, char **argv) {
    Command command;
    command.layout = RITZ_FROM_ONE;
    CLI::App app("Some eigenvalues and eigenvectors of A x = lambda B x, from matrix files.",
                 "ritz");
    app.set_version_flag("--version", std::string("ritz ") + ritz_version(), "print the version");
    app.set_help_flag("-h,--help", "print this help");
    app.require_subcommand(1)->footer(kAboutFiles);

    CLI::App &solve = *app.add_subcommand("solve", "find eigenvalues and eigenvectors");
    solve.footer(std::string(kAboutFiles) + "\n\n" + kAboutSolving);
    add_shared(solve, command);
    add_pencil(solve, command);
    add_hertz(solve, command);
    add_participation(solve, command);
    add_solve_options(solve, command, suits_pencil);
    CLI::App &polynomial = *app.add_subcommand(
        "polynomial", "the same for (A0 + lambda A1 + lambda^2 A2 + ...) x = 0, such as K C M");
    polynomial.footer(std::string(kAboutFiles) + "\n\n" + kAboutPolynomials);
    add_shared(polynomial, command);
    add_coefficients(polynomial, command);
    add_hertz(polynomial, command);
    add_solve_options(polynomial, command, suits_polynomial);
    CLI::App &svd = *app.add_subcommand("svd", "find singular values and vectors");
    svd.footer(std::string(kAboutFiles) + "\n\n" + kAboutSvd);
    add_shared(svd, command);
    add_matrix(svd, "A", command, "the matrix, of any shape")->required();
    add_verbose(svd, command);
    add_solve_options(svd, command, suits_svd);
    CLI::App &count = *app.add_subcommand("count",
                                          "count the eigenvalues in an interval or a region; with "
                                          "--matrix-free, estimate those in an interval");
    add_shared(count, command);
    add_pencil(count, command);
    add_hertz(count, command);
    add_count_options(count, command);
    CLI::App &info = *app.add_subcommand("info", "read a matrix and describe it");
    add_shared(info, command);
    add_matrix(info, "A", command, "the matrix")->required();

    const auto verb = [&]() -> CLI::App & {
        return solve ? solve : polynomial ? polynomial : svd ? svd : count ? count : info;
    };
    try {
        app.parse(argc, argv);
    } catch (const CLI::Success &request) {
        app.exit(request);
        return {};
    } catch (const CLI::ParseError &error) {
        if (!verb())
            throw Refusal(
                "expected \"ritz solve A [B]\", \"ritz polynomial K C M\", \"ritz svd A\", \"ritz "
                "count A [B]\" "
                "or \"ritz info A\"; see ritz --help");
        refuse_extras(verb());
        throw Refusal(error.what() + ("; see ritz " + verb().get_name()) + " --help");
    }
    refuse_extras(verb());
    for (const std::string &word : polynomial.remaining())
        if (word != "--") command.files.push_back(checked_path("a coefficient", word));
    if (polynomial) command.verb = Command::Verb::kPolynomial;
    if (svd) command.verb = Command::Verb::kSvd;
    if (svd) command.layout |= RITZ_RECTANGULAR;
    if (!command.participation && !(command.coordinates + command.option("mass-share")).empty() &&
        command.option("mass-share") != "none")
        command.participation = "";
    if (count) command.verb = Command::Verb::kCount;
    if (count &&
        (command.option("interval") + command.option("disc") + command.option("box")).empty())
        throw Refusal("--interval is required, or --disc or --box; see ritz count --help");
    if (info) command.verb = Command::Verb::kInfo;
    return command;
}

}  // namespace cli
