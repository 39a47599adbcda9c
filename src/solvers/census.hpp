// The inertia counts so far, and what to do next to account for every wanted eigenvalue.
//
// The counted shifts cut the real line into gaps. A gap's deficit is the number of its eigenvalues
// that are not locked. The result is proved when no gap with a deficit reaches the wanted region.
#pragma once

#include <map>

#include "subspace/locking.hpp"

namespace ritzpack {

struct Move {
    enum Kind { kProved, kCount, kSearch, kGiveUp } kind = kProved;
    double shift = 0;
    double low = 0;  // the gap that holds the shift
    double high = 0;
    Index missing = 0;
};

class Census {
public:
    // Counts run from `least` to `most`. Beyond the horizon there are no finite eigenvalues.
    Census(const Settings &settings, Index least, Index most, double scale, double horizon,
           double epsilon);

    void record(double shift, Index count);
    void record_singular(const Move &move);
    void record_search(bool fruitful) { fruitless_ = fruitful ? 0 : fruitless_ + 1; }

    // Nothing below this negative number is an eigenvalue of interest, whatever the counts say.
    void ignore_below(double limit);

    Move next_move(const List<Pair> &locked, Edge edge);
    bool cuts_cluster(const List<Pair> &locked, Edge edge) const;

private:
    List<Move> open_gaps(const List<Pair> &locked) const;
    bool forget_doubtful(const List<Pair> &locked, double margin);
    Move extend(Move gap);
    Move divide(Move gap) const;
    void close(double end);

    const Settings &settings_;
    std::map<double, Index> counts_;  // of the eigenvalues below a shift, up to a constant
    double scale_;
    double horizon_;
    double lowest_;
    double epsilon_;
    double margin_ = 1;  // times the edge's blur; it grows where the host cannot resolve that
    double stride_[2] = {1, 1};
    int fruitless_ = 0;
    Index moves_ = 0;
};

}  // namespace ritzpack
