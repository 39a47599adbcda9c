#include "basis/basis.hpp"

#include <span>

#include "dense/small.hpp"

namespace ritzpack {

namespace {

double largest_modulus(std::span<const Pair> pairs) {
    double largest = 0;
    for (const Pair &pair : pairs) largest = std::max(largest, std::abs(pair.value));
    return largest;
}

}  // namespace

bool LockedPairs::is_beyond_precision(const Settings &settings,
                                      const Resolution &resolution) const {
    constexpr Index kMostParts = 4;  // of one defective value, which a missed one may displace
    const std::span result(pairs.data(), size_t(to_return(settings)));
    const double largest = largest_modulus(result);
    const Index lost = std::ranges::count_if(result, [&](const Pair &pair) {
        const double least = resolution.error_of({pair.value, 0, 0, pair.sensitivity});
        return resolution.is_inaccurate(pair.value, least, largest);
    });
    return lost > std::max(kMostParts, std::ssize(result) / 2);
}

bool LockedPairs::mark_inaccurate(const Settings &settings, const Resolution &resolution) {
    const std::span result(pairs.data(), size_t(to_return(settings)));
    const double largest = largest_modulus(result);
    bool any = false;
    for (Pair &pair : result) {
        if (!resolution.is_inaccurate(pair.value, resolution.error_of(pair), largest)) continue;
        pair.remarks |= RITZ_INACCURATE;
        any = true;
    }
    return any;
}

void LockedPairs::keep_to_region(const Wanted &wanted, const Resolution &resolution) noexcept {
    Index kept = 0;
    for (Index i = 0; i < count(); ++i) {
        Pair &pair = pairs[i];
        const double distance = wanted.region.distance(pair.value);
        const double error = std::max(resolution.error_of(pair), resolution.uncertainty(pair));
        pair.remarks &= ~(RITZ_ON_END | RITZ_OUTSIDE);
        pair.remarks |= distance > error ? RITZ_OUTSIDE : distance >= -error ? RITZ_ON_END : 0;
        if (distance <= error) kept = i + 1 + (wanted.mirrored && pair.value.imag() > 0);
    }
    pairs.resize(kept);
}

template <Scalar T>
void Basis<T>::make_room(const Space<T> &space, Index width, Index kept, Index expected) {
    const Index used = columns_aside_ + count();
    if (array_.cols < used + width) {
        VectorArray<T> larger = space.vectors(std::max(expected, used + used / 4) + width);
        if (array_.cols > 0) copy<T>(array_.left(used + kept), larger.left(used + kept));
        array_ = std::move(larger);
    }
    aside.reserve(size_t(aside.size() + count() + width));  // gather_result must not allocate
    window_ = array_.columns(columns_aside_, count() + width);
}

template <Scalar T>
Index Basis<T>::take_start() {
    const VectorArray<T> given = std::exchange(start, VectorArray<T>());
    if (given.cols > 0) copy<T>(given, spare().left(given.cols));
    return given.cols;
}

template <Scalar T>
void Basis<T>::hide_first(Index number) {
    pairs.erase(pairs.begin(), pairs.begin() + number);
    window_ = window_.from(number);
    columns_aside_ += number;
}

template <Scalar T>
void Basis<T>::drop_first(Index number, Index kept) {
    copy(with_spare(kept).from(number), window_.left(count() + kept - number));
    pairs.erase(pairs.begin(), pairs.begin() + number);
}

template <Scalar T>
template <class Key>
void Basis<T>::sort_by(Key key, Index keep) noexcept {
    keep = std::min(keep, count());
    const auto before = [&](const Pair &p, const Pair &q) { return key(p) < key(q); };
    for (Index j = 0; j < keep; ++j) {
        const Index best = std::min_element(pairs.begin() + j, pairs.end(), before) - pairs.begin();
        if (best == j) continue;
        std::swap(pairs[j], pairs[best]);
        if (window_.cols > 0) swap_columns(window_, j, best);
        if (left_vectors.cols > 0) swap_columns(left_vectors, j, best);
    }
    pairs.resize(keep);
}

template <Scalar T>
void Basis<T>::sort(const Wanted &wanted, Index keep) noexcept {
    sort_by([&](const Pair &pair) { return wanted.key(pair.value); }, keep);
}

template <Scalar T>
void Basis<T>::gather_result(const Problem<T> &problem) noexcept {
    const Settings &settings = problem.settings;
    if (taken || !aside.empty()) {
        const bool has_vectors = !taken && columns_aside_ == aside.size();
        if (!taken) aside.insert(aside.end(), pairs.begin(), pairs.end());
        pairs.swap(aside);
        aside.clear();
        window_ = has_vectors ? array_.from(0) : Vectors<T>();
        columns_aside_ = 0;
        taken = false;
    }
    if (!settings.interval)
        return sort(settings.wanted,
                    std::min(to_return(settings), count_below(settings.wanted, kInfinity)));

    const auto inside = [&](const Pair &pair) { return belongs(problem, pair); };
    sort_by([&](const Pair &pair) { return inside(pair) ? pair.value.real() : kInfinity; },
            std::count_if(pairs.begin(), pairs.end(), inside));
    for (Pair &pair : pairs)
        for (double end : {settings.interval->low, settings.interval->high})
            if (problem.resolution().cannot_tell(pair, end)) pair.remarks |= RITZ_ON_END;
}

template <Scalar T>
void Basis<T>::hand_over(const Problem<T> &problem) noexcept {
    const Settings &settings = problem.settings;
    if (settings.hermitian) {
        gather_result(problem);
        if (window_.cols > 0) {
            problem.to_host(locked());
            eigenvectors = std::move(array_);
        }
    } else if (taken) {
        pairs = std::exchange(aside, {});
        eigenvectors = VectorArray<T>();
    }
    array_ = VectorArray<T>();
    start = VectorArray<T>();
    window_ = {};

    pairs.resize(to_return(settings));
    const double units = problem.pencil.units.of_values();
    const Resolution resolution = problem.resolution();
    if (settings.wanted.is_region()) keep_to_region(settings.wanted, resolution);
    mark_inaccurate(settings, resolution);
    for (Pair &pair : pairs) {
        pair.error = resolution.error_of(pair) / units;
        pair.value /= units;
    }
    complete_below /= units;
    if (schur_form.cols > 0) {
        schur_form.rows = count();
        schur_form.pack(count());
        rescale<T>(1 / units, schur_form);
    }
    for (Pair &pair : unconverged) {
        pair.error = resolution.error_of(pair) / units;
        pair.value /= units;
        pair.remarks = RITZ_UNCONVERGED;
    }
    if (settings.form == Form::kNone) {
        eigenvectors = VectorArray<T>();
        left_vectors = VectorArray<T>();
    }
    if (settings.form == Form::kNone || unconverged.empty()) estimates = VectorArray<T>();
    for (VectorArray<T> *block : {&eigenvectors, &left_vectors})
        if (block->cols > 0) block->pack(count());
}

#define RITZ_INSTANTIATE(T) template class Basis<T>;
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
