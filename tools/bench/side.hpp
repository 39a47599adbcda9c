// One side of a comparison. Each is a program of its own, which defines `solve` and is linked with
// side.cpp. So each has its own peak memory, and SLEPc's MUMPS never meets ours.
#pragma once

#include <chrono>
#include <memory>

#include "problem.hpp"

namespace bench {

constexpr double kTolerance = 1e-8;

class Clock {
public:
    double seconds() const { return std::chrono::duration<double>(now() - start_).count(); }

private:
    static std::chrono::steady_clock::time_point now() { return std::chrono::steady_clock::now(); }
    std::chrono::steady_clock::time_point start_ = now();
};

struct Cost {
    double seconds = 0;
    std::int64_t count = 0;  // of vectors, or of factorisations

    template <class Work>
    void add(std::int64_t amount, Work work) {
        const Clock clock;
        work();
        seconds += clock.seconds();
        count += amount;
    }
};

struct Result {
    double seconds = 0;  // from matrices in memory to eigenvectors in memory
    Cost factor;         // with the ordering, and ritzpack's classification of the pencil
    Cost solve;          // or preconditioner
    Cost products;       // with A and with B
    std::string remark;
    std::vector<Number> values;
    std::vector<const double *> vectors;  // of a conjugate pair: the real, then the imaginary part
    std::shared_ptr<void> storage;        // keeps the vectors alive
};

// `options` are words for this side's solver. Throws if it fails.
Result solve(const Problem &problem, const std::string &options);

}  // namespace bench
