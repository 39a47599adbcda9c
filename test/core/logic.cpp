// The decisions that need no vectors: counts, resolution, selection, and the choice of method.
#include <string>

#include "api/option_text.hpp"
#include "certify/inertia_counts.hpp"
#include "dense/schur.hpp"
#include "dense/sensitivity.hpp"
#include "dense/symmetrizer.hpp"
#include "drivers/choice.hpp"
#include "drivers/proof_plan.hpp"
#include "drivers/slice_plan.hpp"
#include "drivers/table.hpp"
#include "support/test.hpp"

using namespace ritzpack;

namespace {

constexpr double kTol = 1e-10;
const Resolution kUsual(kEpsilon<double>, {kTol}, 1, 100, true);

List<Pair> pairs_at(std::initializer_list<double> values, double error = 1e-12) {
    List<Pair> pairs;
    for (double value : values) pairs.push_back({value, 0, error});
    return pairs;
}

Edge edge_at(const Pair &last) {
    return {last.value.real(), 2 * kUsual.uncertainty(last), kUsual.tolerance(last.value)};
}

Settings lowest(Index nev) {
    Settings settings;
    settings.nev = nev;
    settings.tol = kTol;
    return settings;
}

std::string chosen(const Settings &settings, int offers, Index order = 100'000) {
    return name_of(choose_method({settings, RITZ_APPLY_A | offers, false}, order).method);
}

std::string refusal(const Settings &settings, int offers, Method method) {
    try {
        check_method({settings, RITZ_APPLY_A | offers, false}, method);
    } catch (const Failure &failure) {
        return failure.what();
    }
    return "";
}

constexpr int kFactors = RITZ_FACTOR | RITZ_SOLVE;

}  // namespace

TEST(values_are_copies_within_their_errors_and_no_further) {
    const List<Pair> pairs = pairs_at({1, 1 + 1.5e-8, 1 + 3e-8}, 1e-8);
    CHECK(kUsual.are_copies(pairs[0], pairs[1]));
    CHECK(!kUsual.are_copies(pairs[0], pairs[2]));
    CHECK(kUsual.cannot_tell(pairs[0], 1 + 5e-9));
    CHECK(!kUsual.cannot_tell(pairs[0], 1 + 2e-8));
}

TEST(the_distances_of_a_resolution_keep_their_order_and_follow_the_units) {
    for (const double epsilon : {kEpsilon<float>, kEpsilon<double>})
        for (const double value : {0.0, 1e-3, 1.0, -1e6}) {
            const Resolution plain(epsilon, {1e-5}, 1, 100, true),
                tiny(epsilon, {1e-5}, 1e-20, 1e-18, true);
            CHECK(0 < plain.rounding(value) && plain.rounding(value) <= plain.tolerance(value));
            CHECK(plain.rounding(value) < plain.least_distance(value));
            CHECK(plain.least_distance(value) < plain.clearance(value));
            CHECK_AT_MOST(
                std::abs(tiny.clearance(1e-20 * value) / plain.clearance(value) / 1e-20 - 1),
                1e-12);
        }
}

TEST(only_a_singular_b_has_infinite_values) {
    const Resolution singular(kEpsilon<double>, {kTol}, 1, 100, false);
    CHECK(!singular.is_infinite(1e9) && singular.is_infinite(1e10) &&
          singular.is_infinite(Complex(0, -1e10)));
    CHECK(!kUsual.is_infinite(1e300) && kUsual.is_infinite(kInfinity) && kUsual.is_infinite(kNaN));
}

TEST(a_zero_is_accurate_if_it_is_small_beside_the_other_values) {
    CHECK(!kUsual.is_inaccurate(5, 0.4, 5) && kUsual.is_inaccurate(5, 0.6, 5));
    CHECK(!kUsual.is_inaccurate(1e-3, 1e-2, 100) && kUsual.is_inaccurate(1e-3, 1, 100));
    CHECK(kUsual.is_inaccurate(1, kNaN, 1));
}

TEST(counts_show_which_gap_lacks_a_value_and_which_has_one_too_many) {
    List<Pair> locked = pairs_at({1, 2, 5});
    InertiaCounts counts(locked, kUsual);
    counts.record(0, 7);
    counts.record(2.5, 9);
    counts.record(6, 12);
    CHECK(counts.frontier() == 2.5 && counts.missing(6) == 2 && !counts.has_surplus());
    const List<Deficit> gaps = counts.open_gaps();
    CHECK(gaps.size() == 1 && gaps[0].range.low == 2.5 && gaps[0].range.high == 6 &&
          gaps[0].missing == 2);
    CHECK(!counts.first_gap_within(Wanted(), edge_at(locked[1])));
    CHECK(counts.first_gap_within(Wanted(), edge_at(locked[2])));

    locked.push_back({2.5 - 1e-13, 0, 1e-12});
    CHECK(counts.has_surplus() && counts.doubtful(1) == 2.5);
}

