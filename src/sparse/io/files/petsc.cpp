// PETSc's binary files: matrices and vectors one after another, with the large byte first. A matrix
// has its class, rows, columns and entries, the length of each row, the columns, and the values.
// With -1 for its entries it is dense. Nothing says whether the values are complex, so they are if
// real ones would not end where the file or its next object begins.
#include <numeric>

#include "sparse/io/files/bytes.hpp"
#include "sparse/io/files/formats.hpp"

namespace ritzpack::sparse::files {
namespace {

constexpr double kMatrixClass = 1211216, kVectorClass = 1211214;
constexpr NumberType kPetscReal{'f', 8, true};

// The bytes of an integer, or 0 if no object of this class starts here.
std::size_t index_size(std::string_view start, double object) {
    for (const std::size_t size : {4U, 8U})
        if (start.size() >= size && NumberType{'i', size, true}.decode(start.data()) == object)
            return size;
    return 0;
}

bool is_between_objects(Bytes &bytes) {
    const std::string_view next = bytes.peek(8);
    return next.empty() || index_size(next, kMatrixClass) > 0 || index_size(next, kVectorClass) > 0;
}

// There are twice as many if they are complex.
std::vector<double> read_petsc_values(Bytes &bytes, double count) {
    std::vector<double> values = bytes.numbers(count, kPetscReal, "values in double precision");
    if (is_between_objects(bytes)) return values;
    const std::vector<double> more = bytes.numbers(count, kPetscReal, "values");
    values.insert(values.end(), more.begin(), more.end());
    if (!is_between_objects(bytes))
        bytes.refuse("holds more than matrices and vectors in double precision, or is damaged");
    return values;
}

Entries read_petsc_matrix(Bytes &bytes, NumberType integer) {
    const double rows = bytes.number(integer), columns = bytes.number(integer);
    const double stated = bytes.number(integer);
    const bool is_dense = stated == -1;
    const double count = is_dense ? rows * columns : stated;
    const auto bounded = [](double size) { return Index(std::clamp(size, -1e18, 1e18)); };
    Entries entries;
    entries.set_size(bytes.where, bounded(rows), bounded(columns));
    bytes.expect(count, kPetscReal, "entries in double precision");
    entries.make_room(bytes.where, count);

    const std::vector<double> lengths =
        is_dense ? std::vector(std::size_t(rows), columns) : bytes.numbers(rows, integer, "rows");
    if (std::ranges::min(lengths) < 0 || std::reduce(lengths.begin(), lengths.end()) != count)
        bytes.refuse("the lengths of the rows do not add up to the entries; the file is damaged");
    const std::vector<double> indices = bytes.numbers(is_dense ? 0 : count, integer, "entries");
    const std::vector<double> values = read_petsc_values(bytes, count);
    const bool is_complex = double(values.size()) > count;
    if (is_complex) entries.field = Field::kComplex;
    for (Index i = 0, k = 0; i < entries.rows; ++i)
        for (Index j = 0; double(j) < at(lengths, i); ++j, ++k)
            entries.add_checked(bytes.where, double(i), is_dense ? double(j) : at(indices, k),
                                is_complex ? std::complex(at(values, 2 * k), at(values, 2 * k + 1))
                                           : at(values, k));
    return entries;
}

}  // namespace

bool is_petsc(std::string_view start) {
    return index_size(start, kMatrixClass) > 0 || index_size(start, kVectorClass) > 0;
}

// The matrices are named by their numbers.
Entries read_petsc(Source &source, Choice &choice) {
    const NumberType integer{'i',
                             std::max(index_size(source.start(), kMatrixClass),
                                      index_size(source.start(), kVectorClass)),
                             true};
    Bytes bytes(source);
    Entries wanted;
    int matrices = 0;
    while (!bytes.peek(1).empty()) {
        const double object = bytes.number(integer);
        if (object == kVectorClass) {
            read_petsc_values(bytes, bytes.number(integer));
            continue;
        }
        if (object != kMatrixClass) bytes.refuse("holds objects with integers of different sizes");
        const bool is_wanted = choice.meets(std::to_string(++matrices));
        Entries entries = read_petsc_matrix(bytes, integer);
        if (is_wanted) wanted = std::move(entries);
    }
    if (matrices == 0) bytes.refuse("holds only vectors of PETSc's, and no matrix");
    return wanted;
}

}  // namespace ritzpack::sparse::files
