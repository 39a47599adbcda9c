// The levels of a pencil's multigrid, as method pase asks for them. Only the prolongations are kept
// from the start: a level's matrices are made when the first request needs them.
#pragma once

#include "sparse/matrix/matrix.hpp"
#include "sparse/precondition/preconditioner.hpp"

namespace ritzpack::sparse {

template <Scalar T>
class Hierarchy {
public:
    Hierarchy();
    ~Hierarchy();

    Index size() const { return std::ssize(prolongations_); }
    Index coarsest_rows() const { return prolongations_.back().columns; }

    // The first has a row for each of the caller's unknowns.
    void add(Csr<T> prolongation) {
        given_.push_back(prolongation);
        prolongations_.push_back(std::move(prolongation));
    }

    bool is_given() const { return !given_.empty(); }
    void clear();
    void restore() { prolongations_ = given_; }  // the levels that were added

    // Keeps these rows of the first, and checks the ranks. Aggregation fills an empty list.
    Prolongations<T> &prolongations_on(const Selection &rows);

    // Returns the jobs that it can do for this pencil. `shift` is that of the preconditioners.
    int serve(MatrixPointer<T> a, MatrixPointer<T> b, std::optional<double> shift);

    void announce(ritz_solver *solver) const;
    static bool answers(int job);
    void answer(const ritz_request &request);

private:
    struct Coarse {
        std::optional<Csr<T>> restriction, a, b;
        PreconditionerPointer<T> preconditioner;
    };

    const Csr<T> &matrix_for(int job, Index level);
    Coarse &with_matrices(Index level);
    Preconditioner<T> &preconditioner(Index level);

    Prolongations<T> given_, prolongations_;
    std::vector<Coarse> coarse_;  // level 1 is the first
    MatrixPointer<T> a_, b_;
    std::optional<double> shift_;
    std::vector<T> scratch_;
};

}  // namespace ritzpack::sparse
