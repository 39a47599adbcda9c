#include "mpi/communicator.hpp"

#include <climits>
#include <cstdio>

namespace ritzpack::sparse {
namespace {

// MPI counts with an int.
template <class Item, class Act>
void in_pieces(std::span<Item> items, Act act) {
    constexpr std::size_t kPiece = 1 << 27;
    for (std::size_t first = 0; first < items.size(); first += kPiece)
        act(items.data() + first, int(std::min(kPiece, items.size() - first)));
}

struct Layout32 {
    std::vector<int> counts, starts;

    explicit Layout32(const Counts &given) {
        Index start = 0;
        for (const Index count : given) {
            starts.push_back(int(start));
            counts.push_back(int(count));
            if ((start += count) > INT_MAX)
                fail(RITZ_BAD_ARGUMENT, "a process would have to hold over ", INT_MAX,
                     " entries of the matrix; use more processes, and a preconditioner in place of "
                     "factors");
        }
    }
};

}  // namespace

bool Group::can_communicate() {
    int begun = 0, ended = 0;
    MPI_Initialized(&begun);
    MPI_Finalized(&ended);
    return begun && !ended;
}

void require_mpi() {
    if (!Group::can_communicate())
        fail(RITZ_BAD_ORDER,
             "MPI is not running; use libritzpack_mpi between MPI_Init and "
             "MPI_Finalize");
}

std::shared_ptr<Group> Communicator::of(int fortran_handle) {
    using Attribute = std::shared_ptr<Communicator>;
    require_mpi();
    MPI_Comm comm = MPI_Comm_f2c(fortran_handle);
    if (comm == MPI_COMM_NULL || comm == MPI_Comm{})
        fail(RITZ_BAD_ARGUMENT, "the handle ", fortran_handle,
             " is no communicator; in C, give MPI_Comm_c2f of one");
    static const int key = [] {
        const auto forget = [](MPI_Comm, int, void *attribute, void *) {
            delete static_cast<Attribute *>(attribute);
            return MPI_SUCCESS;
        };
        int made = MPI_KEYVAL_INVALID;
        MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, forget, &made, nullptr);
        return made;
    }();
    void *attribute = nullptr;
    int found = 0, between = 0;
    MPI_Comm_get_attr(comm, key, &attribute, &found);
    if (found) return *static_cast<Attribute *>(attribute);
    MPI_Comm_test_inter(comm, &between);
    if (between) fail(RITZ_BAD_ARGUMENT, "the communicator joins two groups; merge them first");
    std::unique_ptr<Attribute> made;
    Handle().attempt([&] { made = std::make_unique<Attribute>(std::make_shared<Communicator>()); });
    int all_made = made != nullptr;
    MPI_Allreduce(MPI_IN_PLACE, &all_made, 1, MPI_INT, MPI_MIN, comm);
    if (!all_made) throw std::bad_alloc();
    Attribute group = *made;
    MPI_Comm_dup(comm, &group->comm_);
    group->read_rank_and_size();
    MPI_Comm_set_attr(comm, key, made.release());
    return group;
}

std::shared_ptr<Group> Communicator::split(const std::shared_ptr<Group> &whole, int groups) {
    std::shared_ptr<Group> &known = static_cast<Communicator &>(*whole).parts_[groups];
    if (known) return known;
    const auto part = std::make_shared<Communicator>();
    part->whole_ = whole;
    part->groups_ = groups;
    part->number_ = int(Index(whole->rank()) * groups / whole->size());
    whole->check_peers({});
    MPI_Comm_split(behind(*whole), part->number_, whole->rank(), &part->comm_);
    part->read_rank_and_size();
    return known = part;
}

Family Communicator::family_of(const Group &group) {
    const auto *part = dynamic_cast<const Communicator *>(&group);
    return part ? Family{part->whole_.lock(), part->groups_, part->number_} : Family{};
}

// Once a message is lost, no process can be told anything. So MPI ends the job, as by default.
void Communicator::read_rank_and_size() noexcept {
    MPI_Comm_set_errhandler(comm_, MPI_ERRORS_ARE_FATAL);
    MPI_Comm_rank(comm_, &rank_);
    MPI_Comm_size(comm_, &size_);
}

