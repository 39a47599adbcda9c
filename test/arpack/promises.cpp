// What the drop-in promises beyond ARPACK, judged by the values that each problem is built from.
#include <numbers>
#include <thread>

#include "arpack/pencil.hpp"
#include "dense/small.hpp"
#include "support/allocator/allocator.hpp"
#include "support/test.hpp"

using namespace client;
using ritzpack::product;

namespace {

List<Complex> sequence(int n, double (*value)(int)) {
    List<Complex> values;
    for (int i = 0; i < n; ++i) values.push_back(value(i));
    return values;
}

void solve_and_check(const Setup &s, const Pencil &pencil, View start = {}) {
    const test::Context context(s.describe());
    Loop loop(kOurs, s);
    if (start.rows > 0) loop.start_from(start);
    loop.solve(pencil);
    check_result(loop, pencil);
    if (loop.info != 0 || !s.vectors) return;
    const Matrix x = loop.eigenvectors();
    const Matrix gram = ritzpack::adjoint_product<Complex>(x, x);
    CHECK_AT_MOST(1e-4, ritzpack::hermitian_spectrum<Complex>(gram).values[0]);  // independent
}

std::string lowest(const char *routine) { return routine[1] == 's' ? "SA" : "SR"; }

bool same_bits(Loop &first, Loop &second) {
    return first.info == 0 && second.info == 0 && first.d == second.d && first.z == second.z &&
           first.parameters == second.parameters;
}

// A pencil for each routine that needs B, a search for copies and several restarts.
template <class Body>
void for_each_routine(Body body) {
    Random random(4);
    for (const char *routine : kRoutines) {
        const Setup s{routine, 40, 4, 10, "LM", 3, 'G', 0.9};
        const test::Context context(s.describe());
        const Pencil pencil(random, s, random_spectrum(random, s, 8), 0.05);
        Loop plain(kOurs, s);
        plain.solve(pencil);
        body(s, pencil, plain);
    }
}

}  // namespace

TEST(a_zero_eigenvalue_is_found) {
    for (const char *routine : kRoutines) {
        for (const std::string &which : {lowest(routine), std::string("SM")}) {
            const Setup s{routine, 40, 4, 20, which};
            solve_and_check(s, Pencil(s, sequence(s.n, [](int i) { return double(i); })));
        }
    }
}

TEST(an_operator_of_low_rank_is_no_failure) {
    Random random(5);
    for (const char *routine : kRoutines) {
        for (const std::string &which : {lowest(routine), std::string("LM")}) {
            for (const int rank : {0, 1, 3}) {
                const Setup s{routine, 30, 5, 12, which};
                List<Complex> spectrum(s.n);
                for (int i = 0; i < rank; ++i) spectrum[i] = -1 - i;
                const test::Context context("rank " + std::to_string(rank));
                solve_and_check(s, Pencil(s, spectrum));
                // In a real problem, rounding may turn two zeros into a conjugate pair.
                if (!s.real_general()) solve_and_check(s, Pencil(random, s, spectrum));
            }
        }
        const Setup s{routine, 30, 5, 12};
        solve_and_check(s, Pencil(s, List<Complex>(s.n, 1)));
    }
}

// A diagonal matrix keeps rounding from revealing the copies.
TEST(every_copy_of_a_multiple_value_is_found) {
    for (int trial = 0; trial < 4 * trials(); ++trial) {
        Random random(trial);
        for (const char *routine : kRoutines) {
            Setup s{routine, 80, 3 + int(random() % 7), 0, trial % 2 ? lowest(routine) : "LM"};
            s.ncv = s.nev + 6 + int(random() % 12);
            s.tol = s.single() ? 1e-5 : 1e-11;
            if (s.symmetric() && trial % 4 == 3) s.which = "BE";
            List<Complex> spectrum;
            for (double value = -12; spectrum.size() < s.n; value += uniform(random, 0.2, 0.6))
                spectrum.insert(spectrum.end(), 1 + random() % 4, value);
            spectrum.resize(s.n);
            const test::Context context("trial " + std::to_string(trial));
            solve_and_check(s, Pencil(s, spectrum));
        }
    }
}

