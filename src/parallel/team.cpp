#include "parallel/team.hpp"

#include <span>

#include "machine/failure.hpp"
#include "parallel/rounding.hpp"
#include "parallel/side_stack.hpp"

namespace ritzpack {
namespace {

constexpr Index kTrialSums = 32;  // one sum in two shows another order of adding

// A hash of a row. Each process adds the difference of its values at the two ends of its part. That
// sum telescopes only if the parts cover the rows without gap or overlap.
double row_hash(Index row) { return double(scramble(std::uint64_t(row) + 1) >> 36); }

}  // namespace

Team::Team(Channel &channel, Member member, std::function<bool()> advance)
    : channel_(channel),
      member_(std::move(member)),
      advance_(std::move(advance)),
      collective_(channel),
      task_(run()) {
    collective_.speaker = member_.part.rows > 0
                              ? sentence("the one whose first row is ", member_.part.first)
                              : "one without rows";
    task_.start(chain_);
}

Team::~Team() = default;

bool Team::advance() {
    if (chain_.advance()) return true;
    task_.await_resume();
    return false;
}

// A solver that has thrown can make no more requests, so its process comes to the last barrier.
// That meets the others' next request if they have thrown too, or if a barrier precedes it.
Task<> Team::run() {
    co_await compare_facts();
    co_await compare_rows_and_rounding();
    while (advance_solver()) {
        const ritz_request request = channel_.request;
        if (std::exchange(channel_.has_allocated, false) || member_.strict)
            co_await collective_.barrier();
        if (pending_)
            co_await collective_.broadcast(pending_->data(), pending_->size(), leads());
        else
            co_await serve(request);
    }
    co_await collective_.barrier();
}

Task<> Team::compare_facts() {
    List<Digest> digests(member_.facts.size());
    for (Index k = 0; k < digests.size(); ++k) digests[k].add_all(member_.facts[k].value);
    const List<int> same = co_await collective_.compare(digests);
    std::string differences;
    for (Index k = 0; k < same.size(); ++k) {
        if (same[k]) continue;
        std::optional<std::string> value = member_.facts[k].value;
        const Collective::Vote one = co_await collective_.least(value);
        if (value == one.text) value.reset();
        const Collective::Vote other = co_await collective_.least(value);
        differences += sentence(member_.facts[k].name, " is ", one.text, " on ", one.voices,
                                " and ", other.text, " on ", other.voices, " of ",
                                collective_.processes(), " processes; ");
    }
    if (!differences.empty())
        throw Failure(RITZ_BAD_ARGUMENT, differences, "give all of them the same");
}

Task<> Team::compare_rows_and_rounding() {
    List<double> sums;
    for (Index k = 0; k < kTrialSums; ++k)
        sums.push_back(1 / row_hash(kTrialSums * (member_.part.first + member_.part.rows) + k));
    for (const auto &[first, rows] : {member_.part, member_.left_part})
        sums.insert(sums.end(), {double(rows), row_hash(first + rows) - row_hash(first)});
    co_await collective_.sum(sums.data(), sums.size());
    const Index order = std::llround(sums[kTrialSums]);
    for (const Index k : {kTrialSums, kTrialSums + 2})
        demand(std::round(sums[k + 1]) == row_hash(std::llround(sums[k])) - row_hash(0),
               "the processes' parts of the ", std::llround(sums[k]),
               " rows overlap or leave a gap; ",
               k == kTrialSums ? R"(set "first-row")" : R"(set "first-left-row")",
               " to the number of rows on earlier processes");
    if (!member_.strict && !is_alone()) {
        List<Digest> signature(1, Digest{rounding_signature(member_.scalar)});
        signature[0].add_all(sums);
        const List<int> same = co_await collective_.compare(signature);
        member_.strict = !same[0];
    }
    member_.strict &= order > 0;  // else no process leads, and the solver will refuse anyway
    wants_portable_products = member_.strict;
}

bool Team::advance_solver() noexcept {
    try {
        if (member_.strict) {
            if (!side_stack_)
                side_stack_ = std::make_unique<SideStack>([this] { advance_on_side_stack(); });
            return side_stack_->resume();
        }
        const AgreementScope scope(*this);
        return advance_();
    } catch (...) {
        channel_.fault.record_exception();
        return false;
    }
}

// Decompositions are ordinary functions, far below the task that calls them.
void Team::advance_on_side_stack() {
    const AgreementScope scope(*this);
    while (advance_()) side_stack_->pause();
}

void Team::agree(List<std::byte> &result) {
    if (!member_.strict) return collective_.history.add_all(result);
    collective_.history.add(std::uint64_t(result.size()));
    pending_ = &result;
    side_stack_->pause();
    pending_ = nullptr;
}

Task<> Team::serve(ritz_request request) {
    channel_.request = request;
    collective_.history.add(std::uint64_t(request.job + (request.columns << 20)));
    if (request.job == RITZ_SUM) {
        const std::span sums(static_cast<double *>(request.y), size_t(request.rows));
        --channel_.work(RITZ_SUM);  // the collective counts it
        co_await collective_.sum(sums.data(), request.rows);
        if (member_.strict)
            co_await collective_.broadcast(sums.data(), Index(sums.size_bytes()), leads());
        collective_.history.add_all(sums);
        co_return;
    }
    co_await collective_.ask_host();
    if (request.job == RITZ_CHOOSE_SHIFTS)
        co_await collective_.broadcast(request.y, request.rows * Index(sizeof(Complex)), leads());
    if (request.job == RITZ_FACTOR || request.job == RITZ_SOLVE_B)
        co_await share_report(request.job);
}

// One process may report for all. That B is regular needs saying only once.
Task<> Team::share_report(int job) {
    Report &report = channel_.report;
    if (job == RITZ_SOLVE_B && b_is_regular_) {
        if (std::exchange(report.singular, false))
            channel_.fault.record(RITZ_BAD_ORDER, "B was reported singular after a solve with it");
        co_return;
    }
    const Index mine = report.negative;
    double sums[] = {double(report.singular), double(mine >= 0), double(std::max<Index>(mine, 0))};
    co_await collective_.sum(sums, 3);
    const Index counts = std::llround(sums[1]), total = std::llround(sums[2]);
    report = {sums[0] > 0, counts > 0 ? total / counts : -1, report.log_determinant};
    if (mine >= 0 && mine * counts != total)
        channel_.fault.record(RITZ_BAD_ARGUMENT, "the processes report different inertias; ",
                              "report that of the whole matrix");
    b_is_regular_ |= job == RITZ_SOLVE_B && !report.singular;
}

}  // namespace ritzpack
