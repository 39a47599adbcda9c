// One instance of MUMPS: silent, under the process's lock, with errors as failures.
#pragma once

#include <optional>

#include "sparse/direct/system/determinant.hpp"
#include "sparse/direct/system/ordering.hpp"
#include "sparse/matrix/base/redistribution.hpp"

namespace ritzpack::sparse {

template <Scalar F>
class Mumps {
public:
    // Analyses the pattern, which `ordering` has renumbered. The factors are kept in `folder`, or
    // in memory if that is empty.
    Mumps(const Pattern &pattern, const Ordering &ordering, const std::string &folder);
    ~Mumps();

    // Those of this process's rows, ascending and from 1.
    const std::vector<Row> &own_places() const { return own_places_; }

    // Factors values on the analysed pattern. False means that a pivot is exactly zero.
    bool factor(const Pattern &pattern, const std::vector<F> &values);

    // Makes later factorisations slower and more stable. False means that no more can be done.
    bool tighten_pivoting();

    // Of a real symmetric matrix.
    Index negative_pivots() const;

    Determinant determinant() const;  // of a complex matrix

    // In place, with the matrix or its plain transpose. The block's offsets must fit in 32 bits.
    // x has a row for each of `own_places`.
    void solve(Block<F> x, bool transpose);

    // The same for one vector, of which every process has all the rows.
    void solve_whole(Block<F> x, bool transpose);

private:
    class Instance;
    std::shared_ptr<Instance> instance_;
    Partition parts_;
    std::vector<Row> own_places_;

    // On several processes. MUMPS leaves each row of a solution where its pivot was.
    std::vector<Row> owner_rows_;  // of each place: its row in the x of all processes
    std::optional<Redistribution> solution_routes_[2];  // of a plain and of a transposed solve
    std::vector<Row> solution_places_;
    Pages<F> solution_;

    void run_solve(Block<F> x, bool transpose, bool distributed);
};

}  // namespace ritzpack::sparse
