// The course of one solve, from the choice of method to the result.
#pragma once

#include "drivers/drivers.hpp"

namespace ritzpack {

template <Scalar T>
class Solve {
public:
    // The basis holds the host's start vectors. It and the outcome outlive the solve.
    Solve(Channel &channel, Index rows, const Settings &asked, Basis<T> &basis, Outcome &outcome);

    Task<> run(VectorArray<T> constraints, VectorArray<T> directions, const Diagonal *balance);

    // Leaves the result as the host reads it, wherever `run` has got to.
    void finish() noexcept;

    bool out_of_steps() const { return problem_ && problem_->out_of_steps(); }

private:
    Task<Certificate> run_driver(const Problem<T> &problem, Basis<T> &basis, Outcome &outcome);
    Task<Certificate> drive(const Problem<T> &problem);
    Task<Certificate> go_on_with_factors(const Problem<T> &problem);
    Task<Certificate> sharpen(const Problem<T> &problem, Method method, Certificate first);
    Task<Certificate> retry_at_last_shift(const Problem<T> &problem, Certificate certificate);
    Task<Certificate> retry(const Problem<T> &problem, Method method, Certificate first);

    const Settings asked_;
    Pencil<T> pencil_;
    std::optional<Problem<T>> problem_;  // once the pencil has been surveyed
    Basis<T> &basis_;
    Outcome &outcome_;
};

}  // namespace ritzpack
