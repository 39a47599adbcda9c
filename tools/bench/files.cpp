// files FOLDER SCALE: how fast ritz_matrix_read takes Matrix Market, from the text to the assembled
// and classified matrix. The file is written to FOLDER just before, so it lies in the page cache.
#include <ritzpack_sparse.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <numeric>
#include <random>

#include "kit/handles.hpp"
#include "side.hpp"

namespace {

constexpr int kRows = 300000, kHalfWidth = 14;  // about the entries of a row of trilinear elements
constexpr int kRuns = 5;

struct Form {
    bool symmetric;
    int digits;
};

// Writes a band of random entries, column after column, and returns the sum of the matrix.
double write_band(const std::string &path, int n, Form form) {
    std::mt19937 random(1);
    std::uniform_real_distribution<double> uniform(-1, 3);
    std::string body;
    double sum = 0;
    for (int j = 1; j <= n; ++j)
        for (int i = form.symmetric ? j : std::max(1, j - kHalfWidth);
             i <= std::min(n, j + kHalfWidth); ++i) {
            double value = uniform(random);
            char text[32];
            char *end = std::to_chars(text, std::end(text), value, std::chars_format::scientific,
                                      form.digits - 1)
                            .ptr;
            std::from_chars(text, end, value);
            sum += form.symmetric && i != j ? 2 * value : value;
            body.append(std::to_string(i) + ' ')
                .append(std::to_string(j) + ' ')
                .append(text, end) += '\n';
        }
    std::ofstream file(path);
    file << "%%MatrixMarket matrix coordinate real "
         << (form.symmetric ? "symmetric\n" : "general\n") << n << ' ' << n << ' '
         << std::ranges::count(body, '\n') << '\n'
         << body << std::flush;
    if (!file) throw std::runtime_error("cannot write " + path);
    return sum;
}

double seconds_to_read(const std::string &path, double sum) {
    const bench::Clock clock;
    const kit::Matrix matrix(ritz_matrix_read(path.c_str(), 0));
    const double seconds = clock.seconds();

    const std::int64_t n = ritz_matrix_rows(matrix.get());
    if (n == 0) throw std::runtime_error(ritz_matrix_message(matrix.get()));
    std::vector<double> ones(static_cast<std::size_t>(n), 1), rows = ones;
    ritz_matrix_multiply(matrix.get(), 1, ones.data(), n, rows.data(), n);
    if (!(std::abs(std::accumulate(rows.begin(), rows.end(), 0.0) / sum - 1) < 1e-10))
        throw std::runtime_error("the matrix that was read is not the one that was written");
    return seconds;
}

void measure(const std::string &path, int n, Form form) {
    const double sum = write_band(path, n, form);
    std::vector<double> seconds(kRuns);
    for (double &run : seconds) run = seconds_to_read(path, sum);
    std::ranges::sort(seconds);
    const double megabytes = static_cast<double>(std::filesystem::file_size(path)) / 1e6;
    std::printf("%-16s %6d %8.0f %8.3f %8.0f\n", form.symmetric ? "symmetric" : "general",
                form.digits, megabytes, seconds[kRuns / 2], megabytes / seconds[kRuns / 2]);
    std::filesystem::remove(path);
}

}  // namespace

int main(int argc, char **argv) try {
    if (argc != 3) throw std::runtime_error("usage: files FOLDER SCALE");
    const int n = std::max(1, static_cast<int>(kRows * std::stod(argv[2])));
    std::printf("\n%-16s %6s %8s %8s %8s\n", "Matrix Market", "digits", "MB", "seconds", "MB/s");
    for (const Form form : {Form{false, 17}, {true, 17}, {true, 6}})
        measure(argv[1] + std::string("/band.mtx"), n, form);
    return 0;
} catch (const std::exception &error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
