// The converged pairs. They live outside the solver's tasks, and are consistent at every request,
// so that a solve can end at any moment and keep them.
#pragma once

#include <string>

#include "dense/block.hpp"
#include "machine/host.hpp"
#include "subspace/settings.hpp"

namespace ritzpack {

struct Pair {
    Complex value;
    double residual = 0;  // relative, as ritz_residual gives it
    double error = 0;     // |A x - value B x| / |B x|, which is how far off the value may be
    int remarks = 0;
    double condition = kNaN;
};

struct Count {
    double number = kNaN;
    double error = kNaN;
};

constexpr const char *kNoMoreValues = "the pencil has no more finite eigenvalues";

struct Outcome {
    List<Pair> pairs;
    int completeness = RITZ_UNKNOWN;
    std::string method;
    std::string reason;    // for the method
    std::string obstacle;  // why the solve fell short, if it did
    Count in_interval;
    Series filter;  // of wave, in the host's units

    // A search sees only `pairs`. Those that are far from it are set aside, and join them at the
    // end. If the host has taken the vectors of these, they are the whole result.
    List<Pair> aside;
    bool taken = false;
    double resolution = 0;  // the rounding in any eigenvalue

    Index count() const { return pairs.size(); }
    Index kept_at_a_stop() const { return aside.size() + (taken ? 0 : count()); }

    double blur(const Pair &pair) const { return pair.error + resolution; }
    bool belongs(const Pair &pair, const Settings &settings) const {
        const double value = pair.value.real();
        return !settings.interval || (settings.interval->low <= value + blur(pair) &&
                                      value - blur(pair) <= settings.interval->high);
    }
};

template <Scalar T>
struct Eigenpairs : Outcome {
    // Column i belongs to pair i. The columns behind those are the solver's basis, so that locking
    // a pair moves nothing.
    Matrix<T> vectors;
    Matrix<T> left_vectors;
    Matrix<T> schur_form;

    View<T> locked() const { return vectors.left(count()); }
    View<T> spare() const { return vectors.from(count()); }

    // Makes `spare` this wide, and keeps its first `seeds` columns. The array grows as it must, at
    // once to hold `expected` pairs beside the spare columns.
    void make_room(const Host<T> &host, Index columns, Index seeds, Index expected) {
        const Index used = columns_aside_ + count();
        if (array_.cols < used + columns) {
            Matrix<T> larger = host.vectors(std::max(expected, used + used / 4) + columns);
            if (array_.cols > 0) copy<T>(array_.left(used + seeds), larger.left(used + seeds));
            array_ = std::move(larger);
        }
        aside.reserve(size_t(aside.size() + count() + columns));
        vectors.View<T>::operator=(array_.columns(columns_aside_, count() + columns));
    }

    // Of the first pairs, after `make_room`
    void set_aside(Index number, bool with_vectors) {
        aside.insert(aside.end(), pairs.begin(), pairs.begin() + number);
        if (!with_vectors) return drop_first(number);
        pairs.erase(pairs.begin(), pairs.begin() + number);
        vectors.View<T>::operator=(vectors.from(number));
        columns_aside_ += number;
    }
    void drop_first(Index number) {
        copy(locked().from(number), vectors.left(count() - number));
        pairs.erase(pairs.begin(), pairs.begin() + number);
    }

    // Ends what `make_room` began.
    void rejoin() noexcept {
        if (array_.cols == 0) return;
        const bool whole = !taken && columns_aside_ == aside.size();
        if (!taken) aside.insert(aside.end(), pairs.begin(), pairs.end());
        pairs.swap(aside);
        aside.clear();
        Matrix<T> array = std::exchange(array_, Matrix<T>());
        vectors = whole ? std::move(array) : Matrix<T>();
    }

    // For Hermitian problems: puts the most wanted first, and drops all but `keep`.
    void sort(const Wanted &wanted, Index keep) noexcept {
        sort_by([&](const Pair &pair) { return wanted.key(pair.value); }, keep);
    }

    // Leaves just the wanted pairs, in order.
    void trim(const Settings &settings) noexcept {
        if (!settings.interval) return sort(settings.wanted, settings.nev);
        const auto inside = [&](const Pair &pair) { return belongs(pair, settings); };
        sort_by([&](const Pair &pair) { return inside(pair) ? pair.value.real() : kInfinity; },
                std::count_if(pairs.begin(), pairs.end(), inside));
        for (Pair &pair : pairs)
            for (double end : {settings.interval->low, settings.interval->high})
                if (std::abs(pair.value - end) <= blur(pair)) pair.remarks |= RITZ_ON_END;
        if (completeness != RITZ_UNKNOWN && !settings.count_only)
            in_interval = {double(count()), 0};
    }

    template <class Key>
    void sort_by(Key key, Index keep) noexcept {
        keep = std::min(keep, count());
        const auto before = [&](const Pair &p, const Pair &q) { return key(p) < key(q); };
        for (Index j = 0; j < keep; ++j) {
            const Index best =
                std::min_element(pairs.begin() + j, pairs.end(), before) - pairs.begin();
            if (best == j) continue;
            std::swap(pairs[j], pairs[best]);
            if (vectors.cols == 0) continue;
            std::swap_ranges(vectors.column(j), vectors.column(j) + vectors.rows,
                             vectors.column(best));
        }
        pairs.resize(keep);
    }

    // Of the pairs that are locked: nev, and the conjugate of the last.
    Index to_return(const Settings &settings) const {
        const Index nev = settings.nev;
        return nev == 0 || nev >= count()
                   ? count()
                   : nev + (!kIsComplex<T> && pairs[nev - 1].value.imag() > 0);
    }

    // Leaves the result as the host reads it: in order, in its units, and closed up.
    void hand_over(const Settings &settings, Units units) noexcept {
        rejoin();
        if (settings.hermitian) {
            trim(settings);
            if (vectors.cols > 0)
                rescale(locked(), std::sqrt(settings.buckling ? units.a : units.b));
        }
        pairs.resize(to_return(settings));
        if (schur_form.cols > 0) {
            schur_form.rows = count();
            schur_form.pack(count());
        }
        for (Pair &pair : pairs) pair.value /= units.of_values();
        rescale(schur_form, 1 / units.of_values());
        if (settings.form == "none") vectors = Matrix<T>();
        for (Matrix<T> *block : {&vectors, &left_vectors})
            if (block->cols > 0) block->pack(count());
    }

private:
    static void rescale(View<T> x, double factor) noexcept {
        for (Index j = 0; j < x.cols && factor != 1; ++j)
            for (Index i = 0; i < x.rows; ++i) x(i, j) = narrow<T>(factor * widen(x(i, j)));
    }

    Matrix<T> array_;  // after `make_room`, `vectors` is a part of this one
    Index columns_aside_ = 0;
};

}  // namespace ritzpack
