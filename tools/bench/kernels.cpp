// The tall-skinny kernels and the block sparse product, beside the limits of the machine in the
// same run. A kernel's limit is the longer of two times: its traffic at the speed at which all
// threads read memory, and its arithmetic at the speed of multiply-adds in registers. Alone among
// the tools it looks inside the library, since no public function is just one kernel.
#include <omp.h>

#include <cstdio>
#include <cstring>
#include <numeric>

#include "host.hpp"
#include "vectors/tall.hpp"
#include "vectors/tiles.hpp"

namespace {

using ritzpack::Index;
using Matrix = ritzpack::Matrix<double>;

constexpr Index kRows = 262'144, kColumns = 300;
constexpr int kRepeats = 15;

template <class Work>
double seconds_of(Work work) {
    const bench::Clock clock;
    work();
    return clock.seconds();
}

// Twelve independent sums hide the latency of both units.
template <int Bytes>
struct Probe {
    typedef double Vector __attribute__((vector_size(Bytes)));
    static constexpr Index kSums = 12, kLanes = Bytes / 8;

    template <class Step>
    [[gnu::always_inline]] static double run(Index count, Step step) {
        Vector sums[kSums];
        for (Index k = 0; k < kSums; ++k) sums[k] = Vector{} + double(k);
        for (Index i = 0; i + kSums * kLanes <= count; i += kSums * kLanes) {
#pragma GCC unroll 12
            for (Index k = 0; k < kSums; ++k) step(sums[k], i + k * kLanes);
        }
        for (Index k = 1; k < kSums; ++k) sums[0] += sums[k];
        double lanes[kLanes];
        std::memcpy(lanes, sums, Bytes);
        return std::accumulate(lanes, lanes + kLanes, 0.0);
    }

    // `count` entries are read, or without entries that many multiply-adds are done.
    [[gnu::always_inline]] static double load(const double *entries, Index count) {
        if (entries == nullptr)
            return run(
                count,
                [](Vector & sum, Index) __attribute__((always_inline)) { sum = sum * 0.5 + 0.5; });
        return run(
            count, [&](Vector & sum, Index i) __attribute__((always_inline)) {
                Vector next;
                std::memcpy(&next, entries + i, Bytes);
                sum += next;
            });
    }
};

struct Path {
    const char *name;
    double (*load)(const double *, Index);
};

double baseline(const double *x, Index count) { return Probe<16>::load(x, count); }
#ifdef __x86_64__
[[gnu::target("avx2,fma")]] double avx2(const double *x, Index count) {
    return Probe<32>::load(x, count);
}
[[gnu::target("avx512f,fma")]] double avx512(const double *x, Index count) {
    return Probe<64>::load(x, count);
}
#endif

Path path_in_use() {
#ifdef __x86_64__
    if (ritzpack::best_instructions() == ritzpack::Instructions::kAvx512)
        return {"AVX-512", avx512};
    if (ritzpack::best_instructions() == ritzpack::Instructions::kAvx2) return {"AVX2", avx2};
#endif
    return {"baseline", baseline};
}

// The limits change with the load of a machine's other users, so they take turns with each kernel.
struct Limits {
    const Matrix &memory;

    static double probe(const double *entries, Index count) {
        const Path path = path_in_use();
        return seconds_of([&] {
#pragma omp parallel
            {
                const Index share = count / omp_get_num_threads();
                [[maybe_unused]] const volatile double kept =
                    path.load(entries ? entries + share * omp_get_thread_num() : nullptr, share);
            }
        });
    }

    template <class Work>
    void report(const std::string &name, double traffic, double arithmetic, Work work) const {
        const Index entries = memory.rows * memory.cols;
        double seconds = HUGE_VAL, reading = HUGE_VAL, computing = HUGE_VAL;
        for (int repeat = 0; repeat < kRepeats; ++repeat) {
            reading = std::min(reading, probe(memory.data, entries));
            computing = std::min(computing, probe(nullptr, Index(arithmetic / 2)));
            seconds = std::min(seconds, seconds_of(work));
        }
        const double moving = traffic * reading / double(8 * entries);
        std::printf("%-24s %7.2f ms %4.0f%% of %5.1f %s\n", name.c_str(), 1e3 * seconds,
                    100 * std::max(moving, computing) / seconds,
                    (moving > computing ? traffic / moving : arithmetic / computing) / 1e9,
                    moving > computing ? "GB/s" : "Gflop/s");
    }
};

Matrix filled(Index rows, Index columns) {
    Matrix x = Matrix::vectors(rows, columns);
    fill(x, 1e-3);
    return x;
}

// Traffic is the least that the job allows. What is written is read first, as caches do.
void tall_kernels(const Limits &limits, const Matrix &v) {
    for (const Index width : {1, 2, 8, 32}) {
        const Matrix w = filled(kRows, width), c = filled(kColumns, width);
        const auto traffic = [&](Index passes) {
            return double(8 * kRows * (kColumns + passes * width));
        };
        const auto arithmetic = double(2 * kRows * kColumns * width);
        const std::string shape = ", 300 by " + std::to_string(width);
        limits.report("V^T W" + shape, traffic(1), arithmetic, [&] { local_inner<double>(v, w); });
        limits.report("W - V C" + shape, traffic(2), arithmetic,
                      [&] { subtract_product<double>(v, c, w); });
    }
}

void sparse_product(const Limits &limits, const std::string &family) {
    const bench::Problem problem = bench::find_problem(family + "/1", 1, "");
    const bench::Host host(problem);
    const Index n = problem.rows(), entries = problem.matrices().starts.back();
    for (const Index width : {1, 8}) {
        const Matrix x = filled(n, width), y = filled(n, width);
        limits.report("A X, " + family + " by " + std::to_string(width),
                      double(12 * entries + 8 * n + 24 * n * width), double(2 * entries * width),
                      [&] { ritz_matrix_multiply(host.a, width, x.data, x.ld, y.data, y.ld); });
    }
}

}  // namespace

int main() try {
    const Matrix v = filled(kRows, kColumns);
    const Limits limits{v};
    std::printf("%s path, %d threads\n", path_in_use().name, omp_get_max_threads());
    tall_kernels(limits, v);
    for (const char *family : {"plate", "big-brick"}) sparse_product(limits, family);
} catch (const std::exception &error) {
    std::fprintf(stderr, "kernels: %s\n", error.what());
    return 2;
}
