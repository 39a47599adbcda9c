// Element matrices, the list of them that stands for a global matrix, and its assembly.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace kit {

// The number of a value that a boundary condition gives, and that so is no unknown.
constexpr std::int32_t kFixed = -1;

// Dense, square and column-major. It starts at zero.
struct Square {
    explicit Square(std::size_t n) : order(n), entries(n * n) {}
    double &operator()(std::size_t i, std::size_t j) { return entries[i + j * order]; }
    double operator()(std::size_t i, std::size_t j) const { return entries[i + j * order]; }

    std::size_t order;
    std::vector<double> entries;
};

// A matrix of the given order, as a sum of element matrices.
struct ElementList {
    explicit ElementList(std::size_t n) : order(n) {}

    // Rows and columns whose number is kFixed are left out.
    void add(std::span<const std::int32_t> numbers, const Square &matrix);
    std::size_t size() const { return starts.size() - 1; }

    std::size_t order;
    std::vector<std::int32_t> starts = {0};  // element e has unknowns[starts[e] .. starts[e + 1])
    std::vector<std::int32_t> unknowns;
    std::vector<double> values;  // the column-major matrices, one after another
};

// A x = lambda B x
struct ElementPencil {
    explicit ElementPencil(std::size_t n) : a(n), b(n) {}
    ElementList a, b;
};

// Compressed rows.
struct Sparse {
    std::size_t rows() const { return starts.size() - 1; }

    // Adds an element matrix to entries that are there already, as those of Space::pattern.
    void add(std::span<const std::int32_t> numbers, const Square &matrix);

    std::size_t width = 0;
    std::vector<std::int32_t> starts = {0};
    std::vector<std::int32_t> columns;
    std::vector<double> values;
};

struct Entry {
    std::int32_t column;
    double value;
};

// Entries in the same place add up, and zeros are dropped.
Sparse compress(std::vector<std::vector<Entry>> rows, std::size_t width);
Sparse assemble(const ElementList &elements);

std::vector<double> multiply(const Sparse &matrix, const double *x);

// |A x - lambda B x| / (|lambda| |B x|)
double residual(const Sparse &a, const Sparse &b, double value, const double *x);

// The row of each entry, which with `columns` and `values` makes triplets.
std::vector<std::int32_t> row_indices(const Sparse &matrix);

void write_matrix_market(const std::string &path, const Sparse &matrix);

}  // namespace kit
