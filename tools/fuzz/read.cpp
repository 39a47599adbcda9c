// libFuzzer's target. Any bytes must give a sound matrix, or a refusal that names the file.
// It is linked with the readers alone, from the inside, so that only they are instrumented.
#include <sys/mman.h>
#include <unistd.h>

#include <cstdlib>

#include "ritzpack_sparse.h"
#include "sparse/io/files/file.hpp"
#include "sparse/io/files/memory.hpp"

using namespace ritzpack::sparse;

// A small machine, on which an honest but huge header takes no time from the search.
double files::memory_allowed() { return 4e6; }

namespace {

void require(bool holds) {
    if (!holds) std::abort();
}

template <Scalar T>
void check(const Csr<T> &matrix, files::Shape shape) {
    require(matrix.rows > 0 && std::ssize(matrix.starts) == matrix.rows + 1);
    require(shape == files::Shape::kAny || matrix.rows == matrix.columns);
    std::pair<Row, Row> last{-1, -1};
    matrix.for_each([&](Row i, Row j, T value) {
        require(std::pair(i, j) > last && j >= 0 && j < matrix.columns && is_finite(value));
        last = {i, j};
    });
}

void try_reading(const std::string &path, int layout, files::Shape shape) {
    try {
        const files::FileMatrix matrix = files::read_file(path, layout, shape);
        std::visit([&](const auto &entries) { check(entries, shape); }, matrix);
    } catch (const Failure &failure) {
        require(std::string_view(failure.what()).starts_with(path));
    }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, std::size_t size) {
    static const int file = memfd_create("input", 0);
    static const std::string path = "/dev/fd/" + std::to_string(file);
    require(ftruncate(file, 0) == 0 && pwrite(file, data, size, 0) == ssize_t(size));
    // The length chooses among the ways to read, so that an input stays a plain matrix file.
    constexpr int kBareNumbers[] = {0, 0, RITZ_TABLE, RITZ_TRIPLETS};
    const int layout = (size & 1 ? RITZ_FROM_ONE : 0) | (size & 2 ? RITZ_TRIANGLE : 0) |
                       kBareNumbers[size / 8 % 4];
    try_reading(path, layout, size & 4 ? files::Shape::kAny : files::Shape::kSquare);
    return 0;
}
