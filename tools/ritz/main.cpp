// ritz: eigenvalues of matrices in files. docs/command-line.md describes it.
#include <csignal>
#include <cstdio>
#include <cstdlib>

#include "info.hpp"
#include "output_file.hpp"
#include "processes.hpp"
#include "solve.hpp"
#include "text.hpp"

namespace cli {
namespace {

int run(int argc, char **argv) {
    // A closed pipe or a limit on file sizes must not end the program between a draft and its
    // renaming. The write fails instead, and is reported.
    std::signal(SIGPIPE, SIG_IGN);
    std::signal(SIGXFSZ, SIG_IGN);
    const std::optional<Command> command = parse_command(argc, argv);
    int status = EXIT_SUCCESS;
    if (command && command->verb == Command::Verb::kInfo)
        info(*command);
    else if (command)
        status = command->verb == Command::Verb::kCount ? count(*command) : solve(*command);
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
