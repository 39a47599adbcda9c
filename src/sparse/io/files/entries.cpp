#include "sparse/io/files/entries.hpp"

#include "sparse/io/files/memory.hpp"

namespace ritzpack::sparse::files {
namespace {

std::string whole(double count) {
    const std::string text = std::to_string(std::ceil(count));
    return text.substr(0, text.find_first_not_of("0123456789"));
}

std::string place(const Entries::Entry &entry) {
    return "(" + std::to_string(entry.row + 1) + ", " + std::to_string(entry.column + 1) + ")";
}

template <Scalar T>
Csr<T> assemble_as(const Entries &entries, const std::string &path) {
    Csr<T> matrix = collect<T>(entries.rows, entries.columns, [&](auto add) {
        const Mirror mirror = entries.mirror;
        [[maybe_unused]] const double *imaginary = entries.imaginary.data();
        for (const auto &[i, j, real] : entries.list) {
            T value = real;
            if constexpr (is_complex<T>) value.imag(*imaginary++);
            add(i, j, value);
            if (mirror != Mirror::kNone && i != j) add(j, i, image(value, mirror));
        }
    });
    if (entries.field == Field::kPattern)
        for (T &value : matrix.values) value = std::real(value) < 0 ? -1 : 1;
    matrix.for_each([&](Row i, Row j, T sum) {
        if (!is_finite(sum))
            fail(RITZ_BAD_ARGUMENT, path, ": the entries at ", place({i, j, 0}),
                 " add up to more than a double holds");
    });
    return matrix;
}

}  // namespace

void Entries::set_size(const std::string &where, Index stated_rows, Index stated_columns,
                       Shape shape) {
    rows = stated_rows;
    columns = stated_columns;
    if (std::min(rows, columns) < 1 || std::max(rows, columns) > kLargestOrder)
        fail(RITZ_BAD_ARGUMENT, where, ": the matrix is ", rows, " by ", columns,
             "; each must be from 1 to ", kLargestOrder);
    if (rows != columns && (shape == Shape::kSquare || mirror != Mirror::kNone))
        fail(RITZ_BAD_ARGUMENT, where, ": the matrix is ", rows, " by ", columns,
             ", which is not square");
}

void Entries::make_room(const std::string &where, double count) {
    constexpr double kBytesPerRow = 128;  // its start, and the 15 vectors of the smallest solve
    constexpr double kMebibyte = 1 << 20;
    const double extra = field == Field::kComplex ? sizeof(double) : 0;
    const double stored =
        (sizeof(Row) + sizeof(double) + extra) * (mirror == Mirror::kNone ? 1 : 2);
    const double needed =
        kBytesPerRow * double(std::max(rows, columns)) + count * (sizeof(Entry) + extra + stored);
    if (const double allowed = memory_allowed(); needed > allowed)
        fail(RITZ_OUT_OF_MEMORY, where, ": a ", rows, " by ", columns, " matrix with ",
             whole(count), " entries needs at least ", whole(needed / kMebibyte),
             " MiB of memory, and the limit here is ", whole(allowed / kMebibyte), " MiB");
    reserve_in_huge_pages(list, std::size_t(count));
    if (field == Field::kComplex) reserve_in_huge_pages(imaginary, std::size_t(count));
}

void Entries::add_checked(const std::string &where, double i, double j,
                          std::complex<double> value) {
    if (!(i >= 0 && i < double(rows) && j >= 0 && j < double(columns)))
        fail(RITZ_BAD_ARGUMENT, where, ": entry (", i + 1, ", ", j + 1, ") lies outside the ", rows,
             " by ", columns, " matrix; the file is damaged");
    if (!is_finite(value))
        fail(RITZ_BAD_ARGUMENT, where, ": entry ", place({Row(i), Row(j), 0}), " is not finite");
    if (value != 0.0) add(Index(i), Index(j), value);
}

std::pair<bool, bool> Entries::sides() const {
    return {std::ranges::any_of(list, [](const Entry &one) { return one.row > one.column; }),
            std::ranges::any_of(list, [](const Entry &one) { return one.row < one.column; })};
}

bool Entries::has_opposite_entries() const {
    std::vector<std::pair<Row, Row>> above;
    for (const Entry &one : list)
        if (one.row < one.column) above.emplace_back(one.column, one.row);
    std::ranges::sort(above);
    return std::ranges::any_of(list, [&](const Entry &one) {
        return std::ranges::binary_search(above, std::pair(one.row, one.column));
    });
}

void Entries::check_mirror(const Lines &lines, const char *remedy) {
    constexpr double kPrintedNoise = 1e-7;  // what single precision leaves of a real number's 0i
    if (mirror == Mirror::kNone) return;
    const Entry *below = nullptr, *above = nullptr;
    for (std::size_t k = 0; k < list.size(); ++k) {
        const Entry &entry = list[k];
        const double imag = imaginary.empty() ? 0 : imaginary[k];
        if (entry.real == 0 && imag == 0) continue;
        if (entry.row != entry.column) {
            const Entry *&side = entry.row > entry.column ? below : above;
            if (!side) side = &entry;
        } else if (mirror == Mirror::kSkew) {
            lines.source().refuse("a skew-symmetric matrix has a zero diagonal, but entry ",
                                  place(entry), " is not zero; ", remedy);
        } else if (mirror == Mirror::kHermitian && imag != 0) {
            if (std::abs(imag) > kPrintedNoise * std::abs(entry.real))
                lines.source().refuse("a Hermitian matrix has a real diagonal, but entry ",
                                      place(entry), " is not real; ", remedy);
            imaginary[k] = 0;
        }
    }
    if (below && above)
        lines.source().refuse(
            "expected one triangle of a symmetric matrix, but both triangles "
            "have entries, such as ",
            place(*below), " and ", place(*above), "; keep one triangle, or ", remedy);
}

void check_length(const std::string &where, double count, double room, const char *what) {
    if (count > room)
        fail(RITZ_BAD_ARGUMENT, where, ": the header promises ", whole(count), " ", what,
             ", which is more than the file can hold; it is cut off, or the header is wrong");
}

FileMatrix assemble(const Entries &entries, const std::string &path) {
    if (entries.field == Field::kComplex) return assemble_as<std::complex<double>>(entries, path);
    return assemble_as<double>(entries, path);
}

}  // namespace ritzpack::sparse::files
