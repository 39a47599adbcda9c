// What one side of a comparison has measured, and its row of the table.
#pragma once

#include <chrono>
#include <complex>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace bench {

using Number = std::complex<double>;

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

struct Verdict {
    int rows;
    double mebibytes;
    std::optional<double> error;  // of the values, if there are others to compare with
    double residual;
    bool right;
};

double peak_mebibytes();

// With no closed form, the first side of a case leaves its values in the file that VALUES names,
// and they stand for the exact ones on the next side. Empty means that this side is the first.
std::vector<Number> other_side(const std::vector<Number> &own);

void print_row(const Result &result, const Verdict &verdict);

}  // namespace bench
