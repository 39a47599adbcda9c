// A solve inside a solve. The outer solver is its host, and may pause for its own host to answer.
#pragma once

#include <functional>

#include "subspace/problem.hpp"

namespace ritzpack {

// The rows of a space: those on this process, and all of them.
struct Extent {
    Index rows = 0;
    Index order = 0;
};

// For the smallest pairs of a Hermitian pencil, with no check for missed ones. Its sums go to the
// outer host.
template <Scalar T>
class Nested {
    Channel channel_;

public:
    // Does a job. The request is there for its estimates.
    using Answer = std::function<Task<>(const ritz_request &, View<T> x, View<T> y)>;

    // Its random vectors are drawn from the outer first row on: a level has no such option.
    Nested(Problem<T> &outer, Extent extent, int offers, Answer answer)
        : problem(Host<T>(channel_, extent.rows, outer.host.first_row,
                          std::uint64_t(outer.settings.seed)),
                  outer.settings),
          outer_(outer.host),
          answer_(std::move(answer)) {
        channel_.offers = offers | (outer_.offers() & RITZ_SUM);
        problem.host.order = extent.order;
        Settings &settings = problem.settings;
        settings.method = "gcg";
        problem.found.method = outer.found.method;
        settings.form = "right";
        settings.decoupling = "a";
        settings.completeness = false;
        settings.batch = settings.inner_steps = settings.max_steps = settings.first_row = 0;
    }
    Nested(const Nested &) = delete;
    Nested &operator=(const Nested &) = delete;

    Problem<T> problem;  // its tasks, and its host's, may be awaited only inside `run`

    // Runs a task of `problem` to its end, or until a report of its progress is `enough`.
    template <class Result>
    Task<> run(Task<Result> task, std::function<bool(const ritz_request &)> enough = {}) {
        Chain chain;
        task.start(chain);
        while (chain.advance()) {
            const ritz_request &request = channel_.request;
            if (request.job == RITZ_SUM) {
                co_await outer_.sum(static_cast<double *>(request.y), request.rows);
            } else if (request.job != RITZ_PROGRESS) {
                const View<T> x = block(request.x, request.ldx);
                const View<T> y = block(request.y, request.ldy);
                co_await answer_(request, x, y);
            } else if (enough(request)) {
                co_return;
            }
        }
        task.await_resume();
    }

private:
    View<T> block(const void *data, Index ld) const {
        return {static_cast<T *>(const_cast<void *>(data)), problem.host.rows,
                channel_.request.columns, ld};
    }

    Host<T> &outer_;
    Answer answer_;
};

}  // namespace ritzpack
