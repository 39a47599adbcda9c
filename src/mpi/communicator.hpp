// The group of an MPI communicator. It works on a duplicate, so its messages meet none of the
// host's.
#pragma once

#include <mpi.h>

#include <map>

#include "sparse/matrix/base/group.hpp"

namespace ritzpack::sparse {

// Fails unless MPI is between MPI_Init and MPI_Finalize.
void require_mpi();

// The groups into which some processes were divided.
struct Family {
    std::shared_ptr<Group> whole;
    int groups = 1, own = 0;

    // For use within whole->collectively. Each group does its own work, and the failure of one
    // reaches the others when the whole next checks its peers. A process that has failed earlier is
    // waiting in that check, so the check comes first here, before its group can wait for it.
    template <class Work>
    void side_by_side(Group &group, Work work) const {
        whole->check_peers({});
        group.collectively(work);
    }
};

class Communicator final : public Group {
public:
    // The same group for every call with this communicator.
    static std::shared_ptr<Group> of(int fortran_handle);

    // For a group that is known to be one
    static MPI_Comm behind(const Group &group) {
        return static_cast<const Communicator &>(group).comm_;
    }

    // Process r of p joins group r * groups / p. It is the same group for every call.
    static std::shared_ptr<Group> split(const std::shared_ptr<Group> &whole, int groups);

    // Its `whole` is null unless `split` has made this group.
    static Family family_of(const Group &group);

    // It is made before its communicator, so that nothing can fail once the others have theirs.
    Communicator() = default;
    Communicator(const Communicator &) = delete;
    Communicator &operator=(const Communicator &) = delete;
    ~Communicator() override;

    int fortran_handle() const override { return MPI_Comm_c2f(comm_); }
    void check_peers(const Handle &own) override;
    void keep(const std::shared_ptr<void> &object) override;
    void release_kept() noexcept override;
    void add(std::span<double> numbers) noexcept override;
    void reduce(std::span<double> numbers, Operation operation) override;
    void broadcast_bytes(std::span<std::byte> bytes, int root) override;
    Counts exchange_counts(const Counts &outgoing) override;
    void transfer(const void *from, const Counts &outgoing, void *to, const Counts &incoming,
                  std::size_t item_bytes) override;

private:
    void read_rank_and_size() noexcept;  // once comm_ is set
    void release_unused();

    MPI_Comm comm_ = MPI_COMM_NULL;
    std::map<int, std::shared_ptr<Group>> parts_;  // by the number of groups
    std::weak_ptr<Group> whole_;
    int groups_ = 1, number_ = 0;
    std::vector<std::shared_ptr<void>> kept_;  // in the same order on all processes
};

}  // namespace ritzpack::sparse
