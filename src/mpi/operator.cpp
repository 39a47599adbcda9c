#include "mpi/operator.hpp"

#include "mpi/communicator.hpp"
#include "sparse/matrix/base/threads.hpp"
#include "sparse/matrix/csr/product.hpp"

namespace ritzpack::sparse {
namespace {

constexpr Index kWidestMessage = 16;  // columns; few steps have wider blocks
constexpr int kTag = 1;

}  // namespace

template <Scalar T>
Operator<T>::Operator(const LocalRows<T> &matrix)
    : rows_(matrix.rows),
      columns_(matrix.columns),
      inner_(own_block(matrix.entries, columns_)),
      ghosts_(ghosts_among(matrix.entries.indices, columns_)) {
    for (Row i = 0; i < matrix.entries.rows; ++i) {
        for_row(matrix.entries, i, [&](Row j, T value) {
            if (!columns_.owns(j))
                append(border_, Row(std::ranges::lower_bound(ghosts_, j) - ghosts_.begin()), value);
        });
        if (std::ssize(border_.indices) == border_.entries()) continue;
        end_row(border_);
        border_rows_.push_back(i);
    }
    border_.rows = std::ssize(border_rows_);
    border_.columns = std::ssize(ghosts_);

    RowRequests requests(columns_, ghosts_);
    const auto neighbours = [](const Counts &counts) {
        std::vector<Neighbour> list;
        Index first = 0;
        for (int rank = 0; rank < std::ssize(counts); first += at(counts, rank++))
            if (at(counts, rank) > 0) list.push_back({rank, first, at(counts, rank)});
        return list;
    };
    senders_ = neighbours(requests.own);
    receivers_ = neighbours(requests.others);
    sent_ = std::move(requests.given);
    if (std::max(sent_.size(), ghosts_.size()) * kWidestMessage * sizeof(T) > INT32_MAX)
        fail(RITZ_BAD_ARGUMENT, "a process shares ", std::max(sent_.size(), ghosts_.size()),
             " rows with the others, which is more than a message holds; use more processes");
    outbox_.resize(sent_.size() * kWidestMessage);
    inbox_.resize(ghosts_.size() * kWidestMessage);
    requests_.resize(senders_.size() + receivers_.size());
    columns_.group().check_peers({});  // so that a product may follow at once
}

template <Scalar T>
void Operator<T>::apply(Block<const T> x, Block<T> y) noexcept {
    for (Index first = 0; first < x.columns; first += kWidestMessage) {
        const Index width = std::min(kWidestMessage, x.columns - first);
        const Block<const T> from{x.data + first * x.ld, x.rows, width, x.ld};
        const Block<T> to{y.data + first * y.ld, y.rows, width, y.ld};
        begin_exchange(from);
        multiply_inner(from, to);
        MPI_Waitall(int(requests_.size()), requests_.data(), MPI_STATUSES_IGNORE);
        add_border(to);
    }
}

template <Scalar T>
void Operator<T>::begin_exchange(Block<const T> x) {
    MPI_Comm comm = Communicator::behind(columns_.group());
    const Index row_bytes = x.columns * Index(sizeof(T));
    MPI_Request *request = requests_.data();
    for (const auto [rank, first, count] : senders_)
        MPI_Irecv(&at(inbox_, first * x.columns), int(count * row_bytes), MPI_BYTE, rank, kTag,
                  comm, request++);
    T *next = outbox_.data();
    for (const Row i : sent_)
        for (Index j = 0; j < x.columns; ++j) *next++ = x(i, j);
    for (const auto [rank, first, count] : receivers_)
        MPI_Isend(&at(outbox_, first * x.columns), int(count * row_bytes), MPI_BYTE, rank, kTag,
                  comm, request++);
}

// A single column needs no scratch space.
template <Scalar T>
void Operator<T>::multiply_inner(Block<const T> x, Block<T> y) {
    try {
        multiply(inner_, x, y, scratch_);
    } catch (const std::bad_alloc &) {
        for (Index j = 0; j < x.columns; ++j)
            multiply<T>(inner_, {x.data + j * x.ld, x.rows, 1, x.ld},
                        {y.data + j * y.ld, y.rows, 1, y.ld}, scratch_);
    }
}

template <Scalar T>
void Operator<T>::add_border(Block<T> y) const {
    for (Index k = 0; k < border_.rows; ++k) {
        T sums[kWidestMessage] = {};
        for_row(border_, k, [&](Row ghost, T value) {
            const T *row = &at(inbox_, ghost * y.columns);
            for (Index j = 0; j < y.columns; ++j) sums[j] += times(value, row[j]);
        });
        for (Index j = 0; j < y.columns; ++j) y(at(border_rows_, k), j) += sums[j];
    }
}

template <Scalar T>
LocalRows<T> Operator<T>::local_rows() const {
    const Index first = columns_.first();
    const auto produce = [&](auto add) {
        inner_.for_each([&](Row i, Row j, T value) { add(i, first + j, value); });
        for_border(add);
    };
    return {collect<T>(inner_.rows, columns_.order(), produce), rows_, columns_};
}

template <Scalar T>
Operator<T>::Operator(Operator &&) noexcept = default;
template <Scalar T>
Operator<T> &Operator<T>::operator=(Operator &&) noexcept = default;
template <Scalar T>
Operator<T>::~Operator() = default;

#define INSTANTIATE(T) template class Operator<T>;
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
