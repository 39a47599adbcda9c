// Effective masses, and the modes that hold a share of the mass. A chain of equal masses between
// two walls has sines for its modes, which give both in closed form.
#include <numbers>

#include "core/pencils.hpp"
#include "support/test.hpp"

using namespace test;

namespace {

constexpr int kMasses = 320;

double chain_share(int k) {
    const double angle = k * std::numbers::pi / (2 * kMasses + 2);
    return k % 2 == 0 ? 0 : 2 / std::pow(std::tan(angle), 2) / (kMasses + 1) / kMasses;
}

int modes_for(double share) {
    int k = 0;
    for (double sum = 0; sum < share;) sum += chain_share(++k);
    return k;
}

// Its unknowns are in units that differ from one to the next, and each mass is `mass`.
struct Chain {
    Chain(int scalar, double mass) : host(scalar, RITZ_HERMITIAN, {}), direction(kMasses, 1) {
        Numbers units;
        for (int i = 0; i < kMasses; ++i) {
            units.emplace_back(i % 2 == 0 || is_single(scalar) ? 1 : 1024);
            direction(i, 0) = 1.0 / units.back();
        }
        const Dense d = diagonal(units);
        host = DenseHost(scalar, RITZ_HERMITIAN, 5e8 * d * tridiagonal(kMasses, -1, 2, -1) * d,
                         mass * d * d);
    }

    Solver start(int nev, int offers, const std::string &options) const {
        Solver solver = host.start(nev, offers, options);
        std::vector<Number> stored(kMasses);
        write_block(direction, host.scalar, stored.data(), kMasses);
        ritz_add_directions(solver.get(), 1, stored.data(), kMasses);
        return solver;
    }

    DenseHost host;
    Dense direction;
};

void check_shares(const Solver &solver, double mass, double tolerance) {
    CHECK_AT_MOST(std::abs(ritz_total_mass(solver.get(), 0) / (mass * kMasses) - 1), tolerance);
    for (int i = 0; i < ritz_pairs(solver.get()); ++i)
        CHECK_AT_MOST(std::abs(ritz_effective_mass(solver.get(), i, 0) / (mass * kMasses) -
                               chain_share(i + 1)),
                      tolerance);
}

}  // namespace

TEST(effective_masses_have_their_closed_form_in_every_type_and_unit) {
    for (const int scalar : kScalars) {
        const double mass = is_single(scalar) ? 7e-9 : 7e-60;
        Chain chain(scalar, mass);
        const Solver solver = chain.host.finish(chain.start(7, kFactors, ""));
        CHECK(ritz_pairs(solver.get()) == 7 && std::isnan(ritz_participation(solver.get(), 0, 1)));
        check_shares(solver, mass, is_single(scalar) ? 1e-3 : 1e-9);
        if (scalar != RITZ_REAL64) continue;
        const Dense factors = adjoint(vectors_of(solver)) * chain.host.b * chain.direction;
        CHECK_AT_MOST(std::abs(ritz_participation(solver.get(), 2, 0) / factors(2, 0).real() - 1),
                      1e-12);
    }
}

TEST(modes_that_leave_in_slices_keep_their_participation) {
    Chain chain(RITZ_REAL64, 2);
    const Solver solver = chain.host.finish(chain.start(40, kFactors, "batch=12 form=none"));
    CHECK(ritz_pairs(solver.get()) == 40);
    check_shares(solver, 2, 1e-9);
}

TEST(a_mass_share_takes_the_fewest_modes_and_computes_few_more) {
    Chain chain(RITZ_REAL64, 2);
    for (const double share : {0.5, 0.9, 0.99}) {
        const Context context(std::to_string(share));
        const Solver solver =
            chain.start(0, kFactors | RITZ_PROGRESS, "mass-share=" + std::to_string(share));
        int64_t computed = 0;
        while (const ritz_request *request = ritz_next(solver.get())) {
            computed = std::max({computed, request->converged, request->estimates});
            chain.host.answer(solver.get(), *request);
        }
        CHECK(ritz_status(solver.get()) == RITZ_CONVERGED &&
              ritz_completeness(solver.get()) == RITZ_PROVED);
        CHECK(ritz_pairs(solver.get()) == modes_for(share));
        CHECK_AT_MOST(computed, 2 * modes_for(share) + 20);
        check_shares(solver, 2, 1e-9);
    }
    const Solver by_products =
        chain.host.finish(chain.start(0, kProducts | RITZ_SOLVE_B, "mass-share=0.9"));
    CHECK(ritz_completeness(by_products.get()) == RITZ_CHECKED &&
          ritz_pairs(by_products.get()) == modes_for(0.9));
}

