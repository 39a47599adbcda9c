// A vector with the signed indices that the rest of the library uses, and orderings.
#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

#include "dense/scalar.hpp"

namespace ritzpack {

template <class T>
class List : public std::vector<T> {
    using Base = std::vector<T>;

public:
    List() = default;
    explicit List(Index count, const T &value = T()) : Base(static_cast<size_t>(count), value) {}

    T &operator[](Index i) { return Base::operator[](static_cast<size_t>(i)); }
    const T &operator[](Index i) const { return Base::operator[](static_cast<size_t>(i)); }
    Index size() const { return static_cast<Index>(Base::size()); }
    void resize(Index count) { Base::resize(static_cast<size_t>(count)); }

    List pick(const List<Index> &positions) const {
        List picked;
        for (Index i : positions) picked.push_back((*this)[i]);
        return picked;
    }
};

// 0 ... count - 1, by rising key. Ties keep their order.
template <class Key>
List<Index> order_by(Index count, Key key) {
    List<double> keys(count);
    for (Index i = 0; i < count; ++i) keys[i] = key(i);
    List<Index> order(count);
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(),
              [&](Index i, Index j) { return keys[i] < keys[j] || (keys[i] == keys[j] && i < j); });
    return order;
}

}  // namespace ritzpack