TEST(a_start_vector_that_lacks_wanted_vectors_loses_none) {
    for (const char *routine : kRoutines) {
        for (const int first : {1, 3, 59}) {
            const Setup s{routine, 60, 4, 14, lowest(routine)};
            const Matrix start(s.n, 1);
            ritzpack::fill(start.band(first, s.n - first), 1);
            solve_and_check(s, Pencil(s, sequence(s.n, [](int i) { return 1.0 + i; })), start);
        }
    }
}

// A lone value converges at once, while the crowd at the other end still seems to be smaller.
TEST(a_larger_value_at_the_slower_end_is_found) {
    for (const char *routine : kRoutines) {
        Setup s{routine, 120, 1, 12};
        s.tol = s.single() ? 1e-5 : 1e-11;
        const auto value = [](int i) { return i == 0 ? 1 : -1.002 + 0.003 * (i - 1); };
        solve_and_check(s, Pencil(s, sequence(s.n, value)));
    }
}

// igraph asks this of the modularity matrix of a path.
TEST(three_vectors_tell_zero_from_a_value_beside_it) {
    const Setup s{"ds", 7, 1, 3, "LA"};
    const auto value = [](int i) {
        return i == 0 ? 0 : 28.0 / 142 - 2 + 2 * std::cos(i * std::numbers::pi / 7);
    };
    const Pencil pencil(s, sequence(s.n, value));
    Loop loop(kOurs, s);
    loop.solve(pencil);
    CHECK(loop.info == 0);
    CHECK_AT_MOST(std::abs(loop.d[0]), 1e-14);
}

TEST(a_loose_tolerance_still_gives_orthonormal_vectors) {
    Setup s{"ds", 200, 8, 17, "SA"};
    s.tol = 1e-6;
    Loop loop(kOurs, s);
    loop.solve(Pencil(s, sequence(s.n, [](int i) { return 1 + std::pow(i / 20.0, 2); })));
    const Matrix x = loop.columns(), gram = ritzpack::adjoint_product<Complex>(x, x);
    ritzpack::add<Complex>(-1, Matrix::identity(x.cols), gram);
    CHECK(loop.info == 0 && x.cols == s.nev);
    CHECK_AT_MOST(ritzpack::frobenius_norm<Complex>(gram), 1e-12);
}

// B = diag(I, 0), and eliminating the rest from A leaves a matrix with known values. These crowd
// far from the shift, which makes the parts in B's null space grow fast.
TEST(a_singular_mass_matrix_leaves_no_trace_in_the_vectors) {
    Random random(6);
    for (const char *routine : kRoutines) {
        for (const int rank : {8, 19, 30}) {
            for (const bool hidden : {false, true}) {
                Setup s{routine, rank, 6, 20, "LM", 3};
                List<Complex> spectrum = random_spectrum(random, s, rank / 4);
                for (Complex &value : spectrum) value = {2 + value.real() / 4, value.imag() / 16};
                Pencil pencil(random, s, spectrum, 0.01);
                s.n = 40, s.bmat = 'G';
                const Matrix f = Matrix::identity(s.n), a = Matrix::identity(s.n), b(s.n, s.n);
                ritzpack::add<Complex>(0.2, random_matrix(random, rank, s.n - rank, s.complex()),
                                       f.part(0, rank, rank, s.n - rank));
                if (hidden)
                    ritzpack::add<Complex>(0.05, random_matrix(random, s.n, s.n, s.complex()), f);
                ritzpack::copy<Complex>(pencil.left, a.part(0, 0, rank, rank));
                ritzpack::copy<Complex>(pencil.right, b.part(0, 0, rank, rank));
                pencil.left = congruence(f, a);
                pencil.right = congruence(f, b), pencil.b = congruence(f, b);
                pencil.q = ritzpack::solve_dense<Complex>(pencil.left, Matrix::identity(s.n));
                const test::Context context("rank " + std::to_string(rank) +
                                            (hidden ? " hidden" : ""));
                solve_and_check(s, pencil);
            }
        }
    }
}

TEST(a_mass_matrix_of_too_low_a_rank_gives_the_values_that_there_are) {
    for (const char *routine : kRoutines) {
        const Setup s{routine, 20, 4, 10, "LM", 3, 'G'};
        const test::Context context(s.describe());
        Operator op{{}, Matrix(s.n, s.n), {}, Matrix::identity(s.n)};
        op.b(0, 0) = 1, op.b(1, 1) = 0.5;
        Loop loop(kOurs, s);
        loop.solve(op);
        CHECK(loop.info == -9999);
        loop.eupd();
        CHECK(loop.info == 0);
        CHECK_AT_MOST(distance_as_sets(loop.values(), sequence(2, [](int i) { return 1.0 + i; })),
                      accuracy(s));
    }
}