TEST(a_host_that_counts_roughly_does_not_widen_what_is_proved) {
    const List<Pair> locked = pairs_at({1});
    InertiaCounts counts(locked, kUsual);
    counts.record(1 - 1e-7, 0);
    counts.record(2, 2);
    counts.margin = 1e5;
    CHECK(counts.first_gap_within(Wanted(), edge_at(locked[0])));
}

TEST(the_proof_takes_one_count_if_nothing_is_missing_and_searches_if_something_is) {
    const Settings settings = lowest(3);
    const List<Pair> locked = pairs_at({1, 2, 4});
    for (const Index below_edge : {3, 4}) {
        ProofPlan plan(settings, locked, 100, kUsual, kInfinity);
        plan.record(0, 0);
        Move move = plan.next_move(edge_at(locked[2]));
        CHECK(move.kind == Move::kCount && move.shift > 4 && move.shift < 4.001);
        for (int moves = 0; moves < 5 && move.kind == Move::kCount; ++moves) {
            plan.record(move.shift, below_edge - (move.shift < 4));
            move = plan.next_move(edge_at(locked[2]));
        }
        CHECK(move.kind == (below_edge == 3 ? Move::kFinish : Move::kSearch));
        if (move.kind == Move::kSearch) CHECK(move.gap.missing == 1 && move.gap.range.holds(3));
    }
}

TEST(counts_that_fall_within_a_cluster_do_not_end_the_spectrum) {
    Settings settings = lowest(1);
    settings.wanted.which = Which::kRight;
    const List<Pair> locked = pairs_at({0});
    ProofPlan plan(settings, locked, 100, kUsual, kInfinity);
    plan.record(-1e-9, 30);
    plan.record(1e-9, 29);
    CHECK(plan.counts().at(kInfinity) == 100);
    CHECK(plan.next_move({0, 1e-12, 0}).kind != Move::kFinish);
}

TEST(a_slice_is_placed_by_the_counts_and_finished_at_a_gap) {
    List<Pair> locked;
    SlicePlan plan(locked, kUsual);
    plan.counts.record(10, 0);
    plan.counts.record(20, 1000);
    CHECK_AT_MOST(std::abs(plan.place(100, 20, 0) - 11), 0.1);
    CHECK_AT_MOST(std::abs(std::log10(plan.split({1, 1e12})) - 6), 0.5);

    locked = pairs_at({10.1, 10.2, 10.3, 10.3, 10.3, 10.4});
    plan.counts.record(10.5, 6);
    CHECK(plan.finishable(2, kTol) == 2);  // two must stay, and the triple value stays whole
    plan.finish(2);
    CHECK(plan.counts.first() > 10.2 && plan.counts.first() < 10.3 &&
          plan.counts.frontier() == 10.5);
}

TEST(the_wanted_values_come_first_and_a_boundary_has_its_key) {
    const Complex left(-3, 1), right(2, 0), high(0, -5);
    CHECK(Wanted{Which::kLeft}.key(left) < Wanted{Which::kLeft}.key(high));
    CHECK(Wanted{Which::kRight}.key(right) < Wanted{Which::kRight}.key(high));
    CHECK(Wanted{Which::kOuter}.key(high) < Wanted{Which::kOuter}.key(left));
    const Wanted near{Which::kNear, {0, 4}}, mirrored{Which::kNear, {0, 4}, true};
    CHECK(near.key(high) == 9 && mirrored.key(high) == 1);
    for (const Wanted &wanted : {Wanted{Which::kLeft}, Wanted{Which::kRight}, Wanted{Which::kOuter},
                                 Wanted{Which::kNear, 0.5}}) {
        const double level = wanted.key(right);
        CHECK(!wanted.boundary(level).empty());
        for (double point : wanted.boundary(level)) CHECK(wanted.key(point) == level);
        CHECK_AT_MOST(std::abs(wanted.key(wanted.onto(level, left)) - level), 1e-15);
    }
}

TEST(auto_follows_the_offers_and_the_size) {
    Settings settings = lowest(10);
    CHECK(chosen(settings, kFactors, 300) == "dense");
    CHECK(chosen(settings, kFactors) == "lanczos");
    CHECK(chosen(settings, 0) == "lanczos");
    CHECK(chosen(settings, RITZ_APPLY_B) == "lobpcg");
    CHECK(chosen(settings, RITZ_PRECONDITION) == "lobpcg");
    settings.factor_cost = 100'000;
    CHECK(chosen(settings, kFactors | RITZ_PRECONDITION) == "lobpcg");
    settings.proof = true;
    CHECK(chosen(settings, kFactors | RITZ_PRECONDITION) == "lanczos");

    settings = lowest(10);
    settings.wanted.which = Which::kNear;
    CHECK(chosen(settings, RITZ_PRECONDITION) == "jd");
    settings.hermitian = false;
    CHECK(chosen(settings, kFactors) == "arnoldi");
    settings = lowest(0);
    settings.interval = Range{0, 1};
    CHECK(chosen(settings, 0) == "wave" && chosen(settings, kFactors) == "lanczos");
}

