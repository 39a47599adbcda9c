// Whether fresh factors can be trusted, from one solve with a random vector.
//
// No bound on the pivots can tell. On an eigenvalue the last pivot is about n times the rounding
// unit, and a slender beam has smaller ones although it is regular. But the solution y is then
// nearly a null vector, and so is w, that of the transposed system. M is singular to working
// precision if w^T M y is lost in the rounding of its terms, |w|^T |M| |y|. No scaling changes that
// ratio.
#pragma once

#include <functional>

#include "sparse/direct/system/scaling.hpp"

namespace ritzpack::sparse {

template <Scalar F>
class Trial {
public:
    // In place, with the scaled matrix or its plain transpose.
    using Solve = std::function<void(Block<F>, bool)>;

    // Each makes the first solve. The matrix must outlive the trial.
    Trial(const System<F> &scaled, Solve solve);
    Trial(const ShiftedRows<F> &matrix, const Scaling &scaling, Solve solve);

    bool is_finite() const { return first_.side > 0; }
    double backward_error() const { return first_.backward_error; }  // in units of rounding

    // Loose pivoting is fast, and usually stays far below this. Beyond it, the error of a solve
    // would begin to show in residuals at the default tolerance.
    bool is_accurate() const { return first_.backward_error <= 2000; }

    // With eigenvalues of both signs one probe can cancel by chance, so this asks a second.
    bool is_singular() const;

    // Whether the factors of a Hermitian M have the inertia of M, or at least of a matrix within a
    // few roundings of it.
    //
    // The factors are those of some F near M, and growth can put an eigenvalue of F on the wrong
    // side of zero while every solve still looks accurate. Then M F^-1 has a negative eigenvalue,
    // so that iterative refinement enlarges the part of the residual along one direction. A random
    // vector is most unlikely to have no such part. So the inertia is right if refinement drives
    // the residual to nearly nothing, which the first solve usually does by itself in double
    // precision.
    bool confirms_inertia();

private:
    struct Probe {
        bool singular = true;
        double backward_error = 0;
        double residual = 0;    // relative to the right side
        double side = 0;        // the norm of that, or 0 if the solution is not finite
        double form_error = 0;  // of w^T M y, in roundings of its terms
    };

    // M y, and |M| |y|
    struct Product {
        std::vector<Wide<F>> values;
        std::vector<double> terms;
    };

    // The right side is replaced by the residual, scaled so that its largest entry is 1.
    Probe probe(std::vector<F> &side) const;

    Group &group_;
    Mirror mirror_;
    Solve solve_;
    std::function<void(const std::vector<F> &, const std::vector<double> &, Product &)> multiply_;
    std::vector<F> residual_;
    Probe first_;
};

}  // namespace ritzpack::sparse
