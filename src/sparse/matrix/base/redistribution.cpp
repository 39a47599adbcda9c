#include "sparse/matrix/base/redistribution.hpp"

namespace ritzpack::sparse {
namespace {

template <Scalar T>
T *room_in(std::vector<std::byte> &box, std::size_t count) {
    if (box.size() < count * sizeof(T)) box.resize(count * sizeof(T));
    return reinterpret_cast<T *>(box.data());
}

}  // namespace

Redistribution::Redistribution(const Partition &to, std::span<const Row> targets)
    : group_(to.shared_group()) {
    std::vector<std::vector<Row>> bound_for(std::size_t(group_->size()));
    for (Row i = 0; i < std::ssize(targets); ++i) {
        const Row target = at(targets, i);
        if (to.owns(target)) {
            here_.staying.push_back(i);
            there_.staying.push_back(Row(target - to.first()));
        } else {
            at(bound_for, to.owner(target)).push_back(i);
        }
    }
    std::vector<Row> places;
    for (int rank = 0; rank < group_->size(); ++rank) {
        here_.counts.push_back(std::ssize(at(bound_for, rank)));
        for (const Row i : at(bound_for, rank)) {
            here_.travelling.push_back(i);
            places.push_back(Row(at(targets, i) - to.start(rank)));
        }
    }
    there_.counts = group_->exchange_counts(here_.counts);
    there_.travelling = group_->exchange(places, here_.counts);
}

template <Scalar T>
void Redistribution::move(Block<const T> x, const End &from, Block<T> y, const End &to) {
    if (x.columns == 0) return;
    const auto width = std::size_t(x.columns);
    T *out = room_in<T>(outbox_, from.travelling.size() * width), *next = out;
    T *in = room_in<T>(inbox_, to.travelling.size() * width);
    for (const Row i : from.travelling)
        for (Index j = 0; j < x.columns; ++j) *next++ = x(i, j);
    group_->transfer(out, from.counts, in, to.counts, width * sizeof(T));
    for (const Row i : to.travelling)
        for (Index j = 0; j < x.columns; ++j) y(i, j) = *in++;
    for (Index j = 0; j < x.columns; ++j)
        for (std::size_t k = 0; k < from.staying.size(); ++k)
            y(to.staying[k], j) = x(from.staying[k], j);
}

#define INSTANTIATE(T) \
    template void Redistribution::move(Block<const T>, const End &, Block<T>, const End &);
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
