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

void print_pairs(const std::vector<Pair> &pairs, const char *heading, bool as_modes) {
    if (pairs.empty()) return;
    const bool is_complex = any_is_complex(pairs);
    std::printf("%5s  %20s", "", is_complex ? "real part" : heading);
    if (is_complex) std::printf("  %20s", "imaginary part");
    if (as_modes) std::printf("  %13s  %13s", "frequency", "damping ratio");
    std::printf("  %8s  %8s%s\n", "residual", "error", pairs[0].condition ? "  condition" : "");
    std::int64_t number = 0;
    for (const Pair &pair : pairs) {
        std::printf("%5" PRId64 "  %20.12e", ++number, pair.value.real());
        if (is_complex) std::printf("  %20.12e", pair.value.imag());
        if (as_modes) print_mode(pair);
        std::printf("  %8.1e  %8.1e", pair.residual, pair.error);
        if (pair.condition) std::printf("  %9.1e", *pair.condition);
        std::printf("%s%s%s%s\n", pair.at_rounding ? "  at rounding" : "",
                    pair.cut_cluster ? "  cut cluster" : "", pair.on_end ? "  on an end" : "",
                    pair.inaccurate ? "  inaccurate" : "");
    }
    std::puts("");
}

void explain_remarks(const std::vector<Pair> &pairs) {
    if (std::any_of(pairs.begin(), pairs.end(), [](const Pair &pair) { return pair.at_rounding; }))
        print_line("remark",
                   "at rounding: as accurate as rounding allows, which is short of --tol");
    if (std::any_of(pairs.begin(), pairs.end(), [](const Pair &pair) { return pair.cut_cluster; }))
        print_line("remark",
                   "cut cluster: this value has more copies; raise --nev to get them all");
    if (std::any_of(pairs.begin(), pairs.end(), [](const Pair &pair) { return pair.inaccurate; }))
        print_line("remark", "inaccurate: so ill-conditioned that it may have no correct digit");
}

std::string explain_completeness(const std::string &complete) {
    if (complete == "proved") return "proved: no wanted eigenvalue is missing";
    if (complete == "checked") return "checked: a fresh search found no wanted eigenvalue missing";
    return "unknown: a wanted eigenvalue may be missing";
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
    print_line("entries", formatted("%" PRId64 " (%.1f a row)", description.entries,
                                    double(description.entries) / double(description.n)));
    print_line("scalar", description.is_complex ? "complex" : "real");
    print_line("structure", description.is_hermitian ? "hermitian" : "general");
}

void print_table(const Result &result) {
    print_pairs(result.pairs, "eigenvalue", result.is_polynomial);
    if (!result.estimates.empty()) std::puts("Not converged:");
    print_pairs(result.estimates, "estimate", result.is_polynomial);
    if (result.pairs.empty() && result.converged)
        std::printf("The %s holds no eigenvalue.\n\n", result.has_region() ? "region" : "interval");
    print_line("wanted", result.wanted);
    print_line("status", result.converged ? result.status : result.status + ": " + result.outcome);
    print_line("complete", explain_completeness(result.complete));
    explain_remarks(result.pairs);
    for (const std::string &note : result.notes) print_line("note", note);
    print_line("method", result.method + ", n = " + std::to_string(result.n));
    print_line("work", work(result));
}

void print_count(const Result &result) {
    if (result.count_error == 0)
        std::printf("%.0f\n", result.in_interval);
    else
        std::printf("%.1f +- %.1f\n", result.in_interval, std::ceil(10 * result.count_error) / 10);
}

}  // namespace cli
