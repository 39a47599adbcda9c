// Restarted Arnoldi, or Lanczos, in the caller's ncv + 4 vectors. The basis grows until it is full,
// and is then cut back to the wanted Ritz vectors. When these have converged they are locked, and
// the same iteration searches beside them for what they miss. At the end V starts with their Schur
// vectors, and H with their Schur form.
#include <numbers>

#include "arpack/copies.hpp"
#include "arpack/purify.hpp"
#include "arpack/restart.hpp"
#include "arpack/routines.hpp"
#include "arpack/step.hpp"
#include "dense/lapack_int.hpp"
#include "platform/guest.hpp"

namespace ritzpack::arpack {
namespace {

template <Scalar T>
class Driver : public State<T> {
public:
    using State<T>::State;

    Request start(bool start_is_given) {
        s.wary = start_is_given;
        s.iparam[kConverged] = 0;  // so that *eupd finds nothing, if this loop is abandoned
        const bool real = s.family == Family::kReal;
        s.point(3, 0);
        s.point(4, s.ncv * (s.symmetric() ? s.ncv + 7 : 3 * s.ncv + (real ? 6 : 5)));
        s.point(5, 0);
        s.point(6, s.layout.values);
        s.point(7, s.family == Family::kComplex ? s.layout.scratch : s.layout.imaginary_parts);
        if (!s.symmetric()) s.point(8, s.layout.estimates);
        s.point(s.symmetric() ? 11 : 14, s.shift_place());
        return begin(s, start_is_given);
    }

    Request resume() {
        if (s.request == Request::kShifts) apply_shifts(s, callers_shifts(s));
        Pause pause = s.request == Request::kShifts ? renew(s, Source::kShifted) : take_answer(s);
        while (!pause) {
            pause = orthogonalize(s);
            if (pause) break;
            if (s.purifying()) return purify(s);
            pause = s.source == Source::kStep      ? end_step()
                    : s.source == Source::kShifted ? go_on()
                                                   : start_sequence();
        }
        return *pause;
    }

    // The count does not show the limit, since a conjugate pair may make up for a missing value.
    // Without the limit, too few values mean a B of too low a rank.
    Info outcome() const {
        return s.cut_short ? kLimitReached : s.locked < s.nev ? kNoBasis : kSuccess;
    }

    void report(Index converged) const {
        const auto count = [](std::uint32_t value) {
            return int(std::min<std::uint32_t>(value, std::numeric_limits<int>::max()));
        };
        s.iparam[kCycles] = count(s.cycles);
        s.iparam[kConverged] = int(converged);
        s.iparam[kProducts] = count(s.products);
        s.iparam[kMassProducts] = count(s.mass_products);
        s.iparam[kSecondPasses] = count(s.second_passes);
    }

private:
    State<T> &s = *this;

    Pause start_sequence() {
        if (s.norm > 0) return extend(s);
        if (s.source == Source::kImage) {  // V holds the range of OP, so the rest belongs to 0
            copy(s.basis(s.size, 1), s.residual());
            return renew(s, Source::kPlain);
        }
        if (s.size == 0) throw Stop{kZeroStart};
        return review(true);
    }

    Pause end_step() {
        if (s.size == s.n) s.norm = 0;
        if (s.locked > 0) follow_growth(s);
        if (null_parts_loom(s)) return cancel_null_parts();
        if (s.size == s.ncv || (s.locked > 0 && all_cleared(s))) return review(s.size == s.n);
        return go_on();
    }

    Pause cancel_null_parts() {
        s.counter = 0;
        if (s.guards > 0) return search_without_guards();  // theirs would come back at once
        const Index active = s.size - s.locked;
        const Matrix<T> h = s.projection(s.size);
        const List<Complex> coordinates = apply_shifts(s, List<Complex>(1, s.null_value()));
        follow_shifts(s, h.part(s.locked, s.locked, active, active), coordinates);
        return renew(s, Source::kShifted);
    }

    Pause go_on() {
        s.h(s.size, s.size - 1) = s.norm;
        return s.norm > 0 ? extend(s) : draw(s);
    }

    // Decides how to go on from the Ritz values. `spanned` says that V holds the whole space.
    Pause review(bool spanned) {
        Ritz<T> ritz = rayleigh_ritz(s);
        const List<Index> pending = ritz.active(ritz.wanted());
        publish(ritz, reversed(s, ritz.values, ritz.order));
        if (pending.empty()) {
            clear_by_convergence(s, ritz);
            reopen_border(s, ritz);
            if (spanned || all_cleared(s) || s.products >= s.patience) return finish(ritz);
            return s.size < s.ncv ? go_on() : shorten(ritz, pending);
        }
        if (s.guards > 0) return search_without_guards();

        ++s.cycles;
        // Beside the locked vectors there may be room for only some of the missing ones at a time.
        const Index needed = s.locked > 0 ? (s.ncv - s.locked) / 2 : s.nev;
        const List<Index> batch = ritz.leading(pending, needed);
        if (ritz.converged(batch).size() == batch.size()) return accept(ritz, spanned);
        if (s.cycles <= std::uint32_t(s.limit)) return shorten(ritz, batch);
        const List<Index> converged = ritz.converged(ritz.wanted());
        lock(s, ritz, converged, {});
        s.cut_short = true;
        return finish(ritz, converged);
    }

