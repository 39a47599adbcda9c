#include "sparse/direct/frontal/multifrontal.hpp"

#include <atomic>

#include "sparse/direct/frontal/pivoting.hpp"
#include "sparse/direct/frontal/schur_complement.hpp"

namespace ritzpack::sparse {
namespace {

constexpr Index kWorkToAssemble = 20;  // for an entry, in multiply-adds of BLAS

template <Scalar F>
Index count_negative(const Pivot<F> *pivots, Index count) {
    Index negative = 0;
    for (Index k = 0; k < count; ++k) {
        const double a = std::real(pivots[k].diagonal);
        if (pivots[k].beside == F(0)) {
            negative += a < 0;
            continue;
        }
        const double b = modulus(pivots[k].beside), d = std::real(pivots[++k].diagonal);
        negative += a * d < b * b ? 1 : a < 0 ? 2 : 0;
    }
    return negative;
}

// Rows and columns change places together, which leaves the sign alone.
template <Scalar F>
void multiply_by_pivots(Determinant &product, const Pivot<F> *pivots, Index count) {
    using Number = std::complex<double>;
    for (Index k = 0; k < count; ++k) {
        const Pivot<F> p = pivots[k];
        if (p.beside == F(0)) {
            product.multiply(Number(p.diagonal));
            continue;
        }
        const Pivot<F> q = pivots[++k];
        product.multiply(Number(p.diagonal) * Number(q.diagonal) -
                         Number(p.beside) * Number(q.beside));
    }
}

}  // namespace

template <Scalar F>
Multifrontal<F>::Multifrontal(const Tree &tree, Mirror mirror)
    : tree_(tree),
      mirror_(mirror),
      factors_(tree, mirror),
      passed_(tree.fronts.size()),
      stack_of_(tree.fronts.size()),
      plans_(std::size_t(tree.shares())) {
    for (Index share = 0; share < tree.shares(); ++share) {
        Index heights[2] = {};
        plan(share, at(plans_, share), heights);
        if (share == 0) plan(tree.shares(), plans_[0], heights);
    }
}

template <Scalar F>
void Multifrontal<F>::plan(Index share, Plan &needs, Index heights[2]) {
    const auto size = [&](Row f) {
        return sides() * Contribution<F>::entries_for(tree_[f].border);
    };
    const Row begin = tree_.begin(share), end = tree_.end(share);
    for (Row f = end - 1; f >= begin; --f) {
        const Row parent = tree_[f].parent;
        at(stack_of_, f) = parent >= 0 && parent < end && at(stack_of_, parent) == 0;
    }
    for (Row f = begin; f < end; ++f) {
        const Front &front = tree_[f];
        const int stack = at(stack_of_, f);
        needs.stacks[stack] = std::max(needs.stacks[stack], heights[stack] += size(f));
        Index places = 0;
        for (Row child = front.child; child >= 0; child = tree_[child].sibling) {
            if (child >= begin) heights[1 - stack] -= size(child);
            places += tree_[child].border;
        }
        needs.places = std::max(needs.places, places);
        needs.panel = std::max(needs.panel, (sides() * front.rows() + 2) * front.pivots);
        if (share < tree_.shares()) std::ranges::copy(needs.factors, needs.before_last);
        for (Index side = 0; side < sides(); ++side)
            needs.factors[side] += factors_.entries_for(side, front.rows(), front.pivots);
        needs.rows += Substitution<F>::whole_strips(front.rows());
        operations_ += double(front.pivots) * double(front.rows()) * double(front.rows());
    }
}

template <Scalar F>
std::vector<typename Multifrontal<F>::Worker> Multifrontal<F>::hire(double slack, F *&tile_room) {
    constexpr Index kSpare = 2048;  // a few delays are much for a small front
    std::vector<Worker> workers(plans_.size());
    // `deal` is called twice: to count, and to hand out.
    const auto divide = [&]<class T>(Pages<T> &pages, Index margin, auto deal) {
        Index total = 2 * margin;
        const auto widened = [&](Index count) { return Index(slack * double(count + kSpare)); };
        for (Index k = 0; k < std::ssize(plans_); ++k)
            deal(at(plans_, k), at(workers, k),
                 [&](Arena<T> &, Index count) { total += widened(count); });
        T *const start = pages.reserve(total), *next = start + margin;
        for (Index k = 0; k < std::ssize(plans_); ++k)
            deal(at(plans_, k), at(workers, k), [&](Arena<T> &arena, Index count) {
                arena = {next, next + widened(count)};
                next = arena.end;
            });
        return start;
    };
    divide(storage_, kFetchedAhead, [&](const Plan &plan, Worker &worker, auto give) {
        for (Index side = 0; side < sides(); ++side) give(worker.factors[side], plan.factors[side]);
    });
    divide(lists_, 0,
           [](const Plan &plan, Worker &worker, auto give) { give(worker.rows, plan.rows); });
    tile_room = divide(workspace_, threads_at_hand() * kTileRoom,
                       [](const Plan &plan, Worker &worker, auto give) {
                           give(worker.panel, plan.panel);
                           for (int k = 0; k < 2; ++k) give(worker.stacks[k], plan.stacks[k]);
                       });
    divide(index_workspace_, 0, [&](const Plan &plan, Worker &worker, auto give) {
        give(worker.places, plan.places + tree_.order());
    });
    for (std::size_t k = 0; k < workers.size(); ++k) {
        workers[k].within = workers[k].places.take(tree_.order());
        // The threads share the clearing of the factors' pages, but for those that come last.
        for (int side = 0; side < 2; ++side) {
            const Index early = plans_[k].before_last[side];
            workers[k].factors[side].give_back(early);
            touch_pages(workers[k].factors[side].next, std::size_t(early) * sizeof(F));
        }
    }
    return workers;
}

// The children's delayed rows come first, then the front's own, then the border in ascending order.
// Sets the panel's rows and its shape. False means that there is no room.
template <Scalar F>
bool Multifrontal<F>::list_rows(const Job &job, Worker &worker, const Front &front,
                                Panel<F> &panel) {
    Index delayed = 0;
    for (Row child = front.child; child >= 0; child = tree_[child].sibling)
        delayed += at(passed_, child).delayed;
    Row *rows = worker.rows.take(Substitution<F>::whole_strips(delayed + front.rows()));
    if (!rows) return false;

    Row count = 0, *within = worker.within;
    const auto append = [&](Row i) { rows[within[i] = count++] = i; };
    for (Row child = front.child; child >= 0; child = tree_[child].sibling)
        std::for_each_n(at(passed_, child).rows, at(passed_, child).delayed, append);
    const Row end = front.first + front.pivots;
    for (Row i = front.first; i < end; ++i) append(i);

    const Index summed = count;
    const auto include = [&](Row i) {
        if (i >= end && (std::uint32_t(within[i]) >= std::uint32_t(count) || rows[within[i]] != i))
            append(i);
    };
    for (Row child = front.child; child >= 0; child = tree_[child].sibling)
        std::for_each_n(at(passed_, child).rows, at(passed_, child).order, include);
    const Row *place_of = tree_.place_of.data();
    const auto include_entry = [&](Row j, Wide<F>) { include(place_of[j]); };
    for (Row i = front.first; i < end && count < delayed + front.rows(); ++i) {
        job.matrix.template for_line<false>(at(tree_.row_at, i), include_entry);
        if (sides() == 2) job.matrix.template for_line<true>(at(tree_.row_at, i), include_entry);
    }
    std::sort(rows + summed, rows + count);
    for (auto k = Row(summed); k < count; ++k) within[rows[k]] = k;

    Arena<Row> room = worker.places;
    for (Row child = front.child; child >= 0; child = tree_[child].sibling) {
        Contribution<F> &from = at(passed_, child);
        Row *places = room.take(from.order);
        if (!places) return false;
        std::transform(from.rows, from.rows + from.order, places, [&](Row i) { return within[i]; });
        from.places = places;
    }
    panel.rows = rows;
    panel.lower = panel.upper = {nullptr, count, summed, count};
    return true;
}

template <Scalar F>
void Multifrontal<F>::add_children(const Front &front, Index side, Tile tile, Block<F> c) const {
    for (Row child = front.child; child >= 0; child = tree_[child].sibling)
        at(passed_, child).add_to(side, tile, c);
}

template <Scalar F>
void Multifrontal<F>::assemble(const Job &job, const Worker &worker, const Front &front,
                               const Panel<F> &panel) {
    const Index m = panel.lower.rows, p = panel.lower.columns, delayed = p - front.pivots;
    const Row *place_of = tree_.place_of.data(), *within = worker.within;
    const double *by_row = job.scaling.rows.data(), *by_column = job.scaling.columns.data();
    const auto add_entries = [&](Index j) {
        const Row place = panel.rows[j], own = at(tree_.row_at, place);
        F *lower = &panel.lower(0, j);
        job.matrix.template for_line<true>(own, [&](Row i, Wide<F> value) {
            if (place_of[i] >= place)
                lower[within[place_of[i]]] += F(by_row[i] * value * by_column[own]);
        });
        if (sides() == 1) return;
        F *upper = &panel.upper(0, j);
        job.matrix.template for_line<false>(own, [&](Row i, Wide<F> value) {
            if (place_of[i] > place)
                upper[within[place_of[i]]] += F(by_row[own] * value * by_column[i]);
        });
    };
    constexpr Index kColumns = 64;
    job.crew.share((p + kColumns - 1) / kColumns, kWorkToAssemble * m * p, [&](Index k) {
        const Span columns{k * kColumns, std::min((k + 1) * kColumns, p)};
        for (Index side = 0; side < sides(); ++side)
            std::fill_n(&panel.side(side)(0, columns.begin), m * columns.size(), F(0));
        for (Index j = std::max(columns.begin, delayed); j < columns.end; ++j) add_entries(j);
        for (Index side = 0; side < sides(); ++side)
            add_children(front, side, {{0, m}, columns},
                         {&panel.side(side)(0, columns.begin), m, columns.size(), m});
    });
}

// Each tile gets its children's parts while the product has left it in the cache.
template <Scalar F>
void Multifrontal<F>::pass_on(const Job &job, const Front &front, const Panel<F> &panel,
                              Contribution<F> &to) {
    const Index m = panel.lower.rows, p = panel.lower.columns, done = p - to.delayed;
    for (Index side = 0; side < sides(); ++side)
        for (Index j = 0; j < to.delayed; ++j)
            std::copy_n(&panel.side(side)(done + j, done + j), to.order - j,
                        to.column(side, j) + j);
    job.crew.each_tile(m, {p, m}, done, done + kWorkToAssemble, [&](Tile tile) {
        const Index j = tile.columns.begin - done;
        for (Index side = 0; side < sides(); ++side) {
            const Block<F> c{to.column(side, j) + (tile.rows.begin - done), tile.rows.size(),
                             tile.columns.size(), to.stride(j)};
            if (done > 0)
                subtract_pivots(panel, {0, done}, side, tile, F(0), c,
                                job.tile_room + job.crew.member() * kTileRoom);
            for (Index k = 0; done == 0 && k < c.columns; ++k) std::fill_n(&c(0, k), c.rows, F(0));
            add_children(front, side, tile, c);
        }
    });
}

// Memory is at its peak in the last front of a share. So the pages of its children go back before
// those of its factors are touched.
template <Scalar F>
typename Multifrontal<F>::Ending Multifrontal<F>::eliminate(const Job &job, Worker &worker, Row f,
                                                            Index share) {
    const Front &front = tree_[f];
    Panel<F> panel{};
    panel.mirror = mirror_;
    if (!list_rows(job, worker, front, panel)) return Ending::kNoRoom;
    const Index m = panel.lower.rows, p = panel.lower.columns;
    F *room = Arena<F>(worker.panel).take((sides() * m + 2) * p);
    if (!room) return Ending::kNoRoom;
    panel.pivots = reinterpret_cast<Pivot<F> *>(room);
    panel.lower.data = room + 2 * p;
    if (sides() == 2) panel.upper.data = panel.lower.data + m * p;

    assemble(job, worker, front, panel);
    const Index done = factor_panel(panel, job.crew, job.tile_room);
    if (done < p && front.parent < 0) return Ending::kNoPivot;
    if (mirror_ == Mirror::kAdjoint) worker.negative += count_negative(panel.pivots, done);
    if (is_complex<F>) multiply_by_pivots(worker.determinant, panel.pivots, done);

    const int stack = at(stack_of_, f);
    Contribution<F> &to = at(passed_, f);
    to = {worker.stacks[stack].take(sides() * Contribution<F>::entries_for(m - done)), m - done,
          p - done, panel.rows + done};
    F *strips[2] = {};
    for (Index side = 0; side < sides(); ++side)
        strips[side] = worker.factors[side].take(factors_.entries_for(side, m, done));
    if (!to.data || !strips[0] || !strips[sides() - 1]) return Ending::kNoRoom;
    pass_on(job, front, panel, to);
    F *&top = worker.stacks[1 - stack].next;
    for (Row child = front.child; child >= 0; child = tree_[child].sibling)
        if (child >= tree_.begin(share))  // the others are not on top of these stacks
            top = std::min(top, at(passed_, child).data);
    const bool is_last = f + 1 == tree_.end(share);
    for (int k = 0; is_last && k < 2; ++k) worker.stacks[k].give_back();
    divide_upper(panel, done);
    factors_.store(f, panel, done, strips, job.crew);
    if (is_last && share > 0) worker.panel.give_back();
    return Ending::kFactored;
}

template <Scalar F>
typename Multifrontal<F>::Ending Multifrontal<F>::factor(const ShiftedRows<F> &matrix,
                                                         const Scaling &scaling, double slack) {
    constexpr double kOperationsForAll = 1e8;  // fewer do not repay waking threads to help
    Job job{matrix, scaling, Crew(), nullptr};
    std::vector<Worker> workers = hire(slack, job.tile_room);
    std::atomic<Ending> ending = Ending::kFactored;
    const auto run = [&](Index share) {
        const OneThread alone(true);                          // for BLAS
        Worker worker = at(workers, share % tree_.shares());  // on a cache line of its own
        for (Row f = tree_.begin(share); f < tree_.end(share) && ending == Ending::kFactored; ++f)
            if (const Ending own = eliminate(job, worker, f, share); own != Ending::kFactored)
                ending = own;
        at(workers, share % tree_.shares()) = worker;
    };
    const Index helpers = operations_ >= kOperationsForAll ? threads_at_hand() : 1;
    if (helpers > 1) team_account = {};  // or a brief rest would put all this on one thread
    for_each_share(std::max(tree_.shares(), helpers), [&](Index share) {
        if (share < tree_.shares()) run(share);
    });
    for_each_share(helpers, [&](Index share) {
        if (share == 0) run(tree_.shares());
    });
    workspace_.give_back();
    if (ending != Ending::kFactored) return ending;
    factors_.finish();
    negative_ = 0;
    determinant_ = {};
    for (const Worker &worker : workers) {
        negative_ += worker.negative;
        determinant_.multiply(worker.determinant);
    }
    return ending;
}

#define INSTANTIATE(F) template class Multifrontal<F>;
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
