#include "row.hpp"

#include <sys/resource.h>

#include <cstdio>
#include <fstream>

namespace bench {

double peak_mebibytes() {
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    return double(usage.ru_maxrss) / 1024;
}

std::vector<Number> other_side(const std::vector<Number> &own) {
    const char *path = std::getenv("VALUES");
    std::vector<Number> values;
    if (path == nullptr) return values;
    std::ifstream earlier(path);
    for (Number value; earlier >> value;) values.push_back(value);
    if (!values.empty()) return values;
    std::ofstream file(path);
    file.precision(17);
    for (const Number value : own) file << value << '\n';
    return values;
}

void print_row(const Result &result, const Verdict &verdict) {
    std::printf("%8.*f %6.0f ", result.seconds < 1 ? 4 : 2, result.seconds, verdict.mebibytes);
    verdict.error ? std::printf("%8.1e", *verdict.error) : std::printf("%8s", "-");
    std::printf(" %8.1e", verdict.residual);
    double itself = result.seconds;
    for (const Cost &cost : {result.factor, result.solve, result.products}) {
        std::printf(" %7.2f %-7s", cost.seconds, ('(' + std::to_string(cost.count) + ')').c_str());
        itself -= cost.seconds;
    }
    std::printf(" %7.2f  n=%d %s%s\n", itself, verdict.rows, result.remark.c_str(),
                verdict.right ? "" : " WRONG VALUES");
}

}  // namespace bench
