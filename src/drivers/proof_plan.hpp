// Where to count or to search next, until the inertia accounts for every wanted eigenvalue.
#pragma once

#include "certify/inertia_counts.hpp"

namespace ritzpack {

struct Move {
    enum Kind { kFinish, kCount, kSearch, kGiveUp } kind = kFinish;
    double shift = 0;
    Deficit gap = {};  // that holds the shift
};

class ProofPlan {
public:
    // Beyond the horizon there are no finite eigenvalues.
    ProofPlan(const Settings &settings, const List<Pair> &locked, Index dimension,
              const Resolution &resolution, double horizon);

    const InertiaCounts &counts() const { return counts_; }

    void record(double shift, Index count);
    void record_singular(const Move &move);
    void record_search(bool productive) { unproductive_ = productive ? 0 : unproductive_ + 1; }

    // Nothing below this negative number is an eigenvalue of interest, whatever the counts say.
    void ignore_below(double limit);

    Move next_move(Edge edge);

private:
    bool forget_doubtful(double margin);
    std::optional<double> beside_edge(Range gap, Edge edge) const;
    Move extend(Deficit gap);
    Move divide(Deficit gap) const;
    void close(double end);

    const Settings &settings_;
    const List<Pair> &locked_;
    InertiaCounts counts_;
    double scale_;
    double horizon_;
    double lowest_;
    double stride_[2] = {1, 1};  // of the steps up and down into a gap that has no end
    int unproductive_ = 0;
    Index moves_ = 0;
};

}  // namespace ritzpack
