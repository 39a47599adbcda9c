// A solve inside a solve. The outer solver is its host, and may pause for its own host to answer.
#pragma once

#include <functional>

#include "basis/basis.hpp"

namespace ritzpack {

// The rows of a space: those on this process, and all of them.
struct Extent {
    Index rows = 0;
    Index order = 0;
};

// The nev smallest pairs of a Hermitian pencil, with no check for missed ones.
inline Settings nested_settings(Index nev, double tol, Index inner_steps) {
    Settings settings;
    settings.nev = nev;
    settings.tol = tol;
    settings.inner_steps = inner_steps;
    settings.completeness = false;
    settings.products = Products::kCheap;
    return settings;
}

// Its sums go to the outer host.
template <Scalar T>
class Nested {
    Channel channel_;

public:
    // Does a job. The request is there for its estimates.
    using Answer = std::function<Task<>(const ritz_request &, Vectors<T> x, Vectors<T> y)>;

    // Its random vectors are drawn from the outer first row on: a level has no such option.
    Nested(const Problem<T> &outer, Extent extent, int offers, Answer answer)
        : pencil(Space<T>(Host(channel_, kScalarCode<T>, offers | (outer.host.offers() & RITZ_SUM)),
                          extent.rows, outer.pencil.first_row, outer.settings.seed)),
          outer_(outer.host),
          answer_(std::move(answer)) {
        pencil.order = extent.order;
    }
    Nested(const Nested &) = delete;
    Nested &operator=(const Nested &) = delete;

    Pencil<T> pencil;  // tasks that use it may be awaited only inside `run`
    Basis<T> basis;

    // Runs a task of the inner solve to its end, or until a report of its progress is `enough`.
    template <class Result>
    Task<> run(Task<Result> task, std::function<bool(const ritz_request &)> enough = {}) {
        Chain chain;
        task.start(chain);
        while (chain.advance()) {
            const ritz_request &request = channel_.request;
            if (request.job == RITZ_SUM) {
                co_await outer_.sum(static_cast<double *>(request.y), request.rows);
            } else if (request.job != RITZ_PROGRESS) {
                const Vectors<T> x = block(request.x, request.ldx);
                const Vectors<T> y = block(request.y, request.ldy);
                co_await answer_(request, x, y);
            } else if (enough(request)) {
                co_return;
            }
        }
        task.await_resume();
    }

private:
    Vectors<T> block(const void *data, Index ld) const {
        return {data, pencil.rows, channel_.request.columns, ld};
    }

    Host &outer_;
    Answer answer_;
};

}  // namespace ritzpack
