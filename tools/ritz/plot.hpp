// A picture of a result: where the eigenvalues lie, and how they converged.
#pragma once

#include <functional>
#include "history.hpp"
#include "report.hpp"

namespace cli {

void write_plot(const std::string &path, const Result &result, const History &history,
                double tolerance, const std::function<double(double)> &filter);

}  // namespace cli
