// Moves the rows of blocks to other places, on any process.
#pragma once

#include "sparse/matrix/base/group.hpp"

namespace ritzpack::sparse {

class Redistribution {
public:
    // This process's row i goes to row targets[i] of the whole that `to` divides.
    Redistribution(const Partition &to, std::span<const Row> targets);

    template <Scalar T>
    void send(Block<const T> x, Block<T> y) {
        move(x, here_, y, there_);
    }

    template <Scalar T>
    void send_back(Block<const T> x, Block<T> y) {
        move(x, there_, y, here_);
    }

private:
    struct End {
        std::vector<Row> staying, travelling;  // the second by process
        Counts counts;
    };

    template <Scalar T>
    void move(Block<const T> x, const End &from, Block<T> y, const End &to);

    std::shared_ptr<Group> group_;
    End here_, there_;
    std::vector<std::byte> outbox_, inbox_;
};

}  // namespace ritzpack::sparse
