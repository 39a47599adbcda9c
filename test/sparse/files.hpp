// Files for the tests of the readers, and what the public interface makes of them.
#pragma once

#include <unistd.h>

#include <complex>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <vector>

#include "ritzpack_sparse.h"
#include "support/test.hpp"

namespace test::files {

using Dense = std::vector<std::vector<std::complex<double>>>;  // by rows

struct Outcome {
    int status;
    std::string message;
    Dense matrix;
};

// A file that lives as long as this does.
class File {
public:
    File(std::string path, const std::string &content) : path_(std::move(path)) {
        std::FILE *stream = std::fopen(path_.c_str(), "wb");
        if (!stream) std::abort();
        std::fwrite(content.data(), 1, content.size(), stream);
        std::fclose(stream);
    }
    File(const File &) = delete;
    File &operator=(const File &) = delete;
    ~File() { std::remove(path_.c_str()); }

private:
    std::string path_;
};

inline std::string scratch_name(const std::string &ending) {
    return "scratch-" + std::to_string(getpid()) + ending;
}

inline Outcome read_path(const std::string &path, int layout = RITZ_FROM_ONE) {
    ritz_matrix *matrix = ritz_matrix_read(path.c_str(), layout);
    const std::int64_t n = ritz_matrix_rows(matrix);
    const std::int64_t parts = ritz_matrix_scalar(matrix) == RITZ_COMPLEX128 ? 2 : 1;
    Outcome outcome{ritz_matrix_status(matrix), ritz_matrix_message(matrix),
                    Dense(n, Dense::value_type(n))};
    for (std::int64_t j = 0; j < n; ++j) {
        std::vector<double> unit(n * parts), column(n * parts);
        unit[j * parts] = 1;
        ritz_matrix_multiply(matrix, 1, unit.data(), n, column.data(), n);
        for (std::int64_t i = 0; i < n; ++i)
            outcome.matrix[i][j] = {column[i * parts], parts == 2 ? column[2 * i + 1] : 0};
    }
    ritz_matrix_destroy(matrix);
    return outcome;
}

inline Outcome read(const std::string &content, int layout = RITZ_FROM_ONE,
                    const std::string &ending = ".txt") {
    const File file(scratch_name(ending), content);
    return read_path(scratch_name(ending), layout);
}

inline void check_reads(const std::string &content, const Dense &expected,
                        int layout = RITZ_FROM_ONE) {
    const Outcome outcome = read(content, layout);
    const Context context(content.substr(0, 200) + ": " + outcome.message);
    CHECK(outcome.matrix == expected);
}

// Every refusal names the file, too.
inline void check_refused(const std::string &content, const std::string &part,
                          int layout = RITZ_FROM_ONE) {
    const Outcome outcome = read(content, layout);
    const Context context(content.substr(0, 200));
    CHECK(outcome.status < 0);
    CHECK_CONTAINS(outcome.message, scratch_name(".txt"));
    CHECK_CONTAINS(outcome.message, part);
}

inline std::string market(const std::string &kind, const std::string &body) {
    return "%%MatrixMarket matrix " + kind + "\n" + body;
}

}  // namespace test::files