    // How many of the active columns a restart keeps. A fixed number would come to repeat its
    // shifts, which can treble the products and filter out a wanted value. So it wanders over a
    // range, by the golden ratio. Arnoldi gains from deeper cuts than Lanczos does.
    Index columns_to_keep(Index room, Index pending, Index converged) const {
        const Index least = pending + std::min(converged, (room - pending) / 2);
        const Index half = std::max(least, (room + 1) / 2);
        const Index low = s.symmetric() ? half : std::max(least, room / 3);
        const Index high = half + (room - half) / 2;
        const double phase = std::fmod(s.products * std::numbers::phi, 1.0);
        return low + Index(phase * double(high - low + 1));
    }

    Pause shorten(Ritz<T> &ritz, const List<Index> &pending) {
        const List<Index> active = ritz.active(ritz.order);
        const Index room = active.size();
        const bool callers = s.own_shifts == 0 && s.locked == 0;
        const Index target =
            callers ? pending.size()
                    : columns_to_keep(room, pending.size(), ritz.converged(pending).size());
        Index count = ritz.whole(active, target);
        if (count == room) count -= ritz.whole(active, room - 1) == room ? 2 : 1;
        if (callers) {
            s.iparam[kShiftCount] = int(room - count);
            return Request::kShifts;
        }
        // The caller's limit is meant for cycles of ncv - nev steps, so shorter ones share a count.
        const Index steps = std::max<Index>(s.products - s.ncv - 1, 0), cycle = s.ncv - s.nev;
        if (!pending.empty() && steps % cycle + room - count < cycle) --s.cycles;
        restart(s, ritz, ritz.leading(active, count));
        return extend(s);
    }

    Pause accept(Ritz<T> &ritz, bool spanned) {
        const List<Index> chosen = ritz.leading(ritz.converged(ritz.order), s.nev);
        const bool settled = chosen == ritz.wanted();
        lock(s, ritz, chosen, settled && !spanned ? choose_guards(ritz, chosen) : List<Index>());
        if (s.locked >= s.nev && !spanned && open_search(s, ritz)) return draw(s);
        return finish(ritz, chosen);
    }

    void drop_unlocked() {
        s.guards = 0;
        s.size = s.locked;
        s.set_projection(s.projection(s.size));
    }

    Pause search_without_guards() {
        drop_unlocked();
        reopen_search(s);
        return draw(s);
    }

    // `chosen` are the locked values, where a lock has moved them since `ritz` was computed.
    Request finish(const RitzValues &ritz, List<Index> chosen = {}) {
        for (Index i = chosen.size(); i < s.locked; ++i) chosen.push_back(i);
        List<Index> order = order_at_exit(s, ritz.values, chosen);
        for (Index i : ritz.order)
            if (std::find(chosen.begin(), chosen.end(), i) == chosen.end()) order.push_back(i);
        publish(ritz, order, 0);
        drop_unlocked();
        return start_purifying(s);
    }

    // Shows the caller these values and their estimates, by default at the end of their lists.
    void publish(const RitzValues &ritz, const List<Index> &order, Index place = -1) const {
        if (place < 0) place = s.ncv - order.size();
        std::fill(s.workl + s.layout.values, s.workl + s.layout.scratch, T(0));
        for (Index i : order) {
            s.put_value(s.layout.values + place, ritz.values[i]);
            s.workl[s.layout.estimates + place++] = narrow<T>(ritz.estimates[i]);
        }
    }
};

}  // namespace

template <Scalar T>
int iterate(const Settings &settings, const Arrays<T> &arrays, int &ido, bool given) noexcept {
    const int asked = std::exchange(ido, int(Request::kDone));
    if (const int fault = check_iteration(settings)) {
        arrays.iparam[kConverged] = 0;
        return fault;
    }
    Driver<T> driver(settings, arrays);
    try {
        const bool fresh = asked == int(Request::kStart);
        if (!fresh &&
            (!driver.load() || driver.request == Request::kDone || asked != int(driver.request)))
            throw Stop{kNoBasis};
        if (fresh) lapack::demand_matching_integers();
        as_guest([&] { driver.request = fresh ? driver.start(given) : driver.resume(); });
        driver.save();
        ido = int(driver.request);
        if (driver.request != Request::kDone) return kSuccess;
        driver.report(driver.locked);
        return driver.outcome();
    } catch (...) {
        driver.report(0);
        return info_of_exception();
    }
}

#define RITZ_INSTANTIATE(T) \
    template int iterate(const Settings &, const Arrays<T> &, int &, bool) noexcept;
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack::arpack
