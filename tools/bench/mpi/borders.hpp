// Finds, among the requests of pase, the sums a_h^T u_H of the paper's (11). The tests use it too.
//
// A step of the linear solver on the augmented pencil asks for the coarse preconditioner, A_H and
// B_H in turn. A sum between the last two belongs to the product with the augmented A, if A is
// definite. Step 0 is left out, since it solves on the coarse space alone in the same way.
#pragma once

#include <ritzpack.h>

namespace bench {

class BorderSums {
public:
    void note(const ritz_request &request) {
        if (request.job == RITZ_SUM) {
            ++pending_;
            return;
        }
        if (request.step > 0 && earlier_ == RITZ_COARSE_PRECONDITION && last_ == RITZ_COARSE_A &&
            request.job == RITZ_COARSE_B)
            ++products, sums += pending_;
        earlier_ = last_;
        last_ = request.job;
        pending_ = 0;
    }

    int products = 0, sums = 0;

private:
    int earlier_ = 0, last_ = 0, pending_ = 0;
};

}  // namespace bench
