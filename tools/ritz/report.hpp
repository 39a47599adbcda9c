// What the commands found, and the ways to show it.
#pragma once

#include <complex>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace cli {

struct Description {
    std::string file;
    std::int64_t n, entries;
    bool is_complex, is_hermitian;
};

struct Pair {
    std::complex<double> value;
    double residual, error;
    std::optional<double> condition;
    bool at_rounding, cut_cluster, on_end, inaccurate;
    std::size_t index;  // in the solver, which may also hold conjugates outside a region
};

inline bool any_is_complex(const std::vector<Pair> &pairs) {
    for (const Pair &pair : pairs)
        if (pair.value.imag() != 0) return true;
    return false;
}

struct Count {
    const char *key, *words;
    std::int64_t amount;
};

struct Result {
    std::vector<std::string> files;
    bool is_polynomial;
    std::vector<double> disc, box;  // the numbers of whichever was given
    std::vector<std::complex<double>> shifts;
    std::int64_t n, own_rows, nev;  // the second are this process's share of n
    bool converged;
    std::string status, method, reason, complete, wanted;
    std::string outcome;             // the solver's message
    std::vector<std::string> notes;  // the pencil's, on the matrices
    std::string message;             // both together
    double in_interval, count_error;
    std::vector<Pair> pairs;
    std::vector<Pair> estimates;  // of the wanted pairs that have not converged
    std::vector<Count> counts;
    double seconds;

    bool has_region() const { return !disc.empty() || !box.empty(); }
    bool has_complex_values() const { return any_is_complex(pairs); }
};

void print_table(const Description &description);
void print_json(const Description &description);
void print_table(const Result &result);
void print_json(const Result &result);
void print_count(const Result &result);
void print_count_json(const Result &result);

}  // namespace cli
