// The determinant has a term that is not zero only if every row can be given a column of its own in
// which it has an entry. Such a matching grows from the diagonal along augmenting paths.
#include "sparse/host/regularity.hpp"

namespace ritzpack::sparse {
namespace {

constexpr Row kNone = -1;

class Matching {
public:
    explicit Matching(const Csr<float> &pattern)
        : starts_(pattern.starts.data()),
          columns_(pattern.indices.data()),
          owner_(std::size_t(pattern.rows), kNone),
          seen_from_(owner_) {}

    void assign(Row row, Row column) { owner_.data()[column] = row; }

    // Finds a column for this row, by a depth-first search that moves other rows out of the way.
    bool extend(Row root) {
        path_ = {{root, starts_[root]}};
        for (bool arrived = true; !path_.empty();) {
            auto &[row, next] = path_.back();
            if (arrived && take_free_column(row)) return true;
            const Index end = starts_[row + 1];
            while (next < end && seen_from_.data()[columns_[next]] == root) ++next;
            arrived = next < end;
            if (arrived) {
                seen_from_.data()[columns_[next]] = root;
                const Row rival = owner_.data()[columns_[next]];
                path_.emplace_back(rival, starts_[rival]);
            } else {
                path_.pop_back();
            }
        }
        return false;
    }

private:
    // If the last row of the path has one, each row before it takes its successor's column.
    bool take_free_column(Row last) {
        for (Index k = starts_[last]; k < starts_[last + 1]; ++k) {
            if (owner_.data()[columns_[k]] != kNone) continue;
            path_.back().second = k;
            for (const auto &[row, entry] : path_) assign(row, columns_[entry]);
            return true;
        }
        return false;
    }

    const Index *starts_;
    const Row *columns_;
    std::vector<Row> owner_, seen_from_;
    std::vector<std::pair<Row, Index>> path_;  // rows, each with the entry that it is trying
};

// One of the rows `off_diagonal` that gets no column, or kNone. The others start on the diagonal.
Row unmatched_row(const Csr<float> &pattern, const std::vector<Row> &off_diagonal) {
    Matching matching(pattern);
    for (Row i = 0; i < pattern.rows; ++i) matching.assign(i, i);
    for (const Row i : off_diagonal) matching.assign(kNone, i);
    for (const Row i : off_diagonal)
        if (!matching.extend(i)) return i;
    return kNone;
}

[[noreturn]] void refuse(const Numbering &numbering, Row row, const char *fault) {
    fail(RITZ_BAD_PROBLEM,
         "the pencil is structurally singular, so every number is an eigenvalue: ", "row ",
         numbering.parts().first() + numbering.unknowns_of_rows().data()[row] + 1,
         " (counting from 1) ", fault,
         "; remove the unknowns and equations that are unused or redundant");
}

}  // namespace

template <Scalar T>
void require_structurally_regular(const Matrix<T> &a, const Matrix<T> &b, bool may_assemble) {
    const RowSummary<T> rows_b = b.summary();
    if (std::ranges::find(rows_b.diagonal, T(0)) == rows_b.diagonal.end()) return;
    const RowSummary<T> rows_a = a.summary();
    std::vector<Row> off_diagonal;
    for (std::size_t i = 0; i < rows_a.rest.size(); ++i) {
        if (rows_a.diagonal[i] != T(0) || rows_b.diagonal[i] != T(0)) continue;
        if (rows_a.rest[i] + rows_b.rest[i] == 0)
            refuse(a.numbering(), Row(i), "is zero in both A and B");
        off_diagonal.push_back(Row(i));
    }
    if (off_diagonal.empty() || !may_assemble || !a.group().is_alone()) return;
    const std::shared_ptr<const Csr<T>> both[] = {a.assembled(), b.assembled()};
    const Csr<float> pattern = collect<float>(a.rows(), a.rows(), [&](auto add) {
        for (const auto &matrix : both)
            matrix->for_each([&](Row i, Row j, T value) {
                if (value != T(0)) add(i, j, 1);
            });
    });
    if (const Row row = unmatched_row(pattern, off_diagonal); row != kNone)
        refuse(a.numbering(), row, "is one of some rows whose entries lie in too few columns");
}

#define INSTANTIATE(T) \
    template void require_structurally_regular(const Matrix<T> &, const Matrix<T> &, bool);
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
