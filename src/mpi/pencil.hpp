// The pencil of shared matrices. Its classification, factors and products are those of Pencil.
#pragma once

#include <map>

#include "mpi/levels.hpp"
#include "mpi/nullspace.hpp"
#include "sparse/host/pencil.hpp"
#include "sparse/matrix/base/redistribution.hpp"

namespace ritzpack::sparse {

template <Scalar T>
class SharedPencil final : public Pencil<T> {
public:
    SharedPencil(MatrixPointer<T> a, MatrixPointer<T> b);
    ~SharedPencil() override;

    const Numbering &numbering() const override { return given_; }
    Formulation<T> &formulation(const std::string &what) override;
    void set_nullspace(Csr<T> y) override;
    void set_option(std::string_view name, std::string_view value) override;
    void prepare_solver(ritz_solver *solver, Index nev) override;
    void scatter(Block<const T> x, Block<T> y) override;
    void gather(Block<const T> x, Block<T> y) override;
    void answer(ritz_solver *solver, const ritz_request &request) override;
    Inertia factor(std::complex<double> shift) override;
    void solve(Index columns, const void *x, Index ldx, void *y, Index ldy, bool adjoint) override;

    // About the size of the largest eigenvalues
    double scale() const { return typical_ratio(*a_, *b_or_identity()); }

private:
    using Pencil<T>::a_, Pencil<T>::b_, Pencil<T>::options_;

    Group &group() const { return given_.parts().group(); }
    MatrixPointer<T> b_or_identity() const { return b_ ? b_ : shared_identity<T>(a_->parts()); }
    bool has_nullspace() const override { return y_ || !options_.nullspace.empty(); }
    void prepare_matrices() override;
    void compare_options() const;
    void repartition();
    void formulate(Classification &found) override;
    void constrain();
    SharedPlan plan();
    void start(ritz_solver *solver);
    bool is_for_levels(int job) const { return levels_ && (job & SharedLevels<T>::kJobs) != 0; }
    void require_fit(ritz_solver *solver, const ritz_request &request);

    Numbering given_;
    std::map<std::string, std::string> texts_;  // of the options that were set
    std::optional<Csr<T>> y_;
    std::vector<Row> target_;              // with METIS: the new number of each of the given rows
    std::optional<Redistribution> route_;  // to those places
    std::unique_ptr<SharedNullspace<T>> nullspace_;
    SharedPreconditioner<T> preconditioner_;
    std::optional<SharedLevels<T>> levels_;
    std::vector<T> work_;
};

}  // namespace ritzpack::sparse
