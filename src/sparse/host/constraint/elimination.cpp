#include "sparse/host/constraint/elimination.hpp"

#include <queue>
#include <tuple>
#include <utility>

namespace ritzpack::sparse {
namespace {

// A pivot is all but the largest of its level in its column, so that the inverse of Y2 stays small.
constexpr double kPivotThreshold = 0.99;

// It is also large in its row, so that of redundant columns a well-conditioned set is kept.
constexpr double kColumnThreshold = 0.5;

// A later level gives up its preference when its entries are this much below the first level's.
constexpr double kLevelThreshold = 0.01;

template <Scalar T>
class Eliminator {
public:
    Eliminator(const Csr<T> &y, Index first_level)
        : first_level_(first_level),
          rows_(std::size_t(y.rows)),
          rows_of_(std::size_t(y.columns)),
          is_pivot_row_(rows_.size()),
          is_pivot_column_(rows_of_.size()) {
        Reals<T> largest(rows_of_.size());
        y.for_each([&](Row, Row j, T value) {
            at(largest, j) = std::max(at(largest, j), std::abs(value));
        });
        y.for_each([&](Row i, Row j, T value) {
            if (std::abs(value) <= negligible_ * at(largest, j)) return;
            at(rows_, i).push_back({j, value / at(largest, j)});
            at(rows_of_, j).push_back(i);
        });
        for (Row i = 0; i < y.rows; ++i) enqueue(i);
    }

    Elimination<T> run() {
        while (!queue_.empty()) {
            const auto [rank, arrival, row] = queue_.top();
            queue_.pop();
            if (rank != rank_of(row)) continue;  // it has changed since
            const Row column = choose_column(row);
            eliminate_column(choose_pivot(row, column), column);
        }
        return {Selection(Index(rows_of_.size()), [&](Index j) { return at(is_pivot_column_, j); }),
                Selection(Index(rows_.size()), [&](Index i) { return !at(is_pivot_row_, i); }),
                std::move(operations_)};
    }

private:
    struct Entry {
        Row column;
        T value;
    };
    using Rank = std::pair<bool, Row>;  // whether the row is on the first level, and its length
    using Waiting = std::tuple<Rank, Index, Row>;

    const Real<T> negligible_ = Real<T>(elimination_tolerance<T>());

    Index first_level_, arrivals_ = 0;
    std::vector<std::vector<Entry>> rows_;   // what remains of Y, by ascending column
    std::vector<std::vector<Row>> rows_of_;  // each column's rows, and some that it once had
    std::vector<bool> is_pivot_row_, is_pivot_column_;
    std::priority_queue<Waiting, std::vector<Waiting>, std::greater<>> queue_;
    std::vector<typename Elimination<T>::Operation> operations_;

    Rank rank_of(Row i) const { return {i < first_level_, Row(at(rows_, i).size())}; }

    void enqueue(Row i) {
        if (!at(rows_, i).empty()) queue_.emplace(rank_of(i), arrivals_++, i);
    }

    T value(Row i, Row column) const {
        const auto found = std::ranges::lower_bound(at(rows_, i), column, {}, &Entry::column);
        return found != at(rows_, i).end() && found->column == column ? found->value : T(0);
    }

    // The shortest column among the row's large entries
    Row choose_column(Row i) const {
        double largest = 0;
        for (const Entry &entry : at(rows_, i)) largest = std::max(largest, modulus(entry.value));
        const auto cost = [&](const Entry &entry) {
            return std::pair(modulus(entry.value) < kColumnThreshold * largest,
                             at(rows_of_, entry.column).size());
        };
        return std::ranges::min_element(at(rows_, i), {}, cost)->column;
    }

    // The candidate if it is large enough, or else the shortest row that is.
    Row choose_pivot(Row candidate, Row column) const {
        double on_first = 0, on_later = 0;
        for (const Row i : at(rows_of_, column)) {
            double &largest = i < first_level_ ? on_first : on_later;
            largest = std::max<double>(largest, std::abs(value(i, column)));
        }
        const bool use_first = on_later < kLevelThreshold * on_first;
        const double least = kPivotThreshold * (use_first ? on_first : on_later);
        const auto fits = [&](Row i) {
            return (i < first_level_) == use_first && std::abs(value(i, column)) >= least;
        };
        Row best = candidate;
        for (const Row i : at(rows_of_, column))
            if (fits(i) && (!fits(best) || rank_of(i) < rank_of(best))) best = i;
        return best;
    }

    void eliminate_column(Row pivot, Row column) {
        const T diagonal = value(pivot, column);
        const std::vector<Entry> pivot_row = std::exchange(at(rows_, pivot), {});
        at(is_pivot_row_, pivot) = at(is_pivot_column_, column) = true;
        for (const Row i : std::exchange(at(rows_of_, column), {})) {
            const T multiplier = value(i, column) / diagonal;
            if (multiplier == T(0)) continue;
            for (const Entry &entry : pivot_row)
                subtract(i, entry.column, multiplier * entry.value);
            std::erase_if(at(rows_, i), [&](const Entry &entry) {
                return entry.column == column || std::abs(entry.value) <= negligible_;
            });
            operations_.push_back({i, pivot, multiplier});
            enqueue(i);
        }
    }

    void subtract(Row i, Row column, T amount) {
        auto &row = at(rows_, i);
        auto found = std::ranges::lower_bound(row, column, {}, &Entry::column);
        if (found == row.end() || found->column != column) {
            found = row.insert(found, {column, T(0)});
            at(rows_of_, column).push_back(i);
        }
        found->value -= amount;
    }
};

}  // namespace

template <Scalar T>
Elimination<T> eliminate(const Csr<T> &y, Index first_level) {
    return Eliminator<T>(y, first_level).run();
}

#define INSTANTIATE(T) template Elimination<T> eliminate(const Csr<T> &, Index);
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
