// Problems whose eigenvalues are known, and how to compare a result with them.
#pragma once

#include <random>

#include "core/dense_host.hpp"

namespace test {

constexpr int kScalars[] = {RITZ_REAL64, RITZ_COMPLEX128, RITZ_REAL32, RITZ_COMPLEX64};
inline bool is_single(int scalar) { return scalar == RITZ_REAL32 || scalar == RITZ_COMPLEX64; }
inline bool is_real(int scalar) { return scalar <= RITZ_REAL64; }

class Random {
public:
    explicit Random(unsigned seed) : bits_(seed) {}
    double uniform(double low, double high) {
        return low + (high - low) * double(bits_() >> 11) * 0x1p-53;
    }
    int below(int count) { return int(bits_() % count); }
    Dense matrix(int rows, int cols, bool real);
    Dense unitary(int order, bool real);

private:
    std::mt19937_64 bits_;
};

// A whole number from the environment, for tests that can be run at length
int from_environment(const char *name, int usual);

// The matrix with `middle` on its diagonal, and the others beside it.
Dense tridiagonal(int order, Number below, Number middle, Number above);

// 2 - 2 cos(k pi / (order + 1)), the eigenvalues of tridiagonal(order, -1, 2, -1)
Numbers string_values(int order);

// As option "which" orders values. A real problem's value is as near as its conjugate.
struct Order {
    std::string which;
    Number target = 0;
    bool real = true;
    double key(Number value) const;
    std::string options() const;
};

// How far `found` is from being the `count` most wanted of `all`, in order: the largest distance to
// a value of its own, or difference of keys, relative to |value| + floor.
double set_error(const Numbers &found, Numbers all, int count, const Order &order,
                 double floor = 0);

// Checks that the loop has ended with this status, and a message that holds `part`.
void expect_error(const Solver &solver, int status, const char *part);

// Checks the status, the completeness and the values.
bool check_result(const Solver &solver, int completeness, const Numbers &all, int nev,
                  const Order &order, double tolerance, double floor = 0);

}  // namespace test
