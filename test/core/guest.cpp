// The host's process stays the host's: its traps, forks, stacks, threads and limits on memory.
#include <omp.h>
#include <pthread.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cfenv>
#include <filesystem>

#include "core/cube.hpp"
#include "platform/memory.hpp"
#include "platform/threads.hpp"
#include "support/test.hpp"

using namespace test;

namespace {

const Cube kCube{30};  // large enough for threads

Solver threaded_solve() { return kCube.solve(10, "tol=1e-6 product-cost=5"); }

bool is_right(const Solver &solver) {
    return ritz_completeness(solver.get()) == RITZ_CHECKED &&
           set_error(values_of(solver), kCube.values(), 10, {"smallest"}) < 1e-9;
}

// The dense method has LAPACK use its threads and its largest kernels.
bool solves_densely() {
    const Cube cube{7};
    const Solver solver = cube.solve(4, "method=dense");
    return set_error(values_of(solver), cube.values(), 4, {"smallest"}) < 1e-12;
}

struct TwoThreads {
    int before = omp_get_max_threads();
    TwoThreads() { omp_set_num_threads(2); }
    TwoThreads(const TwoThreads &) = delete;
    TwoThreads &operator=(const TwoThreads &) = delete;
    ~TwoThreads() { omp_set_num_threads(before); }
};

}  // namespace

TEST(a_forked_child_can_solve) {
    constexpr int kPatience = 300;
    const TwoThreads threads;
    CHECK(is_right(threaded_solve()));
    const pid_t child = fork();
    if (child == 0) {
        alarm(kPatience);
        _exit(is_right(threaded_solve()) && solves_densely() ? 0 : 1);
    }
    int status = 1;
    CHECK(waitpid(child, &status, 0) == child && status == 0);
}

TEST(fewer_threads_than_asked_for_will_do) {
    const TwoThreads threads;
    const int levels = omp_get_max_active_levels();
    omp_set_max_active_levels(0);
    CHECK(solves_densely() && omp_get_max_threads() == 2);
    omp_set_max_active_levels(levels);

    omp_set_dynamic(1);
    CHECK(solves_densely() && omp_get_dynamic());
    omp_set_dynamic(0);
}

TEST(a_stack_of_128_kib_will_do) {
#ifdef __GLIBC__
    pthread_attr_t small;
    pthread_attr_init(&small);
    pthread_attr_setstacksize(&small, 128 << 10);
    pthread_t thread{};
    bool right = false;
    const auto body = [](void *result) -> void * {
        *static_cast<bool *>(result) =
            solves_densely() && ritz_status(kCube.solve(0, "").get()) < 0;
        return nullptr;
    };
    CHECK(pthread_create(&thread, &small, body, &right) == 0 && pthread_join(thread, nullptr) == 0);
    CHECK(right);
    pthread_attr_destroy(&small);
#else
    skip("only glibc lets the library change stacks");
#endif
}

TEST(traps_never_fire_and_stay_enabled) {
#ifdef __GLIBC__
    constexpr int kTraps = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW;
    const TwoThreads threads;
    int trapping = 0;
#pragma omp parallel
    {
        std::feclearexcept(FE_ALL_EXCEPT);
        feenableexcept(kTraps);
    }
    feenableexcept(kTraps);  // LLVM's OpenMP has undone that
    if (fegetexcept() != kTraps) return skip("this processor has no traps");
    const Solver solver = threaded_solve();
#pragma omp parallel reduction(+ : trapping)
    trapping += fedisableexcept(kTraps) == kTraps;
    fedisableexcept(kTraps);
    CHECK(is_right(solver) && trapping == 2);
#else
    skip("only glibc can enable traps");
#endif
}

TEST(a_team_that_rests_gives_the_same_bits) {
    const TwoThreads threads;
    const Numbers together = values_of(threaded_solve());
    const Solver solver = kCube.start(10, "tol=1e-6 product-cost=5");
    while (!ritzpack::team_account.is_resting(1e29)) ritzpack::team_account.record(0, 1e30, 0);
    while (const ritz_request *request = ritz_next(solver.get())) kCube.answer(*request);
    ritzpack::team_account = {};
    CHECK(values_of(solver) == together);
}

TEST(a_team_rests_only_while_it_loses_time) {
    ritzpack::TeamAccount account;
    double now = 0;
    const auto run = [&](double seconds, double work) {
        account.record(now, now + seconds, work);
        return account.is_resting(now += seconds);
    };
    for (int kernel = 0; kernel < 1000; ++kernel) CHECK(!run(1e-4, 2e-4));
    CHECK(!run(0.5, 2e-4));  // one delay is borne

    int delays = 1;
    while (delays < 100 && !run(0.004, 2e-4)) ++delays;
    CHECK(delays < 20 && !account.is_resting(now + 0.05));
    for (int rests = 0; rests < 5;) rests += run(0.004, 2e-4), now += 2;
    CHECK(account.is_resting(now - 1.5) && !account.is_resting(now));
}

TEST(the_least_limit_of_the_own_control_group_and_its_ancestors_counts) {
    const std::string root = std::filesystem::absolute("control-groups");
    const auto write = [&](const std::string &path, const char *text) {
        std::filesystem::create_directories(std::filesystem::path(root + path).parent_path());
        std::ofstream(root + path) << text;
    };
    const auto limit = [&] { return ritzpack::memory_of_control_group(root); };
    CHECK(std::isinf(limit()));

    write("/proc/self/cgroup", "0::/slurm/job_7/step_0\n");
    write("/proc/self/mountinfo",
          "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n"
          "30 22 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw\n");
    write("/sys/fs/cgroup/slurm/job_8/memory.max", "1000\n");
    write("/sys/fs/cgroup/slurm/job_7/step_0/memory.max", "max\n");
    CHECK(std::isinf(limit()));
    write("/sys/fs/cgroup/slurm/job_7/memory.max", "4000000\n");
    write("/sys/fs/cgroup/slurm/memory.max", "9000000\n");
    CHECK(limit() == 4e6);

    // Version 1, in a container that has mounted only its own part
    write("/proc/self/cgroup", "5:cpu,cpuacct:/other\n4:memory:/docker/ab/inner\n");
    write("/proc/self/mountinfo",
          "31 22 0:27 /docker/ab /cg/memory ro - cgroup cgroup rw,memory\n");
    write("/cg/memory/memory.limit_in_bytes", "9223372036854771712\n");
    write("/cg/memory/inner/memory.limit_in_bytes", "2000000\n");
    CHECK(limit() == 2e6);
    std::filesystem::remove_all(root);
}
