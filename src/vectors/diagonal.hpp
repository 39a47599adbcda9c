// A real number for each of this process's rows, such as their sizes or the factors that scale
// them.
#pragma once

#include "vectors/vectors.hpp"

namespace ritzpack {

class Diagonal {
public:
    Diagonal() = default;
    Diagonal(Index rows, double value) : entries_(rows, value) {}
    Diagonal(Index rows, const double *values) { entries_.assign(values, values + rows); }

    // f of these numbers and of the others', row by row
    template <class Function, class... Others>
    Diagonal map(Function f, const Others &...others) const {
        Diagonal result(entries_.size(), 0.0);
        for (Index i = 0; i < entries_.size(); ++i)
            result.entries_[i] = f(entries_[i], others.entries_[i]...);
        return result;
    }

    // The same, added up
    template <class Function, class... Others>
    double local_sum(Function f, const Others &...others) const {
        double sum = 0;
        for (Index i = 0; i < entries_.size(); ++i) sum += f(entries_[i], others.entries_[i]...);
        return sum;
    }

    // As for long vectors that are stacks of `count` equal blocks.
    Diagonal block(Index k, Index count) const {
        const Index rows = entries_.size() / count;
        return {rows, entries_.data() + k * rows};
    }
    void stack(const Diagonal &below) {
        entries_.insert(entries_.end(), below.entries_.begin(), below.entries_.end());
    }

    // The largest modulus in each row of x
    template <Scalar T>
    static Diagonal row_maxima(Vectors<T> x);

    // y = factor D^power x, where the power is 1 or -1. The two may be the same.
    template <Scalar T>
    void multiply(int power, double factor, Vectors<T> x, Vectors<T> y) const;

    // The squared length of each column of factor D^power x
    template <Scalar T>
    List<double> local_squares(int power, double factor, Vectors<T> x) const;

private:
    List<double> entries_;
};

}  // namespace ritzpack
