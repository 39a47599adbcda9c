// The options as solvers read them. They are fixed once the solve starts.
#pragma once

#include <optional>

#include "dense/series.hpp"
#include "problem/wanted.hpp"

namespace ritzpack {

// Each choice has the order of its row in api/options.cpp.
enum class Method {
    kAuto,
    kLanczos,
    kArnoldi,
    kCayley,
    kLobpcg,
    kBrqmin,
    kJd,
    kGcg,
    kPase,
    kWave,
    kDense,
    kGolubKahan,
    kGkd
};
enum class Transformation { kAuto, kNone, kShiftInvert, kCayley, kModifiedCayley };
enum class Products { kAuto, kCheap, kCostly };
enum class Form { kRight, kBoth, kSchur, kNone };
enum class InnerProduct { kAuto, kStandard, kB };
enum class RestartShifts { kExact, kZero, kHost };
enum class Decoupling { kA, kB, kBThenA, kNone };
enum class Weight { kBox, kTriangle, kGauss, kHost };

struct Settings {
    bool hermitian = true;
    bool buckling = false;
    bool singular = false;  // singular values are wanted, which are treated as Hermitian ones
    double mass_share = 0;  // in place of nev
    Index degree = 0;       // of a polynomial, or 0 for a pencil
    Index nev = 0;          // 0 with an interval or a region
    Wanted wanted;
    std::optional<Range> interval;
    bool count_only = false;
    bool is_part = false;  // of a larger solve, which needs all the pairs in the basis
    double tol = 0;
    double absolute_tol = 0;
    bool only_absolute = false;  // the host has set that, and not `tol`
    double noise = 0;            // in the host's products, relative to their size
    std::optional<Complex> shift;
    Method method = Method::kAuto;
    Transformation transform = Transformation::kAuto;
    Form form = Form::kRight;
    InnerProduct inner_product = InnerProduct::kAuto;
    RestartShifts restart_shifts = RestartShifts::kExact;
    Decoupling decoupling = Decoupling::kA;
    Weight weight = Weight::kBox;
    bool subspace_iteration = false;
    bool as_published = false;  // docs/papers.md lists what that changes
    Products products = Products::kAuto;
    bool keeps_estimates = false;
    bool completeness = true;
    bool proof = false;  // a check will not do
    Index first_row = 0;
    Index first_left_row = 0;
    Index seed = 0;

    // In all of these, 0 stands for auto.
    double time_step = 0;
    double end_time = 0;
    double product_cost = 0;  // in passes over one vector
    double block_gain = 0;
    bool reports_inertia = false;  // as the host has promised
    Index factor_cost = 0;
    Index memory = 0;
    Index block = 0;
    Index basis = 0;
    Index inner_steps = 0;
    Index max_steps = 0;
    Index batch = 0;

    bool asks_for_cayley() const {
        return transform == Transformation::kCayley || transform == Transformation::kModifiedCayley;
    }

    // Whether a product costs less than orthogonalising its result, so that more products may buy
    // less of that. Unless the host says so, its work is what must be saved.
    bool has_cheap_products() const;

    // Whether a block of vectors costs the host so much less that it repays needing more of them.
    bool gains_from_blocks() const;

    // Those who want so few pairs often have vectors so long that memory limits the problem.
    bool is_short_of_memory() const { return nev > 0 && nev <= 4 && products != Products::kCostly; }

    // For a problem of this order: with a limit on the steps, and with no size beyond its meaning.
    Settings for_order(Index order) const;

    // For the pencil whose eigenvalues are `factor` times as large.
    Settings rescaled(double factor) const;
};

}  // namespace ritzpack