Communicator::~Communicator() {
    if (comm_ != MPI_COMM_NULL && can_communicate()) MPI_Comm_free(&comm_);
}

void Communicator::check_peers(const Handle &own) {
    require_mpi();
    const bool failed = own.status != RITZ_OK;
    const auto unused = [](const std::shared_ptr<void> &object) { return object.use_count() == 1; };
    int least[] = {failed ? rank_ : size_, failed, std::ranges::any_of(kept_, unused)};
    MPI_Allreduce(MPI_IN_PLACE, least, 3, MPI_INT, MPI_MIN, comm_);
    const auto [first_to_fail, all_failed, all_have_unused] = least;
    if (all_have_unused) release_unused();
    if (first_to_fail == size_) return;

    struct {
        int status;
        char text[640];  // of fixed size, since it must also serve when memory is out
    } news{own.status, ""};
    std::snprintf(news.text, sizeof news.text, "%s", message_of(&own));
    MPI_Bcast(&news, sizeof news, MPI_BYTE, first_to_fail, comm_);
    std::string text = news.text;
    const std::string place = " on process " + std::to_string(first_to_fail);
    if (!all_failed && text.find(place) == std::string::npos) text += " (" + place.substr(1) + ')';
    throw Failure(news.status, text, this);
}

void Communicator::release_unused() {
    for (std::shared_ptr<void> &object : kept_) {
        int unused = object.use_count() == 1;
        MPI_Allreduce(MPI_IN_PLACE, &unused, 1, MPI_INT, MPI_MIN, comm_);
        if (unused) object.reset();
    }
    std::erase(kept_, nullptr);
}

void Communicator::keep(const std::shared_ptr<void> &object) {
    if (is_alone()) return;
    kept_.reserve(kept_.size() + 1);
    check_peers({});
    kept_.push_back(object);
}

void Communicator::release_kept() noexcept {
    if (can_communicate()) release_unused();
}

void Communicator::add(std::span<double> numbers) noexcept {
    in_pieces(numbers, [&](double *piece, int count) {
        MPI_Allreduce(MPI_IN_PLACE, piece, count, MPI_DOUBLE, MPI_SUM, comm_);
    });
}

// MPI_Allreduce need not add in the same order everywhere.
void Communicator::reduce(std::span<double> numbers, Operation operation) {
    if (is_alone()) return;
    check_peers({});
    in_pieces(numbers, [&](double *piece, int count) {
        MPI_Reduce(is_root() ? MPI_IN_PLACE : piece, piece, count, MPI_DOUBLE,
                   operation == kSum ? MPI_SUM : MPI_MAX, 0, comm_);
        MPI_Bcast(piece, count, MPI_DOUBLE, 0, comm_);
    });
}

void Communicator::broadcast_bytes(std::span<std::byte> bytes, int root) {
    check_peers({});
    in_pieces(bytes,
              [&](std::byte *piece, int count) { MPI_Bcast(piece, count, MPI_BYTE, root, comm_); });
}

Counts Communicator::exchange_counts(const Counts &outgoing) {
    Counts incoming(outgoing.size());
    check_peers({});
    MPI_Alltoall(outgoing.data(), 1, MPI_INT64_T, incoming.data(), 1, MPI_INT64_T, comm_);
    return incoming;
}

void Communicator::transfer(const void *from, const Counts &outgoing, void *to,
                            const Counts &incoming, std::size_t item_bytes) {
    const Layout32 out(outgoing), in(incoming);
    check_peers({});
    MPI_Datatype item = MPI_DATATYPE_NULL;
    MPI_Type_contiguous(int(item_bytes), MPI_BYTE, &item);
    MPI_Type_commit(&item);
    MPI_Alltoallv(from, out.counts.data(), out.starts.data(), item, to, in.counts.data(),
                  in.starts.data(), item, comm_);
    MPI_Type_free(&item);
}

}  // namespace ritzpack::sparse
