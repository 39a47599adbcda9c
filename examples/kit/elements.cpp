#include "elements.hpp"

#include <algorithm>

#include "output.hpp"

namespace kit {
namespace {

// Calls visit(row, column, value) for each stored entry.
template <typename Visit>
void for_each_entry(const Sparse &matrix, Visit visit) {
    for (std::size_t i = 0; i < matrix.rows(); ++i)
        for (auto k = matrix.starts[i]; k < matrix.starts[i + 1]; ++k)
            visit(i, matrix.columns[k], matrix.values[k]);
}

}  // namespace

void ElementList::add(std::span<const std::int32_t> numbers, const Square &matrix) {
    for (std::size_t j = 0; j < numbers.size(); ++j) {
        if (numbers[j] == kFixed) continue;
        unknowns.push_back(numbers[j]);
        for (std::size_t i = 0; i < numbers.size(); ++i)
            if (numbers[i] != kFixed) values.push_back(matrix(i, j));
    }
    starts.push_back(static_cast<std::int32_t>(unknowns.size()));
}

void Sparse::add(std::span<const std::int32_t> numbers, const Square &matrix) {
    for (std::size_t i = 0; i < numbers.size(); ++i) {
        if (numbers[i] == kFixed) continue;
        const auto first = columns.begin() + starts[numbers[i]];
        const auto last = columns.begin() + starts[numbers[i] + 1];
        for (std::size_t j = 0; j < numbers.size(); ++j)
            if (numbers[j] != kFixed)
                values[std::lower_bound(first, last, numbers[j]) - columns.begin()] += matrix(i, j);
    }
}

Sparse compress(std::vector<std::vector<Entry>> rows, std::size_t width) {
    Sparse matrix;
    matrix.width = width;
    for (std::vector<Entry> &row : rows) {
        // A stable sort adds (i, j) and (j, i) in the same order, so symmetry stays exact.
        std::stable_sort(row.begin(), row.end(),
                         [](const Entry &a, const Entry &b) { return a.column < b.column; });
        for (auto entry = row.begin(); entry != row.end();) {
            const std::int32_t column = entry->column;
            double sum = 0;
            for (; entry != row.end() && entry->column == column; ++entry) sum += entry->value;
            if (sum == 0) continue;
            matrix.columns.push_back(column);
            matrix.values.push_back(sum);
        }
        matrix.starts.push_back(static_cast<std::int32_t>(matrix.columns.size()));
    }
    return matrix;
}

Sparse assemble(const ElementList &elements) {
    std::vector<std::vector<Entry>> rows(elements.order);
    const double *value = elements.values.data();
    for (std::size_t e = 0; e < elements.size(); ++e) {
        const std::span unknowns(elements.unknowns.begin() + elements.starts[e],
                                 elements.unknowns.begin() + elements.starts[e + 1]);
        for (const std::int32_t column : unknowns)
            for (const std::int32_t row : unknowns)
                if (const double entry = *value++; entry != 0) rows[row].push_back({column, entry});
    }
    return compress(std::move(rows), elements.order);
}

std::vector<double> multiply(const Sparse &matrix, const double *x) {
    std::vector<double> y(matrix.rows());
    for_each_entry(matrix, [&](std::size_t i, std::int32_t j, double a) { y[i] += a * x[j]; });
    return y;
}

double residual(const Sparse &a, const Sparse &b, double value, const double *x) {
    const std::vector<double> ax = multiply(a, x), bx = multiply(b, x);
    double difference = 0, size = 0;
    for (std::size_t k = 0; k < ax.size(); ++k) {
        difference += std::pow(ax[k] - value * bx[k], 2);
        size += std::pow(value * bx[k], 2);
    }
    return std::sqrt(difference / size);
}

std::vector<std::int32_t> row_indices(const Sparse &matrix) {
    std::vector<std::int32_t> rows;
    for (std::size_t i = 0; i < matrix.rows(); ++i)
        rows.resize(matrix.starts[i + 1], static_cast<std::int32_t>(i));
    return rows;
}

void write_matrix_market(const std::string &path, const Sparse &matrix) {
    write_file(path, [&](std::ostream &file) {
        file.precision(17);
        file << "%%MatrixMarket matrix coordinate real general\n"
             << matrix.rows() << ' ' << matrix.width << ' ' << matrix.values.size() << '\n';
        for_each_entry(matrix, [&](std::size_t i, std::int32_t j, double a) {
            file << i + 1 << ' ' << j + 1 << ' ' << a << '\n';
        });
    });
}

}  // namespace kit
