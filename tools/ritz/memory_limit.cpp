// Ends the program if a library waits for memory that ulimit will never allow.
//
// OpenBLAS reserves 128 MiB of address space for each thread, some of it before main, and tries
// again for ever if it cannot. So under a limit a timer looks at errno now and then, and clears it.
// A thread that has been refused memory anew at most looks is stuck.
#ifdef __linux__
#include <malloc.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <string_view>

#include "command.hpp"

namespace cli {
namespace {

constexpr timeval kBetweenLooks = {0, 5000};  // in processor time
constexpr int kRefusal = 3;  // any other look counts -1, since more calls fail in such a loop
constexpr int kStuck = 20 * kRefusal;

void look(int /* signal */) {
    static thread_local int score = 0;
    score = std::max(0, score + (errno == ENOMEM ? kRefusal : -1));
    if (errno == ENOMEM) errno = 0;
    if (score < kStuck) return;
    constexpr std::string_view kMessage =
        "ritz: out of memory: ulimit leaves too little for the buffers of the BLAS; raise it, or "
        "lower OMP_NUM_THREADS\n";
    [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, kMessage.data(), kMessage.size());
    _exit(kRefused);
}

bool is_limited(int resource) {
    rlimit limit{};
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
}

void watch(int /* argc */, char ** /* argv */, char ** /* environment */) {
    if (!is_limited(RLIMIT_AS) && !is_limited(RLIMIT_DATA)) return;
#ifdef M_ARENA_MAX
    // A thread that is refused an arena of its own asks again at each malloc, and would seem stuck.
    mallopt(M_ARENA_MAX, 1);
#endif
    struct sigaction action {};
    action.sa_handler = look;
    action.sa_flags = SA_RESTART;
    sigaction(SIGPROF, &action, nullptr);
    const itimerval timer = {kBetweenLooks, kBetweenLooks};
    setitimer(ITIMER_PROF, &timer, nullptr);
}

// The loader calls this before it initialises any library.
[[gnu::used, gnu::section(".preinit_array")]] const auto kWatch = watch;

}  // namespace
}  // namespace cli
#endif
