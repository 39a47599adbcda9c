// The same calls to the system's ARPACK and to ours: their values, their order and their codes.
#include <span>

#include "arpack/pencil.hpp"
#include "support/test.hpp"

using namespace client;

namespace {

// Arnoldi's method, in either library, may miss a value that others surround.
bool is_interior(const Setup &s) {
    return !s.symmetric() && (s.which == "SM" || (s.which == "SI" && s.real_general()));
}

// Every routine, mode, inner product and `which`, at random sizes.
List<Setup> all_setups(Random &random) {
    List<Setup> setups;
    for (const char *routine : kRoutines) {
        Setup s{routine, 0, 0, 0};
        const std::string ends = s.symmetric() ? "LM SM LA SA BE " : "LM SM LR SR LI SI ";
        const std::string modes = s.symmetric() ? "1I 2G 3I 3G 4G 5G "
                                  : s.complex() ? "1I 2G 3I 3G "
                                                : "1I 2G 3I 3G 3* 4* ";  // with a complex shift
        for (size_t m = 0; m < modes.size(); m += 3) {
            for (size_t e = 0; e < ends.size(); e += 3) {
                s.which = ends.substr(e, 2);
                s.mode = modes[m] - '0';
                s.bmat = modes[m + 1] == 'I' ? 'I' : 'G';
                s.sigma = {0, s.mode >= 3 && (s.complex() || modes[m + 1] == '*') ? 0.7 : 0};
                s.n = 24 + 2 * int(random() % 4);
                s.nev = 2 + int(random() % 4);
                s.ncv = is_interior(s) ? s.n : 16 + int(random() % 5);
                s.padding = int(random() % 3);
                s.z_is_v = random() % 2;
                setups.push_back(s);
            }
        }
    }
    return setups;
}

// Picks the shift and a pencil whose wanted values stand clear of each other and of the rest, so
// that their order is certain. No value of OP dwarfs the others, as that would cost accuracy.
Pencil well_posed(Random &random, Setup &s) {
    for (;;) {
        const Index pairs = s.which[1] == 'I' ? s.n / 2 : s.n / 4;
        if (s.mode >= 3) s.sigma.real(uniform(random, 0.5, 1.5));
        Pencil pencil(random, s, random_spectrum(random, s, pairs), 0.05);
        const auto key = [&](Index i) { return wanted_part(s, pencil.thetas[i]); };
        double size = 0, gap = HUGE_VAL;
        for (Index i = 0; i < s.n; ++i) size = std::max(size, std::abs(pencil.thetas[i]));
        for (Index i = 0; i <= s.nev + 1; ++i)
            for (Index j = 0; j < i; ++j)
                if (pencil.lambdas[i] != std::conj(pencil.lambdas[j]))
                    gap = std::min(gap, std::abs(key(i) - key(j)));
        if (gap > 1e-4 * size && size < 30) return pencil;
    }
}

// The system's library lists the members of a conjugate pair in either order.
List<Complex> folded(const Setup &s, List<Complex> values) {
    for (Complex &value : values)
        if (s.real_general()) value.imag(std::abs(value.imag()));
    return values;
}

// Returns false if the system's library missed a value, so that only ours could be judged.
bool compare(const Setup &s, const Pencil &pencil) {
    const test::Context context(s.describe());
    Loop stock(kStock, s), ours(kOurs, s);
    stock.solve(pencil);
    ours.solve(pencil);
    check_result(ours, pencil);
    CHECK(ours.info == stock.info);
    CHECK(ours.tolerance == stock.tolerance);
    CHECK(ours.iparam(9) == ours.requests[0] + ours.requests[2]);
    CHECK(ours.iparam(10) == ours.requests[3]);
    CHECK(ours.requests[4] <= (s.own_shifts == 1 ? 0 : ours.iparam(3) - 1));
    if (distance_as_sets(stock.values(), expected_values(s, pencil)) > accuracy(s)) return false;
    CHECK(ours.converged() == stock.converged());
    CHECK(ours.nev == stock.nev);
    CHECK_AT_MOST(distance_as_sets(ours.values(), stock.values()), accuracy(s));
    // With vectors, a general problem's order is that of the system's Schur form, which is chance.
    const List<Complex> order =
        s.vectors && !s.symmetric() ? expected_values(s, pencil) : stock.values();
    CHECK_AT_MOST(distance_in_order(folded(s, ours.values()), folded(s, order)), accuracy(s));
    return true;
}

struct Fault {
    const char *name;
    void (*make)(Loop &);
};

const Fault kSharedFaults[] = {
    {"n", [](Loop &l) { l.n = 0; }},
    {"nev", [](Loop &l) { l.nev = 0; }},
    {"small ncv", [](Loop &l) { l.ncv = l.nev; }},
    {"large ncv", [](Loop &l) { l.n = l.ncv - 1; }},
    {"which", [](Loop &l) { l.which = l.symmetric() ? "LR" : "LA"; }},
    {"lower case", [](Loop &l) { l.which = "lm"; }},
    {"bmat", [](Loop &l) { l.bmat = 'B'; }},
    {"lworkl", [](Loop &l) { l.lworkl = 9; }},
    {"low mode", [](Loop &l) { l.iparam(7) = 0; }},
    {"high mode", [](Loop &l) { l.iparam(7) = l.symmetric() ? 6
                                              : l.complex() ? 4
                                                            : 5; }},
    {"B in mode 1", [](Loop &l) { l.bmat = 'G'; }},
    {"one of both ends", [](Loop &l) { l.which = "BE", l.nev = 1; }},
};
const Fault kIterationFaults[] = {
    {"one spare vector", [](Loop &l) { l.ncv = l.nev + 1; }},
    {"lworkl by one", [](Loop &l) { --l.lworkl; }},
    {"limit", [](Loop &l) { l.iparam(3) = 0; }},
    {"ishift", [](Loop &l) { l.iparam(1) = 2; }},
};
const Fault kExtractionFaults[] = {
    {"howmny", [](Loop &l) { l.howmny = 'X'; }},
    {"howmny S", [](Loop &l) { l.howmny = 'S'; }},
    {"none converged", [](Loop &l) { l.iparam(5) = 0; }},
};

// Makes each fault, and each two of them, in copies of the two loops.
void compare_codes(const Loop &stock, const Loop &ours, std::span<const Fault> own,
                   void (Loop::*routine)()) {
    std::vector<Fault> faults(own.begin(), own.end());
    faults.insert(faults.end(), std::begin(kSharedFaults), std::end(kSharedFaults));
    for (size_t i = 0; i < faults.size(); ++i) {
        for (size_t j = 0; j <= i; ++j) {
            Loop loops[] = {stock, ours};
            for (Loop &loop : loops) {
                faults[i].make(loop);
                if (j != i) faults[j].make(loop);
                (loop.*routine)();
            }
            const test::Context context(stock.describe() + ": " + faults[i].name + ", " +
                                        faults[j].name + ": " + std::to_string(loops[kStock].info) +
                                        " and " + std::to_string(loops[kOurs].info));
            // Without vectors, the system's *seupd goes on beyond the end of a short workl.
            const bool overrun = loops[kStock].info == 0 && loops[kStock].converged() > 0 &&
                                 loops[kStock].lworkl < stock.ncv;
            CHECK(loops[kOurs].info == (overrun ? -7 : loops[kStock].info));
            CHECK(loops[kOurs].ido == loops[kStock].ido);
            CHECK(loops[kOurs].margins_are_intact());
        }
    }
}

}  // namespace

