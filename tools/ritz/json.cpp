// Output for programs.
#include <cstdio>
#include <nlohmann/json.hpp>

#include "report.hpp"

namespace cli {
namespace {

using Json = nlohmann::ordered_json;

// A file's name need not be UTF-8, but JSON must be.
void print(const Json &object) {
    std::puts(object.dump(-1, ' ', false, Json::error_handler_t::replace).c_str());
}

Json remarks(const Pair &pair) {
    Json list = Json::array();
    if (pair.at_rounding) list.push_back("at-rounding");
    if (pair.cut_cluster) list.push_back("cut-cluster");
    if (pair.on_end) list.push_back("on-end");
    if (pair.inaccurate) list.push_back("inaccurate");
    return list;
}

Json heading(const Result &result) {
    return {{"status", result.status}, {"method", result.method}, {"n", result.n}};
}

void print_with_work(Json object, const Result &result) {
    for (const Count &count : result.counts) object["counts"][count.key] = count.amount;
    object["seconds"] = result.seconds;
    object["message"] = result.message;
    print(object);
}

}  // namespace

void print_json(const Description &description) {
    Json object;
    object["file"] = description.file;
    object["n"] = description.n;
    object["entries"] = description.entries;
    object["scalar"] = description.is_complex ? "complex" : "real";
    object["structure"] = description.is_hermitian ? "hermitian" : "general";
    print(object);
}

void print_json(const Result &result) {
    Json object = heading(result);
    object["complete"] = result.complete;
    for (const char *key : {"eigenvalues", "residuals", "errors", "remarks"})
        object[key] = Json::array();
    for (const Pair &pair : result.pairs) {
        object["eigenvalues"].push_back(Json::array({pair.value.real(), pair.value.imag()}));
        object["residuals"].push_back(pair.residual);
        object["errors"].push_back(pair.error);
        object["remarks"].push_back(remarks(pair));
        if (pair.condition) object["conditions"].push_back(*pair.condition);
    }
    for (const Pair &pair : result.estimates)
        object["estimates"].push_back({{"value", {pair.value.real(), pair.value.imag()}},
                                       {"residual", pair.residual},
                                       {"error", pair.error}});
    print_with_work(std::move(object), result);
}

void print_count_json(const Result &result) {
    Json object = heading(result);
    object["count"] =
        result.count_error == 0 ? Json(std::int64_t(result.in_interval)) : Json(result.in_interval);
    object["count_error"] = result.count_error;
    print_with_work(std::move(object), result);
}

}  // namespace cli