TEST(a_mass_share_takes_all_copies_of_its_last_mode) {
    DenseHost host(RITZ_REAL64, RITZ_HERMITIAN, diagonal({1, 2, 2, 2, 3, 4}));
    Solver solver = host.start(0, kProducts, "mass-share=0.3");
    const std::vector<double> ones(6, 1);
    ritz_add_directions(solver.get(), 1, ones.data(), 6);
    CHECK(ritz_pairs(host.finish(std::move(solver)).get()) == 4);
}

TEST(a_mass_share_that_cannot_be_reached_says_why) {
    Chain chain(RITZ_REAL64, 2);
    expect_error(chain.host.solve(0, kFactors, "mass-share=0.9"), RITZ_BAD_ARGUMENT,
                 "needs directions");
    expect_error(chain.host.finish(chain.start(5, kFactors, "mass-share=0.9")), RITZ_BAD_ARGUMENT,
                 "give no nev");
    expect_error(chain.host.finish(chain.start(0, kFactors, "mass-share=1")), RITZ_BAD_ARGUMENT,
                 "below 1");
    Solver held = chain.start(0, kFactors, "mass-share=0.9");
    std::vector<double> first_mode(kMasses);
    for (int i = 0; i < kMasses; ++i)
        first_mode[i] =
            chain.direction(i, 0).real() * std::sin((i + 1) * std::numbers::pi / (kMasses + 1));
    ritz_constrain(held.get(), 1, first_mode.data(), kMasses);
    expect_error(chain.host.finish(std::move(held)), RITZ_BAD_ARGUMENT, "leave only 0.18");
    chain.direction = Dense(kMasses, 1);
    expect_error(chain.host.finish(chain.start(0, kFactors, "mass-share=0.9")), RITZ_BAD_ARGUMENT,
                 "direction 1 moves no mass");
}

TEST(rigid_motions_turn_points_about_the_axes) {
    const int32_t axes[] = {1, 2, 3, 5, 0};
    const double points[] = {1, 2, 3, 1, 2, 3, 1, 2, 3, 1, 2, 3, 1, 2, 3};
    const std::vector<double> expected = {1, 0,  0, 0, 0, 0, 1, 0,  0, 0, 0,  0, 1, 0, 0,
                                          0, -3, 2, 0, 0, 3, 0, -1, 1, 0, -2, 1, 0, 0, 0};
    std::vector<double> motions(30, NAN);
    CHECK(ritz_rigid_motions(5, axes, points, motions.data()) == RITZ_OK && motions == expected);
    const int32_t wrong = 7;
    CHECK(ritz_rigid_motions(1, &wrong, points, motions.data()) == RITZ_BAD_ARGUMENT);
}

TEST(a_stop_while_taking_pairs_tells_how_many_came_and_how_far_they_are_complete) {
    const Numbers all = string_values(kMasses);
    DenseHost host(RITZ_REAL64, RITZ_HERMITIAN, tridiagonal(kMasses, -1, 2, -1));
    for (const int nev : {0, 90})
        for (int last = 1; last <= 2; ++last) {
            const Solver solver = host.start(nev, kFactors | RITZ_TAKE_PAIRS,
                                             nev > 0 ? "batch=20" : "batch=20 interval=0,1");
            int64_t taken = 0;
            for (int slices = 0; const ritz_request *request = ritz_next(solver.get());) {
                if (request->job != RITZ_TAKE_PAIRS) host.answer(solver.get(), *request);
                if (request->job == RITZ_TAKE_PAIRS) taken += request->columns;
                if (request->job == RITZ_TAKE_PAIRS && ++slices == last) ritz_stop(solver.get());
            }
            const double below = ritz_complete_below(solver.get());
            CHECK(taken > 0 && ritz_pairs(solver.get()) == taken);
            CHECK(all[taken - 1].real() < below && below < all[taken].real());
            CHECK_CONTAINS(ritz_message(solver.get()), "with " + std::to_string(taken));
            CHECK_CONTAINS(ritz_message(solver.get()), "handed over; none is missing below 0.");
        }
}