TEST(every_routine_mode_and_which_agrees) {
    int runs = 0, unmatched = 0;
    for (int trial = 0; trial < trials(); ++trial) {
        Random random(trial);
        const test::Context context("trial " + std::to_string(trial));
        for (Setup s : all_setups(random)) {
            const Pencil pencil = well_posed(random, s);
            s.c_form = random() % 2;
            // The system's C form loses the default tolerance.
            for (const bool vectors : {true, false}) {
                s.vectors = vectors;
                s.c_form = !s.c_form;
                s.tol = !s.c_form ? 0 : s.single() ? 1e-6 : 1e-13;
                ++runs, unmatched += !compare(s, pencil);
            }
        }
    }
    CHECK_AT_MOST(unmatched, 0.01 * runs);
}

TEST(the_callers_shifts_are_applied) {
    int runs = 0, unmatched = 0;
    for (int trial = 0; trial < trials(); ++trial) {
        Random random(trial);
        const test::Context context("trial " + std::to_string(trial));
        for (Setup s : all_setups(random)) {
            if (s.which != "LM") continue;
            s.own_shifts = 0;
            s.tol = s.single() ? 1e-6 : 1e-13;
            const Pencil pencil = well_posed(random, s);
            ++runs, unmatched += !compare(s, pencil);
        }
    }
    CHECK_AT_MOST(unmatched, 0.05 * runs);
}

TEST(useless_shifts_from_the_caller_stop_convergence) {
    Random random(1);
    for (const char *routine : kRoutines) {
        Setup s{.routine = routine, .n = 40, .nev = 2, .ncv = 8, .limit = 200, .own_shifts = 0};
        const Pencil pencil = well_posed(random, s);
        for (const Library library : {kStock, kOurs}) {
            const test::Context context(s.describe());
            Loop loop(library, s);
            while (loop.step(pencil)) {
                const int place = loop.ipntr(s.symmetric() ? 11 : 14) - 1;
                const int count = loop.ido == 3 ? loop.iparam(8) : 0;
                for (int i = 0; i < count * (1 + s.real_general()); ++i)
                    loop.workl.set(place + i, i < count ? 1e6 : 0);
            }
            CHECK(loop.info == 1 && loop.iparam(3) == s.limit + 1 && loop.requests[4] == s.limit);
        }
    }
}

