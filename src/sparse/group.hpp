// The processes that share a matrix. This class is one process alone, and src/mpi derives the rest.
//
// Every operation but `add` begins with a roll call. A process that throws inside `together`
// answers the others' next roll call with its failure, and then all of them throw that. So shared
// code may fail anywhere on one process, and nobody waits for it.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstring>
#include <memory>
#include <numeric>
#include <span>
#include <vector>

#include "sparse/handle.hpp"

namespace ritzpack::sparse {

using Counts = std::vector<Index>;  // one for each process

class Group {
public:
    enum Operation { kSum, kMax };

    virtual ~Group() = default;

    static std::shared_ptr<Group> alone() {
        static Group group;
        return {std::shared_ptr<void>(), &group};
    }

    int rank() const { return rank_; }
    int size() const { return size_; }
    bool is_alone() const { return size_ == 1; }
    bool leads() const { return rank_ == 0; }
    virtual int fortran_handle() const;  // of the communicator; see platform.hpp
    static bool can_still_talk();        // false once MPI has ended; see there too

    // Throws on all processes if one of them brings an error.
    virtual void roll_call(const Handle &) {}

    template <class Work>
    void together(Work work) {
        if (is_alone()) return work();
        Handle own;
        own.attempt(work);
        if (own.known_to == this) throw Failure(own.status, own.message, this);
        roll_call(own);
    }

    // For an object whose destructor is collective. It dies at a roll call, once no process uses
    // it. `tidy` makes that roll call if there is any such object.
    virtual void keep(const std::shared_ptr<void> &) {}
    virtual void tidy() noexcept {}

    // The solver's sum, which does its own roll call.
    virtual void add(std::span<double>) noexcept {}

    // All processes get the same bits.
    virtual void reduce(std::span<double>, Operation) {}
    virtual void broadcast_bytes(std::span<std::byte>, int /*root*/) {}

    // From the numbers of items for each process, those from each. `transfer` then moves the items.
    virtual Counts announce(const Counts &outgoing) { return outgoing; }
    virtual void transfer(const void *from, const Counts &outgoing, void *to, const Counts &,
                          std::size_t item_bytes) {
        if (outgoing[0] > 0) std::memcpy(to, from, std::size_t(outgoing[0]) * item_bytes);
    }

    double sum(double value) { return reduce({&value, 1}, kSum), value; }
    double max(double value) { return reduce({&value, 1}, kMax), value; }
    double min(double value) { return -max(-value); }
    bool any(bool holds) { return max(holds) > 0; }
    bool all(bool holds) { return !any(!holds); }

    // Stands for the median of positive numbers, given that of this process's `count` of them.
    double typical(double median, Index count) {
        if (is_alone()) return median;
        double sums[] = {count > 0 ? double(count) * std::log(median) : 0, double(count)};
        reduce(sums, kSum);
        return sums[1] > 0 ? std::exp(sums[0] / sums[1]) : median;
    }

    // For a vector or a string
    template <class Items>
    void broadcast(Items &items, int root = 0) {
        std::size_t count = items.size();
        broadcast_bytes(std::as_writable_bytes(std::span(&count, 1)), root);
        items.resize(count);
        broadcast_bytes(std::as_writable_bytes(std::span(items)), root);
    }

    void require_same(const std::string &what, const std::string &own) {
        std::string first = own;
        broadcast(first);
        if (own != first)
            fail(RITZ_BAD_ARGUMENT, what, " is ", first, " on process 0, but ", own, " on process ",
                 rank_, "; give all processes the same");
    }

    // The items are in the order of the processes that they go to, and come in that of their
    // senders.
    template <class Item>
    std::vector<Item> exchange(const std::vector<Item> &items, const Counts &outgoing) {
        const Counts incoming = announce(outgoing);
        std::vector<Item> received(std::size_t(std::reduce(incoming.begin(), incoming.end())));
        transfer(items.data(), outgoing, received.data(), incoming, sizeof(Item));
        return received;
    }

    // The leader gets everyone's items.
    template <class Item>
    std::vector<Item> gather(const std::vector<Item> &items) {
        Counts outgoing(static_cast<std::size_t>(size_));
        outgoing[0] = std::ssize(items);
        return exchange(items, outgoing);
    }

protected:
    int rank_ = 0, size_ = 1;
};

// Rows in one range for each process, in the order of the ranks. A range may be empty.
class Partition {
public:
    explicit Partition(Index rows = 0) : group_(Group::alone()), starts_{0, rows} {}

    Partition(std::shared_ptr<Group> group, Index own_rows)
        : group_(std::move(group)),
          starts_(group_->announce(Counts(std::size_t(group_->size()), own_rows))) {
        starts_.insert(starts_.begin(), 0);
        std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    }

    // With `width` rows in place of each
    Partition widened(Index width) const {
        Partition wide = *this;
        for (Index &start : wide.starts_) start *= width;
        return wide;
    }

    const std::shared_ptr<Group> &shared_group() const { return group_; }
    Group &group() const { return *group_; }
    bool has_communicator() const { return group_ != Group::alone(); }

    Index start(int rank) const { return starts_[std::size_t(rank)]; }
    Index first() const { return start(group_->rank()); }
    Index rows() const { return start(group_->rank() + 1) - first(); }
    Index order() const { return starts_.back(); }

    bool owns(Index row) const { return row >= first() && row - first() < rows(); }
    int owner(Index row) const {
        return int(std::ranges::upper_bound(starts_, row) - starts_.begin()) - 1;
    }

    bool operator==(const Partition &) const = default;

private:
    std::shared_ptr<Group> group_;
    Counts starts_;
};

}  // namespace ritzpack::sparse
