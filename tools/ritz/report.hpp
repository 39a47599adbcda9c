// What the commands found, and the ways to show it.
#pragma once

#include <algorithm>
#include <complex>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace cli {

struct Description {
    std::string file;
    std::int64_t n, columns, entries, nodes;  // no nodes without labels
    bool is_complex, is_hermitian;
};

struct Pair {
    std::complex<double> value;
    double residual, error;
    std::optional<double> condition;
    bool at_rounding, cut_cluster, on_end, inaccurate;
    std::size_t index;  // in the solver, which may also hold conjugates outside a region

    // With --hertz. Its imaginary part tells of damping.
    std::complex<double> frequency = 0;
    double frequency_error = 0;
    bool is_rigid = false, is_spoilt = false;

    std::vector<double> participation = {};  // in each direction
};

inline bool any_is_complex(const std::vector<Pair> &pairs) {
    for (const Pair &pair : pairs)
        if (pair.value.imag() != 0) return true;
    return false;
}

struct Direction {
    std::string name;
    double total_mass;
};

struct Count {
    const char *key, *words;
    std::int64_t amount;
};

struct Result {
    std::vector<std::string> files;
    bool is_polynomial, is_singular, in_hertz;
    std::vector<Direction> directions;
    std::vector<double> disc, box;  // the numbers of whichever was given
    std::vector<std::complex<double>> shifts;
    std::int64_t m, n, nev;
    std::int64_t own_rows;  // this process's share of n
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
    std::int64_t rigid_modes() const { return std::ranges::count(pairs, true, &Pair::is_rigid); }
    double share(const Pair &pair, std::size_t j) const {
        if (directions[j].total_mass == 0) return 0;
        return pair.participation[j] * pair.participation[j] / directions[j].total_mass;
    }
    bool has_complex_values() const { return any_is_complex(pairs); }
};

void print_table(const Description &description);
void print_json(const Description &description);
void print_names(const std::string &file, const std::vector<std::string> &names);
void print_names_json(const std::string &file, const std::vector<std::string> &names);
void print_table(const Result &result);
void print_json(const Result &result);
void print_count(const Result &result);
void print_count_json(const Result &result);

}  // namespace cli