TEST(the_scale_of_the_operator_does_not_matter) {
    for (const char *routine : kRoutines) {
        const Setup s{routine, 50, 4, 12};
        for (const double unit : {s.single() ? 1e-25 : 1e-120, s.single() ? 1e25 : 1e120}) {
            List<Complex> spectrum;
            for (int i = 1; i <= s.n; ++i) spectrum.push_back(unit * i);
            solve_and_check(s, Pencil(s, spectrum));
        }
    }
}

TEST(the_smallest_sizes_fit_in_the_least_workl) {
    Random random(7);
    for (const char *routine : kRoutines) {
        for (int nev = 1; nev <= 3; ++nev) {
            for (int extra = 0; extra <= 2; ++extra) {
                for (const int spare : {0, 1, 5}) {
                    const int ncv = nev + (routine[1] == 's' ? 1 : 2) + extra;
                    Setup s{routine, ncv + spare, nev, ncv};
                    const Pencil pencil(random, s,
                                        sequence(s.n, [](int i) { return std::pow(0.6, i); }));
                    for (const int own_shifts : {0, 1}) {
                        s.own_shifts = own_shifts;
                        solve_and_check(s, pencil);
                    }
                }
            }
        }
    }
}

TEST(howmny_p_gives_schur_vectors) {
    Random random(8);
    for (const char *routine : {"sn", "dn", "cn", "zn"}) {
        const Setup s{.routine = routine, .n = 30, .nev = 5, .ncv = 14, .howmny = 'P'};
        const Pencil pencil(random, s, random_spectrum(random, s, 10), 0.2);
        Loop loop(kOurs, s);
        loop.solve(pencil);
        const int count = loop.converged();
        const Matrix q = loop.columns(),
                     t = loop.workl.block(loop.ipntr(12) - 1, count, count, s.ncv);
        const Matrix residual = product<Complex>(pencil.a, q);
        ritzpack::add<Complex>(-1, product<Complex>(q, t), residual);
        const Matrix gram = ritzpack::adjoint_product<Complex>(q, q);
        ritzpack::add<Complex>(-1, Matrix::identity(count), gram);
        CHECK(loop.info == 0 && count >= s.nev);
        CHECK_AT_MOST(ritzpack::frobenius_norm<Complex>(residual), accuracy(s));
        CHECK_AT_MOST(ritzpack::frobenius_norm<Complex>(gram), accuracy(s));
    }
}

TEST(arrays_may_move_and_the_shown_values_may_be_overwritten) {
    for_each_routine([](const Setup &s, const Pencil &pencil, Loop &plain) {
        Loop loop(kOurs, s);
        while (loop.step(pencil)) {
            loop.workl.set(loop.ipntr(6) - 1, NAN);  // as Octave does
            for (Array *array : loop.arrays()) array->move();
        }
        loop.eupd();
        CHECK(same_bits(loop, plain));
    });
}

TEST(an_abandoned_loop_starts_afresh) {
    for_each_routine([](const Setup &s, const Pencil &pencil, Loop &plain) {
        Loop loop(kOurs, s);
        for (int i = 0; i < 45; ++i) loop.step(pencil);
        loop.ido = 0;
        loop.solve(pencil);
        CHECK(same_bits(loop, plain));
    });
}

TEST(loops_may_nest) {
    for_each_routine([](const Setup &s, const Pencil &pencil, Loop &plain) {
        Loop outer(kOurs, s);
        for (int i = 0; outer.step(pencil); ++i) {
            if (i % 40 != 0) continue;
            Loop inner(kOurs, s);
            inner.solve(pencil);
            CHECK(same_bits(inner, plain));
        }
        outer.eupd();
        CHECK(same_bits(outer, plain));
    });
}

TEST(loops_may_run_in_threads) {
    for_each_routine([](const Setup &s, const Pencil &pencil, Loop &plain) {
        std::vector<Loop> loops(4, Loop(kOurs, s));
        std::vector<std::thread> threads;
        threads.reserve(loops.size());
        for (Loop &loop : loops) threads.emplace_back([&] { loop.solve(pencil); });
        for (std::thread &thread : threads) thread.join();
        for (Loop &loop : loops) CHECK(same_bits(loop, plain));
    });
}

