// One solve on several processes. The team stands between this process's solver and its host, and
// sees to it that all processes make the same requests and end with the same status.
//
// Solvers decide from sums and from decompositions of sums alone. Where all processes round alike,
// which a trial shows, those are the same everywhere at no cost. Otherwise the team is `strict`:
// everyone takes them from the process that has the first row.
#pragma once

#include <functional>

#include "dense/agreement.hpp"
#include "parallel/collective.hpp"

namespace ritzpack {

class SideStack;

struct Member {
    struct Fact {
        std::string name;
        std::string value;
    };
    List<Fact> facts;  // these must be the same on all processes
    int scalar = 0;
    struct Part {
        Index first = 0;
        Index rows = 0;
    } part, left_part;  // the second is for singular values
    bool strict = false;
};

class Team final : Agreement {
public:
    // `advance` runs the solver to its next request, or gives false at its end.
    Team(Channel &channel, Member member, std::function<bool()> advance);
    ~Team();

    // The same for the team. A Failure that it throws is thrown on all processes.
    bool advance();

    bool is_alone() const { return collective_.processes() == 1; }

private:
    Task<> run();
    Task<> compare_facts();
    Task<> compare_rows_and_rounding();
    bool advance_solver() noexcept;
    void advance_on_side_stack();
    Task<> serve(ritz_request request);
    Task<> share_report(int job);
    void agree(List<std::byte> &result) override;
    bool leads() const { return member_.part.first == 0 && member_.part.rows > 0; }

    Channel &channel_;
    Member member_;
    std::function<bool()> advance_;
    Collective collective_;
    bool b_is_regular_ = false;
    List<std::byte> *pending_ = nullptr;  // the result at which the side stack has paused
    std::unique_ptr<SideStack> side_stack_;
    Chain chain_;
    Task<> task_;
};

}  // namespace ritzpack
