#include "sparse/io/files/vectors.hpp"

#include "ritzpack_sparse.h"
#include "sparse/io/files/memory.hpp"

namespace ritzpack::sparse::files {

template <Scalar T>
std::vector<T> read_vectors(const std::string &path, Index n) {
    const auto spread = [&]<Scalar Stored>(const Csr<Stored> &matrix) {
        if (matrix.rows != n)
            fail(RITZ_BAD_ARGUMENT, path, ": the vectors have ", matrix.rows, " rows, but A has ",
                 n);
        constexpr Index kParts = is_complex<Stored> && !is_complex<T> ? 2 : 1;
        if (double(n) * double(matrix.columns) * kParts * sizeof(T) > memory_allowed())
            fail(RITZ_OUT_OF_MEMORY, path, ": ", matrix.columns, " vectors do not fit in memory");
        std::vector<T> block(std::size_t(n * matrix.columns * kParts));
        matrix.for_each([&](Row i, Row j, Stored value) {
            T *entry = block.data() + i + j * kParts * n;
            if constexpr (kParts == 2) {
                entry[0] = T(value.real());
                entry[n] = T(value.imag());
            } else if constexpr (is_complex<T>) {
                *entry = {Real<T>(std::real(value)), Real<T>(std::imag(value))};
            } else {
                *entry = T(value);
            }
        });
        return block;
    };
    return std::visit(spread, read_file(path, RITZ_FROM_ONE, Shape::kAny));
}

#define INSTANTIATE(T) template std::vector<T> read_vectors(const std::string &, Index);
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse::files
