#include "space.hpp"

#include <algorithm>

namespace kit {

Space::Space(Mesh mesh, std::size_t node_fields, std::size_t cell_fields, const IsFixed &is_fixed)
    : mesh_(std::move(mesh)), node_fields_(node_fields), cell_fields_(cell_fields) {
    const auto number = [&](Point at, std::size_t field) {
        numbers_.push_back(is_fixed(at, field) ? kFixed : static_cast<std::int32_t>(unknowns_++));
    };
    for (const Point &at : mesh_.points)
        for (std::size_t field = 0; field < node_fields; ++field) number(at, field);
    for (std::size_t cell = 0; cell < mesh_.cells(); ++cell)
        for (std::size_t k = 0; k < cell_fields; ++k)
            number(mesh_.centre_of(cell), node_fields + k);
}

std::vector<std::size_t> Space::slots_of(std::size_t cell) const {
    std::vector<std::size_t> result;
    result.reserve(node_fields_ * node_count(mesh_.shape) + cell_fields_);
    for (std::size_t field = 0; field < node_fields_; ++field)
        for (const std::size_t node : mesh_.nodes_of(cell)) result.push_back(slot(node, field));
    const std::size_t first = mesh_.points.size() * node_fields_ + cell * cell_fields_;
    for (std::size_t k = 0; k < cell_fields_; ++k) result.push_back(first + k);
    return result;
}

std::vector<std::int32_t> Space::unknowns_of(std::size_t cell) const {
    const std::vector<std::size_t> slots = slots_of(cell);
    std::vector<std::int32_t> result(slots.size());
    for (std::size_t i = 0; i < slots.size(); ++i) result[i] = numbers_[slots[i]];
    return result;
}

Sparse Space::pattern() const {
    std::vector<std::vector<std::int32_t>> rows(unknowns_);
    std::vector<std::int32_t> merged;
    for (std::size_t cell = 0; cell < mesh_.cells(); ++cell) {
        std::vector<std::int32_t> numbers = unknowns_of(cell);
        std::erase(numbers, kFixed);
        std::sort(numbers.begin(), numbers.end());
        for (const std::int32_t i : numbers) {
            merged.clear();
            std::set_union(rows[i].begin(), rows[i].end(), numbers.begin(), numbers.end(),
                           std::back_inserter(merged));
            rows[i] = merged;
        }
    }
    Sparse matrix;
    matrix.width = unknowns_;
    for (const std::vector<std::int32_t> &row : rows) {
        matrix.columns.insert(matrix.columns.end(), row.begin(), row.end());
        matrix.starts.push_back(static_cast<std::int32_t>(matrix.columns.size()));
    }
    matrix.values.resize(matrix.columns.size());
    return matrix;
}

std::vector<double> Space::expand(const double *x) const {
    std::vector<double> values(slots());
    for (std::size_t i = 0; i < slots(); ++i)
        if (numbers_[i] != kFixed) values[i] = x[numbers_[i]];
    return values;
}

Field Space::field(const std::string &name, const std::vector<double> &values, std::size_t first,
                   std::size_t count) const {
    Field result{name, count == 1 ? 1U : 3U, {}};
    for (std::size_t node = 0; node < mesh_.points.size(); ++node)
        for (std::size_t k = 0; k < result.components; ++k)
            result.values.push_back(k < count ? values[slot(node, first + k)] : 0);
    return result;
}

}  // namespace kit
