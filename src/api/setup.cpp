// The C interface before the loop: handles, offers, options and given vectors.
#include "api/handle.hpp"

using namespace ritzpack;

namespace {

constexpr int kAllOffers = 2 * RITZ_APPLY_COEFFICIENT - 1;

template <class Body>
int setting_up(ritz_solver *solver, const char *function, Body body) noexcept {
    return guarded(solver, [&] {
        if (solver->phase != ritz_solver::kSettingUp)
            throw Failure(RITZ_BAD_ORDER, function, " came after ritz_next; call it before");
        body();
    });
}

template <class Text>
int set(ritz_solver *solver, const char *name, Text text) noexcept {
    return setting_up(solver, "setting an option", [&] {
        if (name == nullptr) throw Failure(RITZ_BAD_ARGUMENT, "an option's name is NULL");
        solver->options.set(name, text());
    });
}

int give(ritz_solver *solver, const char *function, Given which, Index columns, const void *x,
         Index ldx) noexcept {
    return setting_up(solver, function, [&] {
        demand(which == Given::kStart || !solver->is_singular(), function,
               " has no meaning for singular values");
        if (columns < 0) throw Failure(RITZ_BAD_ARGUMENT, function, " got ", columns, " columns");
        if (columns == 0) return;
        if (x == nullptr && solver->rows > 0)
            throw Failure(RITZ_BAD_ARGUMENT, function, " got NULL");
        if (ldx < solver->rows)
            throw Failure(RITZ_BAD_ARGUMENT, function, " got a leading dimension of ", ldx,
                          " for vectors of ", solver->rows, " rows");
        solver->engine->append(which, columns, x, ldx);
        solver->given[int(which)] += columns;
    });
}

ritz_solver *create(int scalar, int structure, bool is_known, Index m, Index n, Index nev) {
    ritz_solver *solver = nullptr;
    try {
        solver = new ritz_solver(scalar, structure, m, n, nev);
    } catch (const std::bad_alloc &) {
        return nullptr;
    }
    guarded(solver, [&] {
        constexpr Index kLargestSize = Index(1) << 48;  // no memory is as large
        solver->engine = Engine::create(scalar, m, n);
        demand(is_known, "the structure is ", structure,
               "; it must be RITZ_HERMITIAN or RITZ_GENERAL");
        demand(0 <= n && n <= kLargestSize, "n is ", n, ", which cannot be a number of rows");
        demand(0 <= m && m <= kLargestSize, "m is ", m, ", which cannot be a number of rows");
        demand(nev >= int(solver->is_singular()), "nev is ", nev, "; it must be 1 or more",
               solver->is_singular() ? "" : ", or 0 for an interval or a region");
    });
    return solver;
}

}  // namespace

ritz_solver *ritz_create(int scalar, int structure, int64_t n, int64_t nev) {
    return create(scalar, structure, structure == RITZ_HERMITIAN || structure == RITZ_GENERAL, n, n,
                  nev);
}

ritz_solver *ritz_create_svd(int scalar, int64_t m, int64_t n, int64_t nev) {
    return create(scalar, kSingularValues, true, m, n, nev);
}

void ritz_destroy(ritz_solver *solver) { delete solver; }

int ritz_offer(ritz_solver *solver, int jobs) {
    // Even a handle that holds an error has to tell the other processes of it.
    if (solver != nullptr && !solver->has_begun) solver->channel.offers |= jobs & RITZ_SUM;
    return setting_up(solver, "ritz_offer", [&] {
        if ((jobs & ~kAllOffers) != 0)
            throw Failure(RITZ_BAD_ARGUMENT, "the offer ", jobs,
                          " holds a job that does not exist");
        solver->channel.offers |= jobs;
    });
}

int ritz_set_text(ritz_solver *solver, const char *name, const char *value) {
    return set(solver, name, [&] { return std::string(value != nullptr ? value : "NULL"); });
}

int ritz_set_integer(ritz_solver *solver, const char *name, int64_t value) {
    return set(solver, name, [&] { return std::to_string(value); });
}

int ritz_set_real(ritz_solver *solver, const char *name, double value) {
    return set(solver, name, [&] { return as_text(value); });
}

int ritz_set_complex(ritz_solver *solver, const char *name, double real, double imag) {
    return set(solver, name, [&] { return as_text(real) + "," + as_text(imag); });
}

int ritz_set_interval(ritz_solver *solver, double low, double high) {
    return set(solver, "interval", [&] { return as_text(low) + "," + as_text(high); });
}

int ritz_set_disc(ritz_solver *solver, double real, double imag, double radius) {
    return set(solver, "disc",
               [&] { return as_text(real) + "," + as_text(imag) + "," + as_text(radius); });
}

int ritz_set_box(ritz_solver *solver, double left, double right, double bottom, double top) {
    return set(solver, "box", [&] {
        return as_text(left) + "," + as_text(right) + "," + as_text(bottom) + "," + as_text(top);
    });
}

const char *ritz_get_text(const ritz_solver *solver, const char *name) {
    return solver != nullptr ? solver->options.get(name) : nullptr;
}

int ritz_start(ritz_solver *solver, int64_t columns, const void *x, int64_t ldx) {
    return give(solver, "ritz_start", Given::kStart, columns, x, ldx);
}

int ritz_constrain(ritz_solver *solver, int64_t columns, const void *x, int64_t ldx) {
    return give(solver, "ritz_constrain", Given::kConstraints, columns, x, ldx);
}

int ritz_add_directions(ritz_solver *solver, int64_t columns, const void *x, int64_t ldx) {
    return give(solver, "ritz_add_directions", Given::kDirections, columns, x, ldx);
}

// A rotation about axis k moves the point p by e_k x p.
int ritz_rigid_motions(int64_t n, const int32_t *axes, const double *points, double *motions) {
    if (n < 0 || (n > 0 && (!axes || !points || !motions)) ||
        std::any_of(axes, axes + n, [](int32_t axis) { return axis < 0 || axis > 6; }))
        return RITZ_BAD_ARGUMENT;
    std::fill_n(motions, 6 * n, 0.0);
    for (Index i = 0; i < n; ++i) {
        const Index axis = axes[i] - 1, next = (axis + 1) % 3, last = (axis + 2) % 3;
        if (axis >= 0) motions[i + axis * n] = 1;
        if (axis < 0 || axis > 2) continue;
        motions[i + (3 + next) * n] = points[3 * i + last];
        motions[i + (3 + last) * n] = -points[3 * i + next];
    }
    return RITZ_OK;
}

int ritz_balance(ritz_solver *solver, const double *diagonal) {
    return setting_up(solver, "ritz_balance", [&] {
        demand(solver->structure == RITZ_GENERAL,
               "ritz_balance is for general problems; a Hermitian one is normal already");
        demand(diagonal != nullptr || solver->rows == 0, "ritz_balance got NULL");
        solver->engine->balance(diagonal);
        solver->is_balanced = true;
    });
}

int ritz_add_level(ritz_solver *solver, int64_t rows) {
    return setting_up(solver, "ritz_add_level", [&] {
        List<Index> &levels = solver->channel.levels;
        if (rows < 0)  // the rest depends on the other processes' rows
            throw Failure(RITZ_BAD_ARGUMENT, "level ", levels.size() + 1, " has ", rows,
                          " rows; give the number of its rows on this process");
        levels.push_back(rows);
    });
}

const ritz_option *ritz_option_at(int64_t i) { return Options::row(i); }
