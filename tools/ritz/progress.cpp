#include "progress.hpp"

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cinttypes>
#include <cstdio>
#include <cstdlib>

#include "processes.hpp"
#include "text.hpp"

namespace cli {
namespace {

constexpr double kRedrawSeconds = 0.1;  // the eye follows no more, and a slow terminal costs time
constexpr std::int64_t kCells = 20;

std::string describe_step(const ritz_request &request, std::int64_t nev) {
    std::string text = formatted("step %" PRId64, request.step);
    if (request.residuals && request.converged < std::min(nev, request.estimates))
        text += formatted(", residual %.0e", request.residuals[request.converged]);
    return text;
}

}  // namespace

ProgressBar::ProgressBar() {
    const char *terminal = std::getenv("TERM");
    if (!leads() || !isatty(STDERR_FILENO) || (terminal && std::string(terminal) == "dumb")) return;
    winsize window{};
    ioctl(STDERR_FILENO, TIOCGWINSZ, &window);
    width_ = window.ws_col > 1 ? window.ws_col : 80;
}

// A line that wrapped could not be drawn over.
void ProgressBar::announce(const std::string &activity) const {
    if (is_shown())
        std::fprintf(stderr, "\r%s\033[K", printable(activity.substr(0, width_ - 1)).c_str());
}

void ProgressBar::follow(const ritz_request &request, std::int64_t nev) {
    if (!is_shown()) return;
    if (request.job == RITZ_PROGRESS) {
        converged_ = std::clamp<std::int64_t>(request.converged, 0, nev);
        detail_ = describe_step(request, nev);
    }
    const bool is_factoring = request.job == RITZ_FACTOR;
    if (!is_factoring && seconds_since(drawn_) < kRedrawSeconds) return;
    drawn_ = Clock::now();
    std::string bar(kCells, '.');
    std::fill_n(bar.begin(), kCells * converged_ / nev, '#');
    const std::string doing =
        is_factoring ? formatted("factoring at %.4g", request.shift[0]) : detail_;
    announce(formatted("[%s] %" PRId64 "/%" PRId64 "  %.0f s  %s", bar.c_str(), converged_, nev,
                       seconds_since(start_), doing.c_str()));
}

}  // namespace cli
