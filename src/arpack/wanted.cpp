#include "arpack/wanted.hpp"

namespace ritzpack::arpack {
namespace {

constexpr double kRoundings = 16;  // what the restarts may add up to in a value
// A non-symmetric Ritz value may lie many times its residual outside the spectrum.
constexpr double kDoubt = 10;

// What decides between equal keys, as between real values when imaginary parts are asked for.
Which tie_break(Which which) {
    switch (which) {
    case Which::kLargestMagnitude: return Which::kLargestReal;
    case Which::kSmallestMagnitude: return Which::kSmallestReal;
    case Which::kLargestReal:
    case Which::kLargestImaginary: return Which::kLargestMagnitude;
    default: return Which::kSmallestMagnitude;
    }
}

List<Index> rank_by(Which which, Family family, const List<Complex> &values,
                    const List<double> &handicaps) {
    const List<Index> ties = order_by(
        values.size(), [&](Index i) { return key_of(tie_break(which), family, values[i]); });
    return ties.pick(order_by(values.size(), [&](Index i) {
        return key_of(which, family, values[ties[i]]) + handicaps[ties[i]];
    }));
}

}  // namespace

double key_of(Which which, Family family, Complex value) {
    const double imaginary = family == Family::kComplex ? value.imag() : std::abs(value.imag());
    switch (which) {
    case Which::kLargestMagnitude: return -std::abs(value);
    case Which::kSmallestMagnitude: return std::abs(value);
    case Which::kLargestReal: return -value.real();
    case Which::kLargestImaginary: return -imaginary;
    case Which::kSmallestImaginary: return imaginary;
    default: return value.real();
    }
}

List<Index> rank(const Settings &settings, const List<Complex> &values,
                 const List<double> &handicaps) {
    if (settings.which != Which::kBothEnds)
        return rank_by(settings.which, settings.family, values, handicaps);
    const List<Index> ends[] = {rank_by(Which::kLargestReal, settings.family, values, handicaps),
                                rank_by(Which::kSmallestReal, settings.family, values, handicaps)};
    List<Index> order;
    List<char> taken(values.size());
    for (Index next[2] = {}; order.size() < values.size();) {
        const Index end = order.size() % 2;
        while (taken[ends[end][next[end]]]) ++next[end];
        order.push_back(ends[end][next[end]]);
        taken[order.back()] = true;
    }
    return order;
}

List<Index> reversed(const Settings &settings, const List<Complex> &values, List<Index> positions) {
    for (Index i = 0; settings.family == Family::kReal && i + 1 < positions.size(); ++i) {
        if (values[positions[i]].imag() == 0) continue;
        std::swap(positions[i], positions[i + 1]);
        ++i;
    }
    std::reverse(positions.begin(), positions.end());
    return positions;
}

List<Index> order_at_exit(const Settings &settings, const List<Complex> &values,
                          const List<Index> &positions) {
    if (settings.which != Which::kBothEnds) return reversed(settings, values, positions);
    return positions.pick(
        order_by(positions.size(), [&](Index i) { return values[positions[i]].real(); }));
}

void RitzValues::put_in_order() {
    const List<double> margin = margins();
    List<Index> candidates;
    List<double> handicaps;
    for (Index i = 0; i < values.size(); ++i) {
        if (i >= locked && i < first_active) continue;
        candidates.push_back(i);
        // A value in doubt goes no further back than just behind the locked ones, where a restart
        // keeps it.
        const bool in_doubt = !settings.symmetric() && locked > 0 && !has_converged(i);
        const double lead = in_doubt ? std::max(key(locked - 1) - key(i), 0.0) : 0;
        handicaps.push_back(i < locked ? -margin[i] : lead <= kDoubt * estimates[i] ? lead : 0);
    }
    order = candidates.pick(rank(settings, values.pick(candidates), handicaps));
}

Index RitzValues::whole(const List<Index> &positions, Index count) const {
    if (count >= positions.size()) return positions.size();
    return count + (settings.family == Family::kReal && values[positions[count]].imag() < 0);
}

List<Index> RitzValues::leading(const List<Index> &positions, Index count) const {
    List<Index> first = positions;
    first.resize(whole(positions, count));
    return first;
}

List<Index> RitzValues::active(const List<Index> &positions) const {
    List<Index> found = positions;
    std::erase_if(found, [&](Index i) { return i < first_active; });
    return found;
}

List<Index> RitzValues::converged(const List<Index> &positions) const {
    List<Index> found = positions;
    std::erase_if(found, [&](Index i) { return !has_converged(i); });
    return found;
}

// ARPACK's test, with two changes. Its floor under |theta| shrinks with a small operator, whose
// values would all pass at once. And an estimate below the rounding of the last step is enough.
bool RitzValues::has_converged(Index i) const {
    const double floor = least_magnitude(settings.epsilon) * std::min(1.0, residual);
    return i < locked ||
           estimates[i] <= std::max(settings.tol * std::max(floor, std::abs(values[i])),
                                    settings.epsilon * residual);
}

List<double> RitzValues::margins() const {
    // A shift near an eigenvalue gives a huge value, whose rounding does not reach the others.
    double size = residual;
    for (Index i = 0; i < values.size() && !settings.transformed(); ++i)
        size = std::max(size, std::abs(values[i]));
    List<double> margin;
    for (const Complex value : values)
        margin.push_back(std::max(settings.tol * std::abs(value),
                                  kRoundings * settings.epsilon * std::max(size, std::abs(value))));
    return margin;
}

}  // namespace ritzpack::arpack
