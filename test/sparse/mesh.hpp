// Element matrices as a caller would hold them, and their sum, made independently.
#pragma once

#include "models.hpp"

namespace models {

struct Mesh {
    struct Element {
        std::vector<int64_t> unknowns;  // from 0; negative if fixed
        Vector values;                  // a column-major square
    };

    int n = 0;
    std::vector<Element> elements{};

    // On the unknowns that `rows` uses.
    Entries assembled(const Mesh &rows) const;

    Matrix from_arrays(int scalar, int layout = 0) const;
};

// Gives a mesh's elements one at a time, and checks that they are asked for in order.
struct Routine {
    Mesh mesh;
    int scalar, layout;
    int passes = 0, failing_pass = -1;
    size_t next = 0;

    Matrix matrix(int64_t largest = 4);
};

// Squares of four nodes on a grid with one fixed side. Every third number is a gap, and one element
// is collapsed to a triangle. Each element is `diagonal` times the identity, plus a random matrix.
Mesh random_mesh(int scalar, int cells, bool hermitian, double diagonal, unsigned seed);

}  // namespace models
