// The cells that cover a region: which is to be searched next, and how one is split where values
// crowd. docs/regions.md explains the method.
#pragma once

#include "problem/wanted.hpp"

namespace ritzpack {

class Cells {
public:
    // A real pencil's cells lie above the real axis or astride it, and stand for their mirror
    // images too. Without complex shifts they all lie astride it. Few values are larger than
    // `usual`.
    Cells(bool mirrored, bool has_complex_shifts, double usual)
        : mirrored_(mirrored), is_on_axis_(mirrored && !has_complex_shifts), usual_(usual) {}

    // The part of a bounded region that has to be searched
    Region folded(Region region) const;

    void add(const Region &box) { open_.push_back(box); }

    // The next cell that has a part in the folded region.
    std::optional<Region> next(const Region &region);

    bool are_done() const { return open_.empty(); }

    // Whether no search of an open cell will come within `margin` of this value.
    bool are_clear_of(Complex value, double margin) const;

    // A cell's part of the region, with a little of the neighbours, so that no value stays on a
    // cut.
    Region reach(const Region &cell, const Region &region) const;

    // Near the middle of that, and clear of these values.
    Complex pole(const Region &reach, const List<Complex> &locked) const;

    // `estimates` show where the values are.
    void split(const Region &cell, const List<Complex> &estimates);

    // After a slow check, its larger neighbours are split before they are tried.
    void note_slow(const Region &cell) { slow_.push_back({cell.x, cell.y}); }

private:
    bool is_astride(const Region &cell) const;
    bool is_too_large(const Region &cell) const;

    bool mirrored_, is_on_axis_;
    double usual_;
    List<Region> open_, slow_;
};

}  // namespace ritzpack
