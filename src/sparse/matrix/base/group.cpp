#include "sparse/matrix/base/group.hpp"

namespace ritzpack::sparse {

double Group::typical(double median, Index count) {
    if (is_alone()) return median;
    double sums[] = {count > 0 ? double(count) * std::log(median) : 0, double(count)};
    reduce(sums, kSum);
    return sums[1] > 0 ? std::exp(sums[0] / sums[1]) : median;
}

void Group::require_same(const std::string &what, const std::string &own) {
    std::string first = own;
    broadcast(first);
    if (own != first)
        fail(RITZ_BAD_ARGUMENT, what, " is ", first, " on process 0, but ", own, " on process ",
             rank_, "; give all processes the same");
}

Partition::Partition(Index rows) : group_(Group::alone()), starts_{0, rows} {}

Partition::Partition(std::shared_ptr<Group> group, Index own_rows)
    : group_(std::move(group)),
      starts_(group_->exchange_counts(Counts(std::size_t(group_->size()), own_rows))) {
    starts_.insert(starts_.begin(), 0);
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
}

Partition::Partition(const Partition &) = default;
Partition::Partition(Partition &&) noexcept = default;
Partition &Partition::operator=(const Partition &) = default;
Partition &Partition::operator=(Partition &&) noexcept = default;
Partition::~Partition() = default;

Partition Partition::widened(Index width) const {
    Partition wide = *this;
    for (Index &start : wide.starts_) start *= width;
    return wide;
}

}  // namespace ritzpack::sparse
