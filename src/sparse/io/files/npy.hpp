// One array in NumPy's format, by itself or within an .npz file.
#pragma once

#include "sparse/io/files/bytes.hpp"
#include "sparse/io/files/entries.hpp"

namespace ritzpack::sparse::files {

class NpyArray {
public:
    explicit NpyArray(Bytes &bytes);  // reads the header

    std::vector<double> shape;
    bool is_by_columns = false;

    bool holds_numbers() const { return type_.is_known(); }
    bool is_complex() const { return kind_ == 'c'; }
    double count() const;

    // Each reads all the data, in one way.
    std::string text();
    std::vector<double> numbers();  // a complex one gives two
    std::vector<double> indices();
    Entries matrix();  // a vector is one column

private:
    void require_numbers() const;
    void finish();

    Bytes &bytes_;
    std::string description_;
    char kind_ = 0;
    std::size_t item_ = 0;
    NumberType type_{'f', 0, false};
};

}  // namespace ritzpack::sparse::files