TEST(bad_arguments_get_the_same_codes) {
    Random random(2);
    for (const char *routine : kRoutines) {
        for (const bool vectors : {true, false}) {
            const Setup s{.routine = routine, .n = 20, .nev = 3, .ncv = 12, .vectors = vectors};
            const Pencil pencil(random, s, random_spectrum(random, s, 0));
            Loop stock(kStock, s), ours(kOurs, s);
            compare_codes(stock, ours, kIterationFaults, &Loop::aupd);
            stock.iterate(pencil);
            ours.iterate(pencil);
            compare_codes(stock, ours, kExtractionFaults, &Loop::eupd);
        }
    }
}

TEST(a_zero_start_vector_is_refused) {
    for (const char *routine : kRoutines) {
        for (const char *which : {"LM", "SM"}) {
            const Setup s{routine, 20, 3, 12, which};
            const Pencil pencil(s, List<Complex>(s.n, 1));
            for (const Library library : {kStock, kOurs}) {
                Loop loop(library, s);
                loop.start_from(Matrix(s.n, 1));
                loop.iterate(pencil);
                CHECK(loop.info == -9);
            }
        }
    }
}

// Two values stand far out, and the others crowd.
TEST(at_the_limit_the_converged_values_come_first) {
    for (const char *routine : kRoutines) {
        for (const int far : {0, 2}) {
            for (const bool vectors : {true, false}) {
                Setup s{.routine = routine, .n = 100, .nev = 5, .ncv = 12, .limit = 2};
                s.vectors = vectors;
                const test::Context context(s.describe());
                List<Complex> spectrum, expected;
                for (int i = 0; i < s.n; ++i)
                    spectrum.push_back(i < far ? 50 + 20 * i : 1 + 0.01 * i);
                expected.assign(spectrum.begin(), spectrum.begin() + far);
                const Pencil pencil(s, spectrum);
                for (const Library library : {kStock, kOurs}) {
                    Loop loop(library, s);
                    loop.iterate(pencil);
                    CHECK(loop.info == 1 && loop.iparam(3) == s.limit + 1);
                    loop.eupd();
                    CHECK(loop.info == (far > 0 || s.symmetric() ? 0 : -14));
                    CHECK_AT_MOST(distance_as_sets(loop.values(), expected), accuracy(s));
                    CHECK(std::isnan(loop.d[far].real()));  // untouched
                }
            }
        }
    }
}

// The pair converges at once and makes up the count of nev, while the rightmost value does not.
TEST(a_converged_pair_does_not_hide_the_limit) {
    const Setup s{.routine = "dn", .n = 100, .nev = 2, .ncv = 10, .which = "LR", .limit = 1};
    List<Complex> spectrum, pair;
    pair.assign({{1.1, 1000}, {1.1, -1000}});
    spectrum = pair;
    spectrum.push_back(1.3);
    while (spectrum.size() < s.n) spectrum.push_back(0.01 * double(spectrum.size()));
    const Pencil pencil(s, spectrum);
    for (const Library library : {kStock, kOurs}) {
        const test::Context context(library == kStock ? "the system's" : "ours");
        Loop loop(library, s);
        loop.solve(pencil);
        CHECK(loop.info == 1);
        CHECK_AT_MOST(distance_as_sets(loop.values(), pair), accuracy(s));
    }
}

TEST(a_limit_that_suffices_for_arpack_suffices) {
    for (const char *routine : {"ds", "dn", "zn"}) {
        for (const int ncv : {8, 20}) {
            Setup s{routine, 120, 3, ncv, routine[1] == 's' ? "SA" : "SR"};
            s.tol = 1e-11;
            const test::Context context(s.describe());
            List<Complex> spectrum;
            for (int i = 1; i <= s.n; ++i) spectrum.push_back(1 - std::cos(3.0 * i / s.n));
            const Pencil pencil(s, spectrum);
            Loop stock(kStock, s);
            stock.iterate(pencil);
            s.limit = stock.iparam(3);
            Loop ours(kOurs, s);
            ours.solve(pencil);
            CHECK(stock.info == 0);
            check_result(ours, pencil);
        }
    }
}

TEST(workl_shows_the_same_values_in_the_same_places) {
    Random random(3);
    for (const char *routine : kRoutines) {
        const Setup s{.routine = routine, .n = 30, .nev = 4, .ncv = 14, .vectors = false};
        const test::Context context(s.describe());
        const Pencil pencil(random, s, random_spectrum(random, s, 0));
        Loop stock(kStock, s), ours(kOurs, s);
        const auto compare_lists = [&](int number) {
            List<Complex> lists[2];
            for (Loop *loop : {&stock, &ours})
                for (int i = 0; i < s.nev; ++i)
                    lists[loop->library].push_back(loop->workl[loop->ipntr(number) - 1 + i]);
            CHECK_AT_MOST(distance_in_order(lists[kOurs], lists[kStock]), accuracy(s));
        };
        stock.iterate(pencil);
        ours.iterate(pencil);
        for (int number = 4; number <= (s.symmetric() ? 7 : 8); ++number)
            CHECK(ours.ipntr(number) == stock.ipntr(number) || (s.complex() && number == 7));
        compare_lists(6);
        stock.eupd();
        ours.eupd();
        compare_lists(s.symmetric() ? 8 : 9);
    }
}
