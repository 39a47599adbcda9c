// The entries that a file lists, and what its header says about those that it leaves out.
#pragma once

#include "sparse/io/files/file.hpp"
#include "sparse/io/files/lines.hpp"

namespace ritzpack::sparse::files {

enum class Field { kPattern, kReal, kComplex };

// What entry (i, j) says about entry (j, i).
enum class Mirror { kNone, kSymmetric, kSkew, kHermitian };

template <Scalar T>
T image(T value, Mirror mirror) {
    if (mirror == Mirror::kSkew) return -value;
    return mirror == Mirror::kHermitian ? conjugate(value) : value;
}

struct Entries {
    struct Entry {
        Row row, column;  // from 0
        double real;
    };

    Index rows = 0, columns = 0;
    Field field = Field::kReal;
    Mirror mirror = Mirror::kNone;
    std::vector<Entry> list;
    std::vector<double> imaginary;  // beside the list, if the field is complex
    Labels labels;                  // of the rows

    void add(Index i, Index j, std::complex<double> value) {
        list.push_back({Row(i), Row(j), value.real()});
        if (field == Field::kComplex) imaginary.push_back(value.imag());
    }

    // Arrays and elements list whole columns, or with a mirror their lower triangle.
    Index first_row(Index column) const {
        return mirror == Mirror::kNone ? 0 : column + (mirror == Mirror::kSkew);
    }

    // `where` is the file's name, and perhaps a place in it, for the messages.

    // Takes the stated size, unless it is beyond the limits or of the wrong shape.
    void set_size(const std::string &where, Index stated_rows, Index stated_columns,
                  Shape shape = Shape::kAny);

    // Makes room for `count` entries, unless the matrix would not fit in memory.
    void make_room(const std::string &where, double count);

    // As `add`, for an entry of a binary file, which may be anything.
    void add_checked(const std::string &where, double i, double j, std::complex<double> value);

    // Whether there are entries below the diagonal, and above it
    std::pair<bool, bool> sides() const;

    // Whether some entry off the diagonal has one opposite it.
    bool has_opposite_entries() const;

    // Checks that entries with a mirror keep to one triangle, and that the diagonal can be its own
    // image. `remedy` says how to read the file with no mirror.
    void check_mirror(const Lines &lines, const char *remedy);
};

// Refuses a header that promises more numbers than the file has room for.
void check_length(const std::string &where, double count, double room, const char *what);
inline void check_length(const Lines &lines, double count, const char *what) {
    check_length(lines.where(), count, lines.source().most_characters(), what);
}

// Adds the mirror images, and adds up repeated entries.
FileMatrix assemble(const Entries &entries, const std::string &path);

}  // namespace ritzpack::sparse::files
