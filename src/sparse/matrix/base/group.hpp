// The processes that share a matrix. This class is one process alone, and src/mpi derives the rest.
//
// Every collective operation but `add` begins with `check_peers`, in which the processes tell each
// other whether one has failed. A process that throws inside `collectively` goes straight to that
// check with its error, and then all of them throw it. So code may fail anywhere on one process
// without leaving the others waiting.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstring>
#include <memory>
#include <numeric>
#include <span>
#include <vector>

#include "sparse/matrix/base/handle.hpp"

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
    bool is_root() const { return rank_ == 0; }
    virtual int fortran_handle() const;  // of the communicator; see platform.hpp
    static bool can_communicate();       // false after MPI_Finalize; see platform.hpp

    // Throws on all processes if one of them brings an error.
    virtual void check_peers(const Handle &) {}

    template <class Work>
    void collectively(Work work) {
        if (is_alone()) return work();
        Handle own;
        own.attempt(work);
        if (own.known_to == this) throw Failure(own.status, own.message, this);
        check_peers(own);
    }

    // Holds an object whose destructor is collective. It is destroyed in `check_peers`, once no
    // process uses it. `release_kept` calls that check if any such object is held.
    virtual void keep(const std::shared_ptr<void> &) {}
    virtual void release_kept() noexcept {}

    // The solver's global sum. The solver carries errors in it, so there is no check here.
    virtual void add(std::span<double>) noexcept {}

    // All processes get the same bits.
    virtual void reduce(std::span<double>, Operation) {}
    virtual void broadcast_bytes(std::span<std::byte>, int /*root*/) {}

    // Given how many items go to each process, returns how many come from each. `transfer` then
    // moves them.
    virtual Counts exchange_counts(const Counts &outgoing) { return outgoing; }
    virtual void transfer(const void *from, const Counts &outgoing, void *to, const Counts &,
                          std::size_t item_bytes) {
        if (outgoing[0] > 0) std::memcpy(to, from, std::size_t(outgoing[0]) * item_bytes);
    }

    double sum(double value) { return reduce({&value, 1}, kSum), value; }
    double max(double value) { return reduce({&value, 1}, kMax), value; }
    double min(double value) { return -max(-value); }
    bool any(bool holds) { return max(holds) > 0; }
    bool all(bool holds) { return !any(!holds); }

    // Approximates the median of positive numbers on all processes, by the geometric mean of their
    // own medians, weighted by their counts.
    double typical(double median, Index count);

    // For a vector or a string
    template <class Items>
    void broadcast(Items &items, int root = 0) {
        std::size_t count = items.size();
        broadcast_bytes(std::as_writable_bytes(std::span(&count, 1)), root);
        items.resize(count);
        broadcast_bytes(std::as_writable_bytes(std::span(items)), root);
    }

    void require_same(const std::string &what, const std::string &own);

    // The items are in the order of the processes that they go to, and come in that of their
    // senders.
    template <class Item>
    std::vector<Item> exchange(const std::vector<Item> &items, const Counts &outgoing) {
        const Counts incoming = exchange_counts(outgoing);
        std::vector<Item> received(std::size_t(std::reduce(incoming.begin(), incoming.end())));
        transfer(items.data(), outgoing, received.data(), incoming, sizeof(Item));
        return received;
    }

    // The root gets everyone's items.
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
    explicit Partition(Index rows = 0);
    Partition(std::shared_ptr<Group> group, Index own_rows);
    Partition(const Partition &);
    Partition(Partition &&) noexcept;
    Partition &operator=(const Partition &);
    Partition &operator=(Partition &&) noexcept;
    ~Partition();

    // With `width` rows in place of each
    Partition widened(Index width) const;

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
