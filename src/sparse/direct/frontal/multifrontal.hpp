// L D U by the multifrontal method (Duff and Reid, TOMS 9, 1983), with pivots that are delayed to
// the parent where a front offers none that is stable. It is here because MUMPS's solves run on one
// thread, at a tenth of the speed of memory.
#pragma once

#include "sparse/direct/frontal/contribution.hpp"
#include "sparse/direct/frontal/substitution.hpp"
#include "sparse/direct/system/determinant.hpp"
#include "sparse/direct/system/shifted_rows.hpp"

namespace ritzpack::sparse {

template <Scalar F>
class Multifrontal {
public:
    enum class Ending { kFactored, kNoRoom, kNoPivot };

    Multifrontal(const Tree &tree, Mirror mirror);

    // The matrix is scaled as it is read. Delayed pivots may enlarge each store by the factor
    // `slack`; room that is not used takes addresses, but no pages.
    Ending factor(const ShiftedRows<F> &matrix, const Scaling &scaling, double slack);

    Index negative_pivots() const { return negative_; }       // of a Hermitian matrix
    Determinant determinant() const { return determinant_; }  // of a complex one, as scaled
    Substitution<F> &factors() { return factors_; }

private:
    template <class T>
    struct Arena {
        T *next = nullptr, *end = nullptr;

        T *take(Index count) {  // null if there is no room
            return count <= end - next ? std::exchange(next, next + count) : nullptr;
        }

        void give_back(Index kept = 0) const {  // the pages of what is free, but for its beginning
            if (kept < end - next)
                platform::advise(next + kept, std::size_t(end - next - kept) * sizeof(T),
                                 platform::Advice::kGiveBack);
        }
    };

    // What one share needs if no pivot is delayed. The top is done by share 0, after its own part.
    struct Plan {
        Index factors[2] = {}, rows = 0, stacks[2] = {}, panel = 0, places = 0;
        Index before_last[2] = {};  // of the factors, before the share's last front
    };

    // A front's contribution goes on the stack that does not hold its children's, so that none
    // needs to be moved.
    struct Worker {
        Arena<F> factors[2], stacks[2], panel;
        Arena<Row> rows, places;
        Row *within;  // the place of each row in the present front, and anything for the others
        Index negative = 0;
        Determinant determinant;
    };

    struct Job {
        const ShiftedRows<F> &matrix;
        const Scaling &scaling;
        Crew crew;
        F *tile_room;
    };

    Index sides() const { return mirror_ == Mirror::kNone ? 2 : 1; }
    void plan(Index share, Plan &needs, Index heights[2]);
    std::vector<Worker> hire(double slack, F *&tile_room);

    Ending eliminate(const Job &job, Worker &worker, Row f, Index share);
    bool list_rows(const Job &job, Worker &worker, const Front &front, Panel<F> &panel);
    void assemble(const Job &job, const Worker &worker, const Front &front, const Panel<F> &panel);
    void pass_on(const Job &job, const Front &front, const Panel<F> &panel, Contribution<F> &to);
    void add_children(const Front &front, Index side, Tile tile, Block<F> c) const;

    const Tree &tree_;
    Mirror mirror_;
    Substitution<F> factors_;
    std::vector<Contribution<F>> passed_;
    std::vector<std::uint8_t> stack_of_;
    std::vector<Plan> plans_;
    double operations_ = 0;
    Index negative_ = 0;
    Determinant determinant_;
    Pages<F> storage_, workspace_;
    Pages<Row> lists_, index_workspace_;
};

}  // namespace ritzpack::sparse
