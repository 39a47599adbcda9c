// The host as solvers see it: each of its jobs is a task to await.
#pragma once

#include "dense/block.hpp"
#include "machine/channel.hpp"
#include "machine/task.hpp"

namespace ritzpack {

// Solvers work on (a A, b B). The factors are powers of 4, and 1 unless the entries are so large
// or small that their squares would leave the range of the scalar type.
struct Units {
    double a = 1;
    double b = 1;
    double of_values() const { return a / b; }
};

// The diagonal R and C for which (R A C, R B C) has rows and columns of like sizes. An empty one is
// the identity. For a Hermitian pencil they are the same.
template <Scalar T>
struct Gains {
    List<RealOf<T>> rows;
    List<RealOf<T>> unknowns;
};

template <Scalar T>
class Host {
public:
    Host(Channel &channel, Index local_rows, Index first, std::uint64_t seed)
        : rows(local_rows), first_row(first), order(local_rows), channel_(channel), seed_(seed) {}

    const Index rows;  // on this process
    const Index first_row;
    Index order;  // of the whole problem
    Units units;
    Gains<T> gains;
    bool has_faint_rows = false;  // on any process
    bool adjoint = false;         // solvers then see the pencil (A^H, B^H)

    int offers() const { return channel_.offers; }
    bool offers(int jobs) const { return (channel_.offers & jobs) == jobs; }
    void withdraw(int jobs) { channel_.offers &= ~jobs; }
    Matrix<T> vectors(Index count) const;

    Task<> apply_a(View<T> x, View<T> y);
    Task<> apply_b(View<T> x, View<T> y);
    // y = A x or B x, and then v^H y. It is faster than the two in turn, since a NaN in y shows in
    // that.
    Task<Matrix<T>> apply_and_inner(int job, View<T> x, View<T> y, View<T> v);
    Task<> precondition(View<T> x, View<T> y, const List<double> &values);
    Task<> project(View<T> x, View<T> y);
    Task<Report> factor(Complex shift);
    Task<> solve(View<T> x, View<T> y);
    Task<> solve_complex(View<ComplexOf<T>> x, View<ComplexOf<T>> y);
    Task<bool> solve_b(View<T> x, View<T> y);  // false if B is singular
    Task<List<Complex>> choose_shifts(const List<Complex> &ritz_values, Index count);
    Task<> weigh(View<double> times, View<double> weights);  // the times are in the host's units
    void assume_factors(Complex shift) { shift_ = shift; }

    // A coarse job or a transfer. Level 0 is the problem itself.
    Task<> on_level(int job, Index level, View<T> x, View<T> y);
    Index levels() const { return channel_.levels.size(); }
    Index rows_of(Index level) const { return level == 0 ? rows : channel_.levels[level - 1]; }

    // Shows the host finished pairs. The values are in the solver's units, and x is in the host's.
    Task<> give_pairs(View<T> x, List<Complex> values, List<double> residuals);

    // Every inner product passes through `sum`, so solvers run unchanged across processes.
    Task<> sum(double *entries, Index count);
    Task<> sum(View<T> small);
    Task<Matrix<T>> inner(View<T> v, View<T> w);
    Task<List<Complex>> dots(View<T> x, View<T> y);
    Task<List<double>> norms(View<T> x);
    Task<> sum(List<Complex> &first, List<Complex> &second);  // both in one request

    // Random entries depend on the seed, the number of earlier draws and the global row alone.
    void randomize(View<T> x) { draw(x, first_row); }
    // With its fair share of every mode, however faint that mode's rows are.
    void randomize_modes(View<T> x) { randomize(x), stretch(x, 1); }
    void amplify(View<T> forces, int power) const;   // by a power of R
    void stretch(View<T> motions, int power) const;  // by a power of C
    Matrix<T> random_coefficients(Index height, Index width);

    Index steps() const { return channel_.steps; }
    Index work(int job) const { return channel_.work(job); }
    Task<> finish_step();
    void estimate(List<Complex> values, List<double> residuals);

private:
    template <Scalar U>
    Task<> ask(int job, View<U> x, View<U> y, double factor, Index level = 0);
    template <Scalar U>
    void pose(int job, View<U> x, View<U> y, Index level);
    template <Scalar U>
    void inspect(int job, View<U> y);
    ritz_request &open(int job, Index work);
    void draw(View<T> x, Index offset);

    Channel &channel_;
    Complex shift_;
    std::uint64_t seed_;
    std::uint64_t draws_ = 0;
    mutable std::uint64_t widths_seen_ = 0;  // a bit for each narrow width of `vectors`
};

}  // namespace ritzpack
