// ritz-mpi: the ritz command on all the processes that mpirun has started.
#include "../ritz/processes.hpp"

#include <mpi.h>
#include <omp.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <thread>

#include "../ritz/command.hpp"
#include "../ritz/text.hpp"
#include "ritzpack_mpi.h"

namespace cli {
namespace {

constexpr std::size_t kLongestMessage = 1 << 26;  // bytes

int rank = 0, size = 1;

// The processes of a machine divide its cores, unless the user has said how many threads they get.
void share_cores() {
    MPI_Comm machine = MPI_COMM_NULL;
    int neighbours = 1;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &neighbours);
    MPI_Comm_free(&machine);
    const int share = int(std::thread::hardware_concurrency()) / neighbours;
    if (!std::getenv("OMP_NUM_THREADS"))
        omp_set_num_threads(std::clamp(share, 1, omp_get_max_threads()));
}

std::string text_of(int speaker, std::string own) {
    int length = int(own.size());
    MPI_Bcast(&length, 1, MPI_INT, speaker, MPI_COMM_WORLD);
    own.resize(std::size_t(length));
    MPI_Bcast(own.data(), length, MPI_CHAR, speaker, MPI_COMM_WORLD);
    return own;
}

bool arguments_agree(int argc, char **argv) {
    std::string own;
    for (int i = 1; i < argc; ++i) own.append(i > 1 ? " " : "").append(argv[i]);
    const std::string first = text_of(0, own);
    int odd = own == first ? size : rank;
    MPI_Allreduce(MPI_IN_PLACE, &odd, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
    if (odd == size) return true;
    complain("the arguments are \"" + first + "\" on process 0, but \"" + text_of(odd, own) +
             "\" on process " + std::to_string(odd) + "; give all processes the same");
    return false;
}

// The leader asks for each text, so that they do not all arrive at once. An empty piece ends one.
void send_when_asked(const std::string &text) {
    MPI_Recv(nullptr, 0, MPI_CHAR, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    for (std::size_t sent = 0, length = 1; length > 0; sent += length) {
        length = std::min(kLongestMessage, text.size() - sent);
        MPI_Send(text.data() + sent, int(length), MPI_CHAR, 0, 0, MPI_COMM_WORLD);
    }
}

std::string next_piece(int sender) {
    MPI_Status status;
    int length = 0;
    MPI_Probe(sender, 0, MPI_COMM_WORLD, &status);
    MPI_Get_count(&status, MPI_CHAR, &length);
    std::string piece(std::size_t(length), ' ');
    MPI_Recv(piece.data(), length, MPI_CHAR, sender, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    return piece;
}

// The first refusal of the leader's, kept until the others can hear of it
class Setback {
public:
    void attempt(const std::function<void()> &work) try {
        if (reason_.empty()) work();
    } catch (const Refusal &refusal) {
        reason_ = refusal.what();
    }

    void share() const {
        if (const std::string reason = text_of(0, reason_); !reason.empty()) throw Refusal(reason);
    }

private:
    std::string reason_;
};

}  // namespace

int run_on_processes(int argc, char **argv, int (*program)(int, char **)) {
    int level = 0;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &level);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    share_cores();
    if (!leads() && !std::freopen("/dev/null", "w", stdout))
        abandon_others("there is no /dev/null");
    const int status = arguments_agree(argc, argv) ? program(argc, argv) : kRefused;
    std::fflush(stdout);
    MPI_Finalize();
    return status;
}

void abandon_others(const char *reason) {
    if (is_alone()) return;
    std::fprintf(stderr, "ritz: %s (on process %d)\n", reason, rank);
    MPI_Abort(MPI_COMM_WORLD, kRefused);
}

bool is_alone() { return size == 1; }
bool leads() { return rank == 0; }

std::int64_t total(std::int64_t own) {
    MPI_Allreduce(MPI_IN_PLACE, &own, 1, MPI_INT64_T, MPI_SUM, MPI_COMM_WORLD);
    return own;
}

std::int64_t total_before(std::int64_t own) {
    std::int64_t through = own;
    MPI_Scan(MPI_IN_PLACE, &through, 1, MPI_INT64_T, MPI_SUM, MPI_COMM_WORLD);
    return through - own;
}

void by_leader(const std::function<void()> &work) {
    Setback setback;
    if (leads()) setback.attempt(work);
    setback.share();
}

void pass_to_leader(const std::string &own, const std::function<void(const std::string &)> &take) {
    Setback setback;
    leads() ? setback.attempt([&] { take(own); }) : send_when_asked(own);
    for (int sender = 1; leads() && sender < size; ++sender) {
        MPI_Send(nullptr, 0, MPI_CHAR, sender, 0, MPI_COMM_WORLD);
        for (std::string piece; !(piece = next_piece(sender)).empty();)
            setback.attempt([&] { take(piece); });
    }
    setback.share();
}

ritz_matrix *read_own_rows(const std::string &path, int layout) {
    return ritz_mpi_matrix_read(MPI_Comm_c2f(MPI_COMM_WORLD), path.c_str(), layout);
}

}  // namespace cli
