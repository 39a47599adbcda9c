// The host as solvers see it: each of its jobs is a task to await. All is in the host's own units.
#pragma once

#include "machine/channel.hpp"
#include "machine/task.hpp"
#include "vectors/vectors.hpp"

namespace ritzpack {

class Host {
public:
    // Only the jobs in `offers` are ever requested.
    Host(Channel &channel, int scalar, int offers)
        : channel_(channel), scalar_(scalar), offers_(offers) {}

    int offers() const { return offers_; }
    bool offers(int jobs) const { return (offers_ & jobs) == jobs; }
    const List<Index> &levels() const { return channel_.levels; }  // the rows of levels 1, 2, ...
    Index steps() const { return channel_.steps; }
    bool is_winding_up() const { return channel_.is_winding_up; }
    Index work(int job) const { return channel_.work(job); }

    // A job that maps x to y. For a preconditioner, `values` are the estimates of the columns.
    struct Job {
        int code = 0;
        bool adjoint = false;
        Index level = 0;
        const List<double> *values = nullptr;
        Index coefficient = 0;
    };

    // Returns false if the host reports a singular matrix. A caller that will see any NaN of y in
    // its next inner product may leave the inspection until then, which saves a pass over y.
    template <Scalar T>
    Task<bool> ask(Job job, Vectors<T> x, Vectors<T> y, bool inspects = true);
    template <Scalar T>
    void inspect(Vectors<T> y);  // the answer to the last request

    Task<Report> factor(Complex shift);
    void assume_factors(Complex shift) { shift_ = shift; }
    Complex shift() const { return shift_; }  // of the last factors
    Task<> sum(double *numbers, Index count);
    Task<List<Complex>> choose_shifts(const List<Complex> &ritz_values, Index count);
    Task<List<double>> weigh(List<double> times);
    template <Scalar T>
    Task<> give_pairs(Vectors<T> x, List<Complex> values, List<double> residuals);

    // Sets the estimates that the next requests carry.
    void estimate(List<Complex> values, List<double> residuals);
    Task<> finish_step();

    // Whether this process has failed, and only waits for a sum to tell the others.
    bool has_fault() const { return bool(channel_.fault); }
    // Has the processes compare their state soon, since an allocation may fail on one alone.
    void note_allocation() const { channel_.has_allocated = true; }

private:
    ritz_request &open(int job, Index work);

    Channel &channel_;
    int scalar_;
    int offers_;
    Complex shift_;
};

}  // namespace ritzpack
