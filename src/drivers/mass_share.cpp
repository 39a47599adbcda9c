// The fewest lowest modes that hold a share of the mass in every direction. Each round asks for
// more modes, and starts from those that it has.
#include "basis/participation.hpp"
#include "certify/certifier.hpp"
#include "drivers/choice.hpp"
#include "drivers/composed.hpp"
#include "drivers/table.hpp"
#include "vectors/kernels.hpp"

namespace ritzpack {
namespace {

// A round asks for half as many again, and this many more. So the work stays within that of twice
// the modes that are needed.
constexpr Index kMoreModes = 12;

// The running shares of the total masses
class Shares {
public:
    explicit Shares(const List<double> &totals) : totals_(totals), held_(totals.size()) {}

    void add(const Pair &pair) {
        for (Index j = 0; j < held_.size(); ++j)
            held_[j] += std::pow((*pair.participation)[j], 2) / totals_[j];
    }
    Index worst() const { return std::ranges::min_element(held_) - held_.begin(); }
    double least() const { return held_[worst()]; }

private:
    const List<double> &totals_;
    List<double> held_;
};

// Seen from a shift far below the spectrum, all finite modes weigh alike, and so one solve adds up
// their effective masses. Lagrange multipliers hold the rest of the mass still.
template <Scalar T>
Task<> demand_reachable(const Problem<T> &problem, const List<double> &totals) {
    constexpr double kFarBelow = 1e4, kShortfall = 1.01;  // which the highest modes may leave
    Pencil<T> &pencil = problem.pencil;
    if (!problem.can_shift() || (pencil.b_is_regular() && !pencil.is_constrained())) co_return;
    const double distance = kFarBelow * pencil.stiffness();
    const Report report = co_await pencil.factor(-distance);
    if (report.singular) co_return;
    const VectorArray<T> y = pencil.vectors(totals.size()), work = pencil.vectors(y.cols);
    co_await pencil.solve(pencil.loads, y);
    co_await pencil.constrain(y, work);
    const List<Complex> sums = co_await pencil.dots(pencil.loads, y);
    for (Index j = 0; j < totals.size(); ++j) {
        const double share = distance * sums[j].real() / pencil.units.b / totals[j];
        demand(kShortfall * share >= problem.settings.mass_share,
               R"("mass-share" cannot be reached: )", "constraints leave only ", share,
               " of the mass free to move in direction ", j + 1);
    }
}

}  // namespace

template <Scalar T>
Task<Certificate> solve_for_mass_share(const Problem<T> &problem, Basis<T> &basis,
                                       Outcome &outcome) {
    constexpr int kRoundOfDoubt = 2;  // most solves have ended by then, and spare its factorisation
    const List<double> totals = outcome.total_masses;
    const Pencil<T> &pencil = problem.pencil;
    demand(!totals.empty(), R"("mass-share" needs directions; call ritz_add_directions)");
    for (Index j = 0; j < totals.size(); ++j)
        demand(totals[j] > 0, R"("mass-share" cannot be reached: direction )", j + 1,
               " moves no mass; leave it out");

    Settings settings = problem.settings;
    settings.factor_cost = 0;  // since only factors give a proof
    for (int round = 0;; ++round) {
        if (round == kRoundOfDoubt) co_await demand_reachable(problem, totals);
        settings.nev = std::min(settings.nev * 3 / 2 + kMoreModes, pencil.dimension());
        const Case sized{settings, problem.host.offers(), pencil.is_constrained()};
        const Choice choice = choose_method(sized, pencil.order);
        outcome.reason = choice.reason;
        const Certificate certificate = co_await solve_part(problem, settings.wanted, settings.nev,
                                                            choice.method, basis, outcome);
        co_await measure_participation(problem, basis, basis.count());
        const bool has_all = basis.count() == pencil.dimension() ||
                             (basis.count() < settings.nev && certificate.is_proof());
        if (!has_all && (basis.count() < settings.nev || !certificate.obstacle.empty()))
            co_return Certificate(certificate.obstacle.empty() ? "too little mass moves in them"
                                                               : certificate.obstacle);

        // The modes of a multiple value can be mixed at will, so they count only together.
        Shares shares(totals);
        for (Index k = 1; k <= basis.count(); ++k) {
            shares.add(basis.pairs[k - 1]);
            const bool is_whole = k < basis.count() ? !problem.resolution().are_copies(
                                                          basis.pairs[k - 1], basis.pairs[k])
                                                    : has_all;
            if (!is_whole || shares.least() < settings.mass_share) continue;
            basis.pairs.resize(k);
            for (Pair &pair : basis.pairs) pair.remarks &= ~RITZ_CUT_CLUSTER;
            co_return Certifier<T>(problem, basis).by_superset(certificate);
        }
        if (has_all)
            co_return Certificate(sentence(R"("mass-share" cannot be reached: all modes together )",
                                           "hold only ", shares.least(),
                                           " of the mass in direction ", shares.worst() + 1));
    }
}

#define RITZ_INSTANTIATE(T) \
    template Task<Certificate> solve_for_mass_share(const Problem<T> &, Basis<T> &, Outcome &);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