TEST(auto_takes_pase_for_many_pairs_on_rich_levels_where_factors_are_dear) {
    constexpr int kAll = RITZ_APPLY_A | RITZ_FACTOR | RITZ_SOLVE | RITZ_PRECONDITION |
                         RITZ_PROLONG | RITZ_RESTRICT | RITZ_COARSE_A | RITZ_COARSE_B;
    const auto method = [&](Index nev, Index coarse_rows, Index factor_cost) {
        Settings settings = lowest(nev);
        settings.factor_cost = factor_cost;
        return choose_method({settings, kAll, false, coarse_rows}, 1'000'000).method;
    };
    CHECK(method(300, 40'000, 1'000'000) == Method::kPase);
    CHECK(method(100, 40'000, 1'000'000) == Method::kLobpcg);
    CHECK(method(300, 4'000, 1'000'000) == Method::kLobpcg);
    CHECK(method(300, 40'000, 1'000) == Method::kLanczos);
}

TEST(every_method_of_the_option_has_its_own_row_in_the_table) {
    Index row = 0;
    while (std::string(ritz_option_at(row)->name) != "method") ++row;
    const option_text::Words names = option_text::choices_in(ritz_option_at(row)->range);
    CHECK(length(names) == Index(Method::kGkd) + 1);
    for (Index i = 0; i < length(names); ++i) CHECK(names[i] == name_of(Method(i)));
    CHECK(driver_of<float>(Method::kLanczos) != driver_of<float>(Method::kLobpcg));
}

TEST(a_method_names_what_it_lacks) {
    Settings settings = lowest(5);
    CHECK(refusal(settings, 0, Method::kLobpcg).empty());
    CHECK_CONTAINS(refusal(settings, 0, Method::kCayley), "RITZ_FACTOR");
    CHECK_CONTAINS(refusal(settings, 0, Method::kPase), "needs levels");
    settings.proof = true;
    CHECK(refusal(settings, kFactors, Method::kLanczos).empty());
    CHECK_CONTAINS(refusal(settings, 0, Method::kLanczos), "a proof needs lanczos with factors");
    CHECK_CONTAINS(refusal(settings, kFactors, Method::kGcg), "cannot give");
    settings = lowest(5);
    settings.hermitian = false;
    CHECK_CONTAINS(refusal(settings, 0, Method::kJd), "is for Hermitian problems");
}

TEST(a_sensitivity_is_the_condition_number_or_the_root_of_a_defective_value) {
    const Matrix<double> t(2, 2);
    t(0, 0) = 1, t(0, 1) = 30, t(1, 1) = 3;
    CHECK_AT_MOST(
        std::abs(schur_sensitivities<double>(t, List<double>(2, 1e-12))[1] / std::hypot(1, 15) - 1),
        1e-12);
    t(1, 1) = 1;  // an error e moves it by the root of 30 e
    CHECK_AT_MOST(
        std::abs(std::log(1e-12 * schur_sensitivities<double>(t, List<double>(1, 1e-12))[0] /
                          std::sqrt(30e-12))),
        1);
    t(0, 1) = 100, t(1, 0) = -1;  // 1 +- 10 i
    CHECK_AT_MOST(std::abs(schur_sensitivities<double>(t, List<double>(1, 1e-12))[0] / 5.05 - 1),
                  1e-12);
}

TEST(the_symmetrizer_undoes_a_similarity_and_leaves_a_circulation_alone) {
    constexpr size_t kOrder = 60;
    std::vector<Link> chain;
    for (size_t i = 0; i + 1 < kOrder; ++i) chain.push_back({i, i + 1, 1, 4});
    const std::vector<double> d = Symmetrizer::find(kOrder, chain, {}, 0, 700);
    if (CHECK(d.size() == kOrder))
        for (size_t i = 0; i + 1 < kOrder; ++i) CHECK_AT_MOST(std::abs(d[i + 1] / d[i] - 2), 1e-9);
    CHECK_AT_MOST(Symmetrizer::find(kOrder, chain, {}, 0, 10).back(), 1024.001);
    chain.push_back({kOrder - 1, 0, 1, 4});
    CHECK(Symmetrizer::find(kOrder, chain, {}, 0, 700).empty());
}
