// One instance of sequential MUMPS: silent, under the process's lock, with errors as failures.
#pragma once

#include "sparse/factor/system.hpp"

namespace ritzpack::sparse {

template <Scalar F>
class Mumps {
public:
    // Analyses the pattern, whose rows are numbered in the order of their elimination. The factors
    // are kept in `folder`, or in memory if that is empty.
    Mumps(const Pattern &pattern, const std::string &folder);
    ~Mumps();

    // Factors values on the analysed pattern. False means that a pivot is exactly zero.
    bool factor(const Pattern &pattern, const std::vector<F> &values);

    // Makes later factorisations slower and more stable. False means that no more can be done.
    bool tighten_pivoting();

    // Of a real symmetric matrix.
    Index negative_pivots() const;

    // In place, with the matrix or its plain transpose. The block's offsets must fit in 32 bits.
    void solve(Block<F> x, bool transpose);

private:
    class Instance;
    std::unique_ptr<Instance> instance_;
};

}  // namespace ritzpack::sparse
