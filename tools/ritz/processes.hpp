// All in which ritz and ritz-mpi differ. processes.cpp is one process alone, and tools/ritz-mpi
// takes its place. Every process calls these in the same order, and throws the same Refusals.
#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "ritzpack_sparse.h"

namespace cli {

// Gives the exit status of `program`, which sees the same arguments on all processes.
int run_on_processes(int argc, char **argv, int (*program)(int, char **));

// After an error that only this process knows of. It returns only if there is no other.
void abandon_others(const char *reason);

bool is_alone();
bool leads();  // this is the process that prints, and that writes files

std::int64_t total(std::int64_t own);
std::int64_t total_before(std::int64_t own);  // on the processes with earlier rows

// Only the leader does the work.
void by_leader(const std::function<void()> &work);

// The leader takes each process's text, in the order of their rows.
void pass_to_leader(const std::string &own, const std::function<void(const std::string &)> &take);

// This process's rows
ritz_matrix *read_own_rows(const std::string &path, int layout);

}  // namespace cli
