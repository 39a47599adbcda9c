// How work is shared among threads. The shares depend on the number of threads that the host has
// set. Who does them may depend on the clock, since that changes no bit of the result.
#pragma once

#include <omp.h>

#include <algorithm>
#include <cstdint>

#include "platform/system.hpp"

namespace ritzpack {

inline int threads_at_hand() { return omp_in_parallel() != 0 ? 1 : omp_get_max_threads(); }

// While it lives, the calling thread starts no team that is larger.
class ThreadLimit {
public:
    explicit ThreadLimit(int most) : before_(omp_get_max_threads()), lowers_(most < before_) {
        if (lowers_) omp_set_num_threads(most);
    }
    ThreadLimit(const ThreadLimit &) = delete;
    ThreadLimit &operator=(const ThreadLimit &) = delete;
    ~ThreadLimit() {
        if (lowers_) omp_set_num_threads(before_);
    }

private:
    int before_;
    bool lowers_;
};

// OpenBLAS wakes its threads for some routines at any size, which costs more than a small call.
struct OneThread : ThreadLimit {
    explicit OneThread(bool wanted) : ThreadLimit(wanted ? 1 : omp_get_max_threads()) {}
};

// A team waits for its last member. If another program holds that one's core, each wait takes a
// time slice, which is a hundred times a short kernel. This keeps account of the time that teams
// have saved, and rests them while they lose.
class TeamAccount {
public:
    bool is_resting(double now) const { return now < rests_until_; }

    // A team has taken from `start` to `end` for so many seconds of work. A single delay, however
    // long, may be a thread's waking or a virtual machine's pause. Rests grow while delays recur.
    void record(double start, double end, double work) {
        constexpr double kSlice = 0.004, kMostDebt = 2.5 * kSlice, kMostCredit = 5 * kSlice;
        constexpr double kShortestRest = 0.02, kGrowth = 4, kLongestRest = 1;
        constexpr double kAlone = 1.5;  // one thread has less cache, and leaves the others' cold
        const double gain = std::max(kAlone * work - (end - start), -kSlice);
        balance_ = std::min(balance_ + gain, kMostCredit);
        if (balance_ == kMostCredit) rest_ = 0;
        if (balance_ > -kMostDebt) return;
        rest_ = std::clamp(kGrowth * rest_, kShortestRest, kLongestRest);
        rests_until_ = end + rest_;
        balance_ = 0;
    }

private:
    double balance_ = 0;
    double rest_ = 0;  // the last one's length
    double rests_until_ = 0;
};

inline thread_local TeamAccount team_account;

// Calls body(share) for each share from 0, side by side if that pays. It must not throw.
template <class Body>
void for_each_share(std::int64_t shares, Body body) {
    if (shares == 1) return body(std::int64_t(0));
    const double start = platform::seconds();
    const int threads = int(std::min<std::int64_t>(shares, threads_at_hand()));
    if (threads <= 1 || team_account.is_resting(start)) {
        const OneThread alone(true);  // as each member of a team is
        for (std::int64_t share = 0; share < shares; ++share) body(share);
        return;
    }
    double work = 0;
    // The team is always whole, since a smaller one would end threads that the next must start.
#pragma omp parallel for schedule(static, 1) reduction(+ : work)
    for (std::int64_t share = 0; share < shares; ++share) {
        const double before = platform::seconds_of_thread();
        body(share);
        work += platform::seconds_of_thread() - before;
    }
    team_account.record(start, platform::seconds(), work);
}

}  // namespace ritzpack
