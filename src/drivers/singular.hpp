// The course of one solve for singular values, from the choice of method to the result.
#pragma once

#include "drivers/drivers.hpp"
#include "problem/rectangle.hpp"

namespace ritzpack {

template <Scalar T>
class SingularSolve {
public:
    // The basis holds the host's start vectors. It and the outcome outlive the solve.
    SingularSolve(Channel &channel, Index left_rows, Index rows, const Settings &asked,
                  Basis<T> &basis, Outcome &outcome);

    Task<> run();

    // Leaves the result as the host reads it, wherever `run` has got to.
    void finish() noexcept;

    bool out_of_steps() const { return problem_ && problem_->out_of_steps(); }

private:
    Task<> take_start_to_short_side();
    Task<Certificate> solve_densely(const Problem<T> &problem);
    Task<Certificate> iterate(const Problem<T> &problem);
    Task<> factor_beside_wanted(const Problem<T> &problem);

    const Settings asked_;
    Rectangle<T> matrix_;
    std::optional<Problem<T>> problem_;  // of the short side, once the matrix has been surveyed
    Basis<T> &basis_;
    Outcome &outcome_;
    std::optional<double> pole_;  // of the searches with factors
};

}  // namespace ritzpack
