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
    kDense
};
enum class Transformation { kAuto, kNone, kShiftInvert, kCayley, kModifiedCayley };
enum class Form { kRight, kBoth, kSchur, kNone };
enum class InnerProduct { kAuto, kStandard, kB };
enum class RestartShifts { kExact, kZero, kHost };
enum class Decoupling { kA, kB, kBThenA, kNone };
enum class Weight { kBox, kTriangle, kGauss, kHost };

struct Settings {
    bool hermitian = true;
    bool buckling = false;
    Index nev = 0;  // 0 with an interval
    Wanted wanted;
    std::optional<Range> interval;
    bool count_only = false;
    double tol = 0;
    std::optional<Complex> shift;
    Method method = Method::kAuto;
    Transformation transform = Transformation::kAuto;
    Form form = Form::kRight;
    InnerProduct inner_product = InnerProduct::kAuto;
    RestartShifts restart_shifts = RestartShifts::kExact;
    Decoupling decoupling = Decoupling::kA;
    Weight weight = Weight::kBox;
    bool subspace_iteration = false;
    bool costly_products = false;
    bool completeness = true;
    bool proof = false;  // a check will not do
    Index first_row = 0;
    Index seed = 0;

    // In all of these, 0 stands for auto.
    double time_step = 0;
    double end_time = 0;
    Index factor_cost = 0;
    Index memory = 0;
    Index block = 0;
    Index basis = 0;
    Index inner_steps = 0;
    Index max_steps = 0;
    Index batch = 0;

    // For a problem of this order: with a limit on the steps, and with no size beyond its meaning.
    Settings for_order(Index order) const;

    // For the pencil whose eigenvalues are `factor` times as large.
    Settings rescaled(double factor) const;
};

}  // namespace ritzpack
