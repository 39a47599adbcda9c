// One line on standard error that says how far the work is. It shows only on a terminal.
#pragma once

#include <chrono>
#include <string>

#include "ritzpack.h"

namespace cli {

using Clock = std::chrono::steady_clock;

inline double seconds_since(Clock::time_point start) {
    return std::chrono::duration<double>(Clock::now() - start).count();
}

class ProgressBar {
public:
    ProgressBar();
    ProgressBar(const ProgressBar &) = delete;
    ProgressBar &operator=(const ProgressBar &) = delete;
    ~ProgressBar() { clear(); }

    bool is_shown() const { return width_ > 0; }

    void announce(const std::string &activity) const;
    void follow(const ritz_request &request, std::int64_t nev);
    void clear() const { announce(""); }

private:
    std::size_t width_ = 0;
    Clock::time_point start_ = Clock::now(), drawn_;
    std::int64_t converged_ = 0;
    std::string detail_;
};

}  // namespace cli
