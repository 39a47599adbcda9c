// ritz: eigenvalues of matrices in files. docs/command-line.md describes it.
#include <csignal>
#include <cstdio>
#include <cstdlib>

#include "handles.hpp"
#include "output_file.hpp"
#include "report.hpp"
#include "solve.hpp"
#include "text.hpp"

namespace cli {
namespace {

void info(const Command &command) {
    const Matrix matrix = read_matrix(command.files[0], command);
    const Description description{
        .file = command.files[0],
        .n = order(matrix),
        .entries = total(ritz_matrix_entries(matrix.get())),
        .is_complex = ritz_matrix_scalar(matrix.get()) == RITZ_COMPLEX128,
        .is_hermitian = ritz_matrix_structure(matrix.get()) == RITZ_HERMITIAN};
    command.json ? print_json(description) : print_table(description);
}

int run(int argc, char **argv) {
    // A closed pipe or a limit on file sizes must not end the program between a draft and its
    // renaming. The write fails instead, and is reported.
    std::signal(SIGPIPE, SIG_IGN);
    std::signal(SIGXFSZ, SIG_IGN);
    const std::optional<Command> command = parse_command(argc, argv);
    int status = EXIT_SUCCESS;
    if (command &&
        (command->verb == Command::Verb::kSolve || command->verb == Command::Verb::kPolynomial))
        status = solve(*command);
    if (command && command->verb == Command::Verb::kCount) status = count(*command);
    if (command && command->verb == Command::Verb::kInfo) info(*command);
    by_leader(flush_output);
    return status;
}

int run_or_complain(int argc, char **argv) {
    try {
        return run(argc, argv);
    } catch (const Refusal &refusal) {
        complain(refusal.what());
    } catch (const std::bad_alloc &) {
        abandon_others("out of memory");
        std::fputs("ritz: out of memory\n", stderr);
    } catch (const std::exception &error) {
        abandon_others(error.what());
        complain(error.what());
    }
    return kRefused;
}

}  // namespace
}  // namespace cli

int main(int argc, char **argv) { return cli::run_on_processes(argc, argv, cli::run_or_complain); }
