#include "mesh.hpp"

#include <cstring>
#include <map>

namespace models {
namespace {

Vector values_in_layout(const Mesh::Element &element, int layout) {
    Vector values;
    const size_t size = element.unknowns.size();
    for (size_t q = 0; q < size; ++q)
        for (size_t p = 0; p < size; ++p)
            if (!(layout & RITZ_PACKED_LOWER && p < q) && !(layout & RITZ_PACKED_UPPER && p > q))
                values.push_back(element.values[p + q * size]);
    return values;
}

void write_indices(const std::vector<int64_t> &indices, int layout, void *array) {
    for (size_t k = 0; k < indices.size(); ++k) {
        const int64_t index = indices[k] + (layout & RITZ_FROM_ONE);
        if (layout & RITZ_INDEX64)
            static_cast<int64_t *>(array)[k] = index;
        else
            static_cast<int32_t *>(array)[k] = int32_t(index);
    }
}

int give_element(void *context, int64_t number, int64_t *size, void *unknowns, void *values) {
    Routine &routine = *static_cast<Routine *>(context);
    const auto e = size_t(number - (routine.layout & RITZ_FROM_ONE));
    if (e == 0) ++routine.passes, routine.next = 0;
    if (e != routine.next++) return 99;
    if (routine.passes == routine.failing_pass && e == 3) return 42;
    const Mesh::Element &element = routine.mesh.elements.at(e);
    *size = int64_t(element.unknowns.size());
    if (*size > 4) return 0;
    write_indices(element.unknowns, routine.layout, unknowns);
    const Vector given = values_in_layout(element, routine.layout);
    const size_t bytes = (epsilon(routine.scalar) > 1e-10 ? 4 : 8) << is_complex(routine.scalar);
    std::memcpy(values, pack(routine.scalar, given).data(), bytes * given.size());
    return 0;
}

}  // namespace

Entries Mesh::assembled(const Mesh &rows) const {
    std::map<int64_t, int> row_of;
    for (const Element &element : rows.elements)
        for (const int64_t unknown : element.unknowns)
            if (unknown >= 0) row_of[unknown] = 0;
    Entries sum;
    for (auto &[unknown, row] : row_of) row = sum.n++;
    for (const Element &element : elements) {
        const Number *value = element.values.data();
        for (const int64_t j : element.unknowns)
            for (const int64_t i : element.unknowns) {
                if (i >= 0 && j >= 0) sum.add(row_of.at(i), row_of.at(j), *value);
                ++value;
            }
    }
    return sum;
}

Matrix Mesh::from_arrays(int scalar, int layout) const {
    std::vector<int64_t> starts{0}, unknowns;
    Vector values;
    for (const Element &element : elements) {
        unknowns.insert(unknowns.end(), element.unknowns.begin(), element.unknowns.end());
        starts.push_back(int64_t(unknowns.size()));
        for (const Number value : values_in_layout(element, layout)) values.push_back(value);
    }
    std::vector<int64_t> written_starts(starts.size()), written_unknowns(unknowns.size());
    write_indices(starts, layout, written_starts.data());
    write_indices(unknowns, layout, written_unknowns.data());
    return ritz_matrix_from_elements(scalar, n, int64_t(elements.size()), written_starts.data(),
                                     written_unknowns.data(), pack(scalar, values).data(), layout);
}

Matrix Routine::matrix(int64_t largest) {
    return ritz_matrix_from_routine(scalar, mesh.n, int64_t(mesh.elements.size()), largest,
                                    give_element, this, layout);
}

Mesh random_mesh(int scalar, int cells, bool hermitian, double diagonal, unsigned seed) {
    const auto unknown = [&](int x, int y) { return x == 0 ? -1 : 3 * (x * (cells + 1) + y) / 2; };
    Mesh mesh{unknown(cells, cells) + 3};
    const Vector random = random_vector(scalar, 16 * size_t(cells * cells), seed);
    for (int e = 0; e < cells * cells; ++e) {
        const int x = e / cells, y = e % cells;
        const Number *own = &random[16 * size_t(e)];
        Vector values(16);
        for (int p = 0; p < 4; ++p)
            for (int q = 0; q < 4; ++q)
                values[p + 4 * q] = own[p + 4 * q] + (hermitian ? std::conj(own[q + 4 * p]) : 0) +
                                    (p == q ? diagonal : 0);
        mesh.elements.push_back(
            {{unknown(x, y), unknown(x + 1, y), unknown(x + 1, y + 1), unknown(x, y + 1)}, values});
    }
    mesh.elements[cells + 1].unknowns[3] = mesh.elements[cells + 1].unknowns[2];
    return mesh;
}

}  // namespace models
