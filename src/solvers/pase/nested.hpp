// A solve inside a solve. The outer solver is its host, and may pause for its own host to answer.
#pragma once

#include <functional>

#include "subspace/problem.hpp"

namespace ritzpack {

// For the smallest pairs of a Hermitian pencil, with no check for missed ones.
template <Scalar T>
class Nested {
    Channel channel_;

public:
    // Does a job. The request is there for its estimates.
    using Answer = std::function<Task<>(const ritz_request &, View<T> x, View<T> y)>;

    Nested(const Settings &outer, Index rows, int offers, Answer answer)
        : problem(Host<T>(channel_, rows, 0, std::uint64_t(outer.seed)), outer),
          answer_(std::move(answer)) {
        channel_.offers = offers;
        Settings &settings = problem.settings;
        settings.method = problem.found.method = "gcg";
        settings.vectors = "right";
        settings.decoupling = "a";
        settings.completeness = false;
        settings.batch = settings.inner_steps = settings.max_steps = 0;
    }
    Nested(const Nested &) = delete;
    Nested &operator=(const Nested &) = delete;

    Problem<T> problem;

    // Runs a task of `problem` to its end, or until a report of its progress is `enough`.
    template <class Result>
    Task<> run(Task<Result> task, std::function<bool(const ritz_request &)> enough = {}) {
        Chain chain;
        task.start(chain);
        while (chain.advance()) {
            const ritz_request &request = channel_.request;
            if (request.job == RITZ_PROGRESS) {
                if (enough(request)) co_return;
                continue;
            }
            const View<T> x = block(request.x, request.ldx);
            const View<T> y = block(request.y, request.ldy);
            co_await answer_(request, x, y);
        }
        task.await_resume();
    }

private:
    View<T> block(const void *data, Index ld) const {
        return {static_cast<T *>(const_cast<void *>(data)), problem.host.rows,
                channel_.request.columns, ld};
    }

    Answer answer_;
};

}  // namespace ritzpack
