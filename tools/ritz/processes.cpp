#include "processes.hpp"

namespace cli {

int run_on_processes(int argc, char **argv, int (*program)(int, char **)) {
    return program(argc, argv);
}

void abandon_others(const char *) {}

bool is_alone() { return true; }
bool leads() { return true; }

std::int64_t total(std::int64_t own) { return own; }
std::int64_t total_before(std::int64_t) { return 0; }

void by_leader(const std::function<void()> &work) { work(); }

void pass_to_leader(const std::string &own, const std::function<void(const std::string &)> &take) {
    take(own);
}

ritz_matrix *read_own_rows(const std::string &path, int layout) {
    return ritz_matrix_read(path.c_str(), layout);
}

}  // namespace cli
