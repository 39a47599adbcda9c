// How the dense work on a large front is shared. It is cut into tiles, and any thread that has
// finished its own subtrees takes some. Who takes which changes no bit of the result.
#pragma once

#include <utility>

#include "sparse/matrix/base/threads.hpp"

namespace ritzpack::sparse {

// BLAS packs a tile's factors before it multiplies them, which costs 5% at this width.
constexpr Index kTileColumns = 256, kTileRows = 3 * kTileColumns;

struct Span {
    Index begin, end;

    Index size() const { return end - begin; }
    Span part(Index k, Index parts) const {
        return {begin + size() * k / parts, begin + size() * (k + 1) / parts};
    }
};

// Its first row is its first column, or else it lies wholly below the diagonal.
struct Tile {
    Span rows, columns;
};

class Crew {
public:
    // Made before for_each_share, whose team it then uses. A team of the host's own is left alone.
    Crew() : outer_level_(omp_get_level()) {}

    // From 0, and below threads_at_hand() as it was outside the team.
    Index member() const { return is_in_team() ? omp_get_thread_num() : 0; }

    // Calls body(k) for k from 0 to count - 1, which take `work` multiply-adds together.
    template <class Body>
    void share(Index count, Index work, const Body &body) const {
        constexpr Index kLeastWork = 10 * kWorkPerThread;
        if (count > 1 && work >= kLeastWork && is_in_team()) {
// Clang warns of the code that it writes itself for any taskloop.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wsign-conversion"
#pragma GCC diagnostic ignored "-Wsign-compare"
#pragma omp taskloop grainsize(1) default(shared)
            for (Index k = 0; k < count; ++k) body(k);
#pragma GCC diagnostic pop
        } else {
            for (Index k = 0; k < count; ++k) body(k);
        }
    }

    // Covers these columns of a lower triangle, at `work` multiply-adds for each entry. No tile
    // straddles a column that is a multiple of kTileColumns from `origin`.
    template <class Body>
    void each_tile(Index order, Span columns, Index origin, Index work, const Body &body) const {
        if (columns.size() <= 0) return;
        const Index skipped = (columns.begin - origin) / kTileColumns;
        const Index across = (columns.end - 1 - origin) / kTileColumns + 1 - skipped;
        const Index down = (order - columns.begin + kTileRows - 1) / kTileRows;
        share(across * down, (order - columns.begin) * columns.size() * work, [&](Index k) {
            const Index edge = origin + (skipped + k / down) * kTileColumns;
            const Span own{std::max(edge, columns.begin),
                           std::min(edge + kTileColumns, columns.end)};
            const Index first = own.begin + k % down * kTileRows;
            if (first < order) body(Tile{{first, std::min(first + kTileRows, order)}, own});
        });
    }

private:
    bool is_in_team() const { return omp_get_level() > outer_level_; }

    int outer_level_;
};

}  // namespace ritzpack::sparse
