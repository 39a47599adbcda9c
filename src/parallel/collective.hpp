// Collective operations, all built on the one job that hosts offer for them: the sum.
// Whatever is not a sum of the solver's travels as whole numbers, which no order of adding rounds.
#pragma once

#include <optional>
#include <string>

#include "dense/digest.hpp"
#include "machine/channel.hpp"
#include "machine/task.hpp"

namespace ritzpack {

class Collective {
public:
    explicit Collective(Channel &channel) : channel_(channel) {}

    Index processes() const { return processes_; }  // 0 until the first sum

    // Every sum also tells whether a process has a fault, and whether all have the same `history`.
    // If either is amiss, it throws the same Failure on all of them.
    Task<> sum(double *entries, Index count);
    Task<> barrier() { return sum(nullptr, 0); }

    // For each digest, whether it is the same on all processes.
    Task<List<int>> compare(const List<Digest> &digests);

    // Gives all processes the bytes of the one that `speaks`.
    Task<> broadcast(void *data, Index bytes, bool speaks);

    // The first in order of the texts that processes put forward, and how many put that one.
    struct Vote {
        std::string text;
        Index voices = 0;
    };
    Task<Vote> least(std::optional<std::string> text);

    // Pauses for the host to answer the channel's request.
    Task<> ask_host();

    Digest history;       // of what must be the same on all processes
    std::string speaker;  // how a message names this process

private:
    Task<> exchange(List<double> &numbers);
    Task<> end_by_first_fault();
    void put_forward(List<double> &numbers, const Digest &digest) const;
    bool is_common(const double *sums, const Digest &digest) const;

    Channel &channel_;
    Index processes_ = 0;
    Index sound_requests_ = 0;  // those before this process's fault
};

}  // namespace ritzpack
