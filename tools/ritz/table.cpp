// Output for people.
#include <algorithm>
#include <cinttypes>
#include <cmath>
#include <cstdio>
#include <numbers>

#include "report.hpp"
#include "text.hpp"

namespace cli {
namespace {

void print_line(const char *label, const std::string &text) {
    std::printf("%-10s %s\n", label, printable(text).c_str());
}

// A value that may as well be zero has no damping ratio. A real part far below the error is noise,
// and its sign would tell of an instability.
void print_mode(const Pair &pair) {
    constexpr double kShareOfError = 0.01;
    std::printf("  %13.6e", std::abs(pair.value.imag()) / (2 * std::numbers::pi));
    if (std::abs(pair.value) <= pair.error) return void(std::printf("  %13s", "-"));
    const bool is_undamped = std::abs(pair.value.real()) <= kShareOfError * pair.error;
    std::printf("  %13.6e", is_undamped ? 0 : -pair.value.real() / std::abs(pair.value));
}

void print_remarks(const Pair &pair) {
    const bool is_noise = pair.is_rigid;  // of whose digits there is nothing more to say
    std::printf("%s%s%s%s%s%s\n", pair.is_rigid ? "  rigid body" : "",
                pair.is_spoilt ? "  spoilt" : "",
                pair.at_rounding && !is_noise ? "  at rounding" : "",
                pair.cut_cluster ? "  cut cluster" : "", pair.on_end ? "  on an end" : "",
                pair.inaccurate ? "  inaccurate" : "");
}

// A polynomial's table has its frequencies anyway.
void print_pairs(const std::vector<Pair> &pairs, const char *heading, const Result &result) {
    if (pairs.empty()) return;
    const bool is_complex = any_is_complex(pairs), as_modes = result.is_polynomial;
    const bool in_hertz = result.in_hertz && !as_modes;
    std::printf("%5s", "");
    if (in_hertz) std::printf("  %14s  %8s", "frequency (Hz)", "error");
    std::printf("  %20s", is_complex ? "real part" : heading);
    if (is_complex) std::printf("  %20s", "imaginary part");
    if (as_modes) std::printf("  %13s  %13s", "frequency", "damping ratio");
    std::printf("  %8s  %8s%s\n", "residual", "error", pairs[0].condition ? "  condition" : "");
    std::int64_t number = 0;
    for (const Pair &pair : pairs) {
        std::printf("%5" PRId64, ++number);
        if (in_hertz) std::printf("  %14.7g  %8.1e", pair.frequency.real(), pair.frequency_error);
        std::printf("  %20.12e", pair.value.real());
        if (is_complex) std::printf("  %20.12e", pair.value.imag());
        if (as_modes) print_mode(pair);
        std::printf("  %8.1e  %8.1e", pair.residual, pair.error);
        if (pair.condition) std::printf("  %9.1e", *pair.condition);
        print_remarks(pair);
    }
    std::puts("");
}

// entry(pair, j) is called for one mode after another.
template <class Entry>
void print_by_direction(const char *title, const Result &result, Entry entry) {
    std::printf("%s\n%5s", title, "");
    for (const Direction &direction : result.directions)
        std::printf("  %15s", direction.name.c_str());
    std::int64_t number = 0;
    for (const Pair &pair : result.pairs) {
        std::printf("\n%5" PRId64, ++number);
        for (std::size_t j = 0; j < result.directions.size(); ++j)
            std::printf("  %15s", entry(pair, j).c_str());
    }
    std::puts("");
}

void print_participation(const Result &result) {
    if (result.directions.empty() || result.pairs.empty()) return;
    print_by_direction("Participation factors", result, [](const Pair &pair, std::size_t j) {
        return formatted("%.6e", pair.participation[j]);
    });
    print_by_direction("\nEffective masses", result, [](const Pair &pair, std::size_t j) {
        return formatted("%.6e", std::pow(pair.participation[j], 2));
    });
    std::printf("total");
    for (const Direction &direction : result.directions)
        std::printf("  %15.6e", direction.total_mass);
    std::vector<double> sums(result.directions.size());
    print_by_direction("\n\nPer cent of the total, and its running sum", result,
                       [&](const Pair &pair, std::size_t j) {
                           sums[j] += result.share(pair, j);
                           return formatted("%6.2f %7.2f", 100 * result.share(pair, j),
                                            100 * sums[j]);
                       });
    std::puts("");
}

void explain_remarks(const std::vector<Pair> &pairs) {
    if (const auto count = std::ranges::count(pairs, true, &Pair::is_rigid); count > 0)
        print_line("rigid", formatted("%td rigid-body mode%s: zero within the error; if the "
                                      "structure is held, the files have too few digits",
                                      count, count > 1 ? "s" : ""));
    if (std::ranges::count(pairs, true, &Pair::is_spoilt) > 0)
        print_line(
            "remark",
            "spoilt: the rounding of the files' entries shows in the digits, as the error says");
    if (std::any_of(pairs.begin(), pairs.end(), [](const Pair &pair) { return pair.at_rounding; }))
        print_line("remark",
                   "at rounding: as accurate as rounding allows, which is short of --tol");
    if (std::any_of(pairs.begin(), pairs.end(), [](const Pair &pair) { return pair.cut_cluster; }))
        print_line("remark",
                   "cut cluster: this value has more copies; raise --nev to get them all");
    if (std::any_of(pairs.begin(), pairs.end(), [](const Pair &pair) { return pair.inaccurate; }))
        print_line("remark", "inaccurate: so ill-conditioned that it may have no correct digit");
}

std::string explain_completeness(const std::string &complete, const std::string &value) {
    if (complete == "proved") return "proved: no wanted " + value + " is missing";
    if (complete == "checked")
        return "checked: a fresh search found no wanted " + value + " missing";
    return "unknown: a wanted " + value + " may be missing";
}

std::string work(const Result &result) {
    std::string text = formatted("%.3g s", result.seconds);
    const char *separator = "; ";
    for (const Count &count : result.counts) {
        if (count.amount == 0) continue;
        text += formatted("%s%s %" PRId64, separator, count.words, count.amount);
        separator = ", ";
    }
    return text;
}

}  // namespace

void print_table(const Description &description) {
    print_line("file", description.file);
    print_line("n", std::to_string(description.n));
    if (description.columns != description.n)
        print_line("columns", std::to_string(description.columns));
    if (description.nodes > 0) print_line("nodes", std::to_string(description.nodes));
    print_line("entries", formatted("%" PRId64 " (%.1f a row)", description.entries,
                                    double(description.entries) / double(description.n)));
    print_line("scalar", description.is_complex ? "complex" : "real");
    print_line("structure", description.is_hermitian ? "hermitian" : "general");
}

void print_names(const std::string &file, const std::vector<std::string> &names) {
    print_line("file", file);
    for (const std::string &name : names) print_line("name", name);
    print_line("note", "choose one as FILE:NAME");
}

void print_table(const Result &result) {
    const char *value = result.is_singular ? "singular value" : "eigenvalue";
    print_pairs(result.pairs, value, result);
    print_participation(result);
    if (!result.estimates.empty()) std::puts("Not converged:");
    print_pairs(result.estimates, "estimate", result);
    if (result.pairs.empty() && result.converged)
        std::printf("The %s holds no eigenvalue.\n\n", result.has_region() ? "region" : "interval");
    print_line("wanted", result.wanted);
    print_line("status", result.converged ? result.status : result.status + ": " + result.outcome);
    print_line("complete", explain_completeness(result.complete, value));
    explain_remarks(result.pairs);
    for (const std::string &note : result.notes) print_line("note", note);
    print_line("method", result.method +
                             (result.is_singular ? ", m = " + std::to_string(result.m) : "") +
                             ", n = " + std::to_string(result.n));
    print_line("work", work(result));
}

void print_count(const Result &result) {
    if (result.count_error == 0)
        std::printf("%.0f\n", result.in_interval);
    else
        std::printf("%.1f +- %.1f\n", result.in_interval, std::ceil(10 * result.count_error) / 10);
}

}  // namespace cli