TEST(an_answer_that_is_not_finite_ends_the_loop_with_no_result) {
    for_each_routine([](const Setup &s, const Pencil &pencil, Loop &plain) {
        const int requests = plain.iparam(9) + plain.iparam(10);
        for (const int bad : {0, 1, 2, 3, 4, requests / 2, requests - 1}) {
            Loop loop(kOurs, s);
            for (int i = 0; loop.step(pencil); ++i)
                if (i == bad) loop.workd.set(loop.ipntr(2), bad % 2 ? NAN : INFINITY);
            CHECK(loop.info == -9999 && loop.converged() == 0);
            const Array untouched = loop.d;
            loop.eupd();
            CHECK(loop.info == (s.symmetric() ? 0 : -14) && loop.d == untouched);
        }
    });
}

TEST(a_lack_of_memory_gets_its_code_in_both_routines) {
    for_each_routine([](const Setup &s, const Pencil &pencil, Loop &plain) {
        Loop iterated(kOurs, s);
        iterated.iterate(pencil);
        test::refuse_allocations([&] {
            Loop loop(kOurs, s);
            loop.iterate(pencil);
            CHECK(loop.info == (test::was_refused() ? -9999 : 0));
            CHECK(loop.converged() == (test::was_refused() ? 0 : plain.converged()));
        });
        test::refuse_allocations([&] {
            Loop loop = iterated;
            loop.eupd();
            CHECK(test::was_refused() ? loop.info == -9999 : same_bits(loop, plain));
        });
    });
}

TEST(misuse_gets_a_code_and_writes_nothing_out_of_bounds) {
    for_each_routine([](const Setup &s, const Pencil &pencil, Loop &plain) {
        const auto code = [](Loop loop, void (Loop::*routine)(), void (*misuse)(Loop &)) {
            misuse(loop);
            (loop.*routine)();
            CHECK(loop.margins_are_intact() && (routine == &Loop::eupd || loop.ido == 99));
            return loop.info;
        };
        Loop fresh(kOurs, s), begun = fresh;
        for (int i = 0; i < 20; ++i) begun.step(pencil);
        const int mismatch = s.symmetric() ? -17 : -15;
        CHECK(code(fresh, &Loop::aupd, [](Loop &l) { l.ido = 1; }) == -9999);
        CHECK(code(fresh, &Loop::aupd, [](Loop &l) { l.ld = l.n - 1; }) == -1);
        CHECK(code(fresh, &Loop::aupd, [](Loop &l) { l.ld = l.n = 1 << 30; }) == -1);
        CHECK(code(begun, &Loop::aupd, [](Loop &l) { l.ido = 7; }) == -9999);
        CHECK(code(plain, &Loop::aupd, [](Loop &) {}) == -9999);
        CHECK(code(plain, &Loop::eupd, [](Loop &l) { l.iparam(5) = l.ncv; }) == mismatch);
        CHECK(code(plain, &Loop::eupd, [](Loop &l) { l.ld = l.n - 1; }) == -1);
        CHECK(code(fresh, &Loop::eupd, [](Loop &l) { l.iparam(5) = l.nev; }) < 0);
        CHECK(code(begun, &Loop::eupd, [](Loop &l) { l.iparam(5) = l.nev; }) < 0);
    });
}

// Whatever workl holds, the loop ends and stays within its arrays.
TEST(a_spoilt_workl_does_no_harm) {
    for_each_routine([](Setup s, const Pencil &pencil, Loop &plain) {
        Random random(9);
        s.limit = 20;
        for (int trial = 0; trial < 20 * trials(); ++trial) {
            Loop loop(kOurs, s);
            const int when = int(random() % (plain.iparam(9) + plain.iparam(10)));
            for (int i = 0; loop.step(pencil); ++i) {
                if (i != when) continue;
                const Index bytes = (s.single() ? 4 : 8) * (s.complex() ? 2 : 1);
                const Index state = (loop.ipntr(s.symmetric() ? 7 : 8) - 1 + s.ncv) * bytes;
                const Index place = trial % 2 ? state + random() % 48 : random() % state;
                loop.workl.data<char>()[place] = char(random() % (trial % 4 == 1 ? 12 : 256));
            }
            loop.eupd();
            CHECK(loop.margins_are_intact());
        }
    });
}
