#include "interrupt.hpp"

#include <atomic>
#include <csignal>
#include <cstdint>
#include <ctime>

namespace cli {
namespace {

// Tools such as timeout signal both the process and its group, and that is still one request.
constexpr std::int64_t kEchoMilliseconds = 250;
constexpr std::int64_t kNever = -1;

std::atomic<std::int64_t> first_signal{kNever};

void on_signal(int number) {
    timespec clock{};
    clock_gettime(CLOCK_MONOTONIC, &clock);
    const std::int64_t now = std::int64_t(clock.tv_sec) * 1000 + clock.tv_nsec / 1000000;
    std::int64_t first = kNever;
    if (first_signal.compare_exchange_strong(first, now) || now - first < kEchoMilliseconds) return;
    std::signal(number, SIG_DFL);
    std::raise(number);
}

}  // namespace

void catch_interrupts() {
    struct sigaction action {};
    action.sa_handler = on_signal;
    action.sa_flags = SA_RESTART;
    for (const int number : {SIGINT, SIGTERM}) sigaction(number, &action, nullptr);
}

bool is_interrupted() { return first_signal != kNever; }

}  // namespace cli
