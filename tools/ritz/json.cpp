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
    if (pair.is_rigid) list.push_back("rigid-body");
    if (pair.is_spoilt) list.push_back("spoilt");
    return list;
}

void add_frequencies(Json &object, const Result &result) {
    object["frequencies"] = object["frequency_errors"] = Json::array();
    for (const Pair &pair : result.pairs) {
        object["frequencies"].push_back(result.is_polynomial ? std::abs(pair.frequency.imag())
                                                             : pair.frequency.real());
        object["frequency_errors"].push_back(pair.frequency_error);
    }
    object["rigid_body_modes"] = result.rigid_modes();
}

void add_participation(Json &object, const Result &result) {
    for (const Direction &direction : result.directions) {
        object["directions"].push_back(direction.name);
        object["total_masses"].push_back(direction.total_mass);
    }
    for (const char *key : {"participation_factors", "effective_masses", "cumulative_masses"})
        object[key] = Json::array();
    std::vector<double> shares(result.directions.size()), sums = shares;
    for (const Pair &pair : result.pairs) {
        for (std::size_t j = 0; j < sums.size(); ++j) sums[j] += shares[j] = result.share(pair, j);
        object["participation_factors"].push_back(pair.participation);
        object["effective_masses"].push_back(shares);
        object["cumulative_masses"].push_back(sums);
    }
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
    if (description.columns != description.n) object["columns"] = description.columns;
    if (description.nodes > 0) object["nodes"] = description.nodes;
    object["entries"] = description.entries;
    object["scalar"] = description.is_complex ? "complex" : "real";
    object["structure"] = description.is_hermitian ? "hermitian" : "general";
    print(object);
}

void print_names_json(const std::string &file, const std::vector<std::string> &names) {
    print({{"file", file}, {"names", names}});
}

void print_json(const Result &result) {
    Json object = heading(result);
    if (result.is_singular) object["m"] = result.m;
    object["complete"] = result.complete;
    const char *values = result.is_singular ? "singular_values" : "eigenvalues";
    for (const char *key : {values, "residuals", "errors", "remarks"}) object[key] = Json::array();
    for (const Pair &pair : result.pairs) {
        object[values].push_back(result.is_singular
                                     ? Json(pair.value.real())
                                     : Json::array({pair.value.real(), pair.value.imag()}));
        object["residuals"].push_back(pair.residual);
        object["errors"].push_back(pair.error);
        object["remarks"].push_back(remarks(pair));
        if (pair.condition) object["conditions"].push_back(*pair.condition);
    }
    if (result.in_hertz) add_frequencies(object, result);
    if (!result.directions.empty()) add_participation(object, result);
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
