#include "mpi/local_rows.hpp"

namespace ritzpack::sparse {
namespace {

// Numbers a process's own columns and its ghosts from 0, in their order.
class NearColumns {
public:
    NearColumns(const std::vector<Row> &indices, const Partition &parts)
        : all_(ghosts_among(indices, parts)), first_(parts.first()), own_(parts.rows()) {
        below_ = std::ranges::lower_bound(all_, first_) - all_.begin();
        all_.insert(all_.begin() + below_, std::size_t(own_), 0);
        std::iota(all_.begin() + below_, all_.begin() + below_ + own_, Row(first_));
    }

    const std::vector<Row> &all() const { return all_; }

    Row near(Row column) const {
        if (column >= first_ && column - first_ < own_) return Row(below_ + column - first_);
        return Row(std::ranges::lower_bound(all_, column) - all_.begin());
    }

    template <Scalar T>
    Csr<T> narrowed(Csr<T> matrix) const {
        for (Row &column : matrix.indices) column = near(column);
        matrix.columns = std::ssize(all_);
        return matrix;
    }

private:
    std::vector<Row> all_;
    Index first_, own_, below_ = 0;
};

template <Scalar T>
Csr<T> fetch_rows(const LocalRows<T> &matrix, const std::vector<Row> &ascending) {
    const RowRequests requests(matrix.rows, ascending);
    Csr<T> outgoing =
        unfilled<T>(std::ssize(requests.given), matrix.entries.columns, matrix.entries.entries());
    for (const Row i : requests.given) {
        for_row(matrix.entries, i, [&](Row j, T value) { append(outgoing, j, value); });
        end_row(outgoing);
    }
    return send_rows(outgoing, requests.others, matrix.rows.group());
}

}  // namespace

std::vector<Row> ghosts_among(const std::vector<Row> &indices, const Partition &columns) {
    const Index first = columns.first(), end = first + columns.rows();
    std::vector<Row> ghosts;
    for (const Row j : indices)
        if (j < first || j >= end) ghosts.push_back(j);
    std::ranges::sort(ghosts);
    return {ghosts.begin(), std::unique(ghosts.begin(), ghosts.end())};
}

RowRequests::RowRequests(const Partition &parts, const std::vector<Row> &ascending)
    : own(std::size_t(parts.group().size())) {
    for (const Row i : ascending) ++at(own, parts.owner(i));
    others = parts.group().exchange_counts(own);
    given = parts.group().exchange(ascending, own);
    for (Row &i : given) i -= Row(parts.first());
}

template <Scalar T>
Csr<T> send_rows(const Csr<T> &rows, const Counts &counts, Group &group) {
    Counts lengths, entries;
    for (Index i = 0; i < rows.rows; ++i)
        lengths.push_back(at(rows.starts, i + 1) - at(rows.starts, i));
    Index first = 0;
    for (const Index count : counts) {
        entries.push_back(at(rows.starts, first + count) - at(rows.starts, first));
        first += count;
    }
    Csr<T> own;
    for (const Index length : group.exchange(lengths, counts))
        own.starts.push_back(own.entries() + length);
    own.rows = std::ssize(own.starts) - 1;
    own.columns = Index(group.max(double(rows.columns)));
    own.indices = group.exchange(rows.indices, entries);
    own.values = group.exchange(rows.values, entries);
    return own;
}

template <Scalar T>
Csr<T> scatter_from_root(const Csr<T> &whole, const Partition &rows) {
    Group &group = rows.group();
    Counts counts;
    for (int rank = 0; rank < group.size(); ++rank)
        counts.push_back(group.is_root() ? rows.start(rank + 1) - rows.start(rank) : 0);
    return send_rows(whole, counts, group);
}

template <Scalar T>
Csr<T> own_block(const Csr<T> &entries, const Partition &columns) {
    const auto first = Row(columns.first()), end = Row(first + columns.rows());
    Csr<T> block = unfilled<T>(entries.rows, columns.rows(), entries.entries());
    for (Index i = 0; i < entries.rows; ++i) {
        for_row(entries, i, [&](Row j, T value) {
            if (first <= j && j < end) append(block, j - first, value);
        });
        end_row(block);
    }
    return block;
}

template <Scalar T>
LocalRows<T> adjoint(const LocalRows<T> &matrix) {
    const Index first = matrix.rows.first();
    const auto produce = [&](auto add) {
        matrix.entries.for_each(
            [&](Row i, Row j, T value) { add(j, first + i, conjugate(value)); });
    };
    return {collect_across<T>(matrix.columns, matrix.rows.order(), produce), matrix.columns,
            matrix.rows};
}

template <Scalar T>
LocalRows<T> hermitian_part(const LocalRows<T> &matrix) {
    Csr<T> sum = shifted(matrix.entries, -1, adjoint(matrix).entries);
    for (T &value : sum.values) value /= Real<T>(2);
    return {std::move(sum), matrix.rows, matrix.columns};
}

// Each process fetches the rows of the right factor that its own rows of the left one name.
template <Scalar T>
LocalRows<T> product(const LocalRows<T> &left, const LocalRows<T> &right) {
    const NearColumns inner(left.entries.indices, left.columns);
    Csr<T> fetched = fetch_rows(right, inner.all());
    const NearColumns outer(fetched.indices, right.columns);
    Csr<T> result = product(inner.narrowed(left.entries), outer.narrowed(std::move(fetched)));
    for (Row &column : result.indices) column = at(outer.all(), column);
    result.columns = right.columns.order();
    return {std::move(result), left.rows, right.columns};
}

template <Scalar T>
LocalRows<T> renumbered(const LocalRows<T> &matrix, const std::vector<Row> &target,
                        const Partition &parts) {
    const NearColumns columns(matrix.entries.indices, matrix.columns);
    const std::vector<Row> column_target = fetch(target, matrix.columns, columns.all());
    const auto produce = [&](auto add) {
        matrix.entries.for_each([&](Row i, Row j, T value) {
            const Row row = at(target, i), column = at(column_target, columns.near(j));
            if (row >= 0 && column >= 0) add(row, column, value);
        });
    };
    return {collect_across<T>(parts, parts.order(), produce), parts, parts};
}

#define INSTANTIATE(T)                                                               \
    template Csr<T> send_rows(const Csr<T> &, const Counts &, Group &);              \
    template Csr<T> scatter_from_root(const Csr<T> &, const Partition &);            \
    template Csr<T> own_block(const Csr<T> &, const Partition &);                    \
    template LocalRows<T> adjoint(const LocalRows<T> &);                             \
    template LocalRows<T> hermitian_part(const LocalRows<T> &);                      \
    template LocalRows<T> product(const LocalRows<T> &, const LocalRows<T> &);       \
    template LocalRows<T> renumbered(const LocalRows<T> &, const std::vector<Row> &, \
                                     const Partition &);
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
