// The preconditioners against their definitions, written out with dense matrices.
#include <omp.h>

#include "precondition_support.hpp"

using namespace jobs;

namespace {

const Sparse kNoB(0, 0);
constexpr int kOrder = 40, kFirstLevel = 13;
const std::string kKinds[] = {"diagonal", "ssor", "two-level-jacobi", "two-level-ssor",
                              "multigrid"};

std::string options_for(const std::string &kind) {
    return "preconditioner=" + kind + " first-level=" + std::to_string(kFirstLevel);
}

// G^H G + I for a sparse random G
Dense random_definite(bool complex, unsigned seed) {
    Dense g = random_block(kOrder, kOrder, complex, seed);
    for (Number &value : g.entries) value = std::abs(value.real()) > 0.92 ? value : 0;
    return adjoint(g) * g - (-1) * identity(kOrder);
}

template <class Keep>
Dense part(Dense x, Keep keep) {
    for (int j = 0; j < x.columns; ++j)
        for (int i = 0; i < x.rows; ++i) x(i, j) = keep(i, j) ? x(i, j) : 0;
    return x;
}

// The matrix whose inverse the preconditioner is
Dense definition(const std::string &kind, const Dense &k) {
    const int split = kind.starts_with("two-level") ? kFirstLevel : 0;
    const bool sweeps = kind.ends_with("ssor");
    const Dense diagonal = part(k, [&](int i, int j) { return i == j || std::max(i, j) < split; });
    const Dense lower = part(k, [&](int i, int j) {
        return i == j || std::max(i, j) < split || (sweeps && i > j && j >= split);
    });
    return lower * solve(diagonal, adjoint(lower));
}

void check_hermitian_definite(Host &host, double rounding) {
    const Dense inverse = host.matrix_of(RITZ_PRECONDITION);
    CHECK_AT_MOST(distance(adjoint(inverse), inverse), rounding);
    CHECK(eigenvalues(inverse, identity(inverse.rows)).front() > 0);
}

}  // namespace

TEST(each_preconditioner_is_its_definition_at_every_block_width) {
    for (const int scalar : kScalars)
        for (const std::string &kind : kKinds) {
            if (kind == "multigrid") continue;
            const test::Context context(kind + ", scalar " + std::to_string(scalar));
            const Dense a = random_definite(is_complex(scalar), 1);
            const Dense b = random_definite(is_complex(scalar), 2);
            Host host(scalar, Sparse(a), Sparse(b),
                      options_for(kind) + " preconditioner-shift=-.5");
            for (const int width : {1, 2, 4, 5, 8, 9, 19, 3}) {
                const Dense x = random_block(kOrder, width, is_complex(scalar), width);
                const Dense expected = solve(definition(kind, a - (-0.5) * b), x);
                CHECK_AT_MOST(distance(host.apply(RITZ_PRECONDITION, x), expected),
                              100 * epsilon(scalar));
            }
        }
}

TEST(the_default_shift_leaves_a_definite_matrix_as_it_is_in_any_units) {
    const Dense a = random_definite(false, 3), b = random_definite(false, 4);
    const Dense x = random_block(kOrder, 2, false, 5);
    for (const double unit : {1e-20, 1.0, 1e20}) {
        Host host(RITZ_REAL64, Sparse(unit * a), Sparse(b), options_for("two-level-ssor"));
        const Dense expected = solve(definition("two-level-ssor", unit * a), x);
        CHECK_AT_MOST(distance(host.apply(RITZ_PRECONDITION, x), expected), 1e-6);
    }
}

TEST(the_default_shift_makes_any_hermitian_matrix_definite) {
    for (const int scalar : kScalars)
        for (const std::string &kind : kKinds) {
            const test::Context context(kind + ", scalar " + std::to_string(scalar));
            const Dense a = random_definite(is_complex(scalar), 6);
            const Dense no_diagonal = part(a, [](int i, int j) { return i != j; });
            for (const Dense &indefinite :
                 {a - 3 * identity(kOrder), no_diagonal, (-1) * a, Dense(kOrder, kOrder)}) {
                Host host(scalar, Sparse(indefinite), kNoB, options_for(kind));
                // The cycle works in single precision.
                check_hermitian_definite(
                    host, kind == "multigrid" ? 10 * epsilon(RITZ_REAL32) : 1000 * epsilon(scalar));
            }
        }
}

// Every minor of order 2 is positive here, but unshifted sweeps would grow like 1.8^200.
TEST(sweeps_stay_bounded_on_a_strongly_indefinite_matrix) {
    Sparse a = grid_laplacian({100, 100}, {1, 1});
    for (int i = 0; i < a.rows; ++i) a.add(i, i, -2.9);
    Host host(RITZ_REAL64, a, kNoB, "preconditioner=ssor");
    CHECK_AT_MOST(largest(host.apply(RITZ_PRECONDITION, random_block(a.rows, 1, false, 1))), 10);
}

TEST(ssor_gives_the_same_bits_on_any_number_of_threads) {
    const Sparse a = grid_laplacian({120, 120}, {1, 2});
    const Dense x = random_block(a.rows, 21, false, 1);
    const int threads = omp_get_max_threads();
    std::vector<Dense> answers;
    for (const int count : {1, 2, 3}) {
        omp_set_num_threads(count);
        Host host(RITZ_REAL64, a, kNoB, "preconditioner=ssor");
        answers.push_back(host.apply(RITZ_PRECONDITION, x));
        CHECK(answers.back().entries == answers.front().entries);
    }
    omp_set_num_threads(threads);
}

TEST(a_preconditioner_that_cannot_be_built_is_named) {
    const Dense a = random_definite(false, 7);
    const auto refuse = [](const Dense &first, const Sparse &b, const std::string &options,
                           int status, const char *words) {
        Host(RITZ_REAL64, Sparse(first), b, options).check_refusal(status, words);
    };
    refuse(a, kNoB, "preconditioner=ilu", RITZ_BAD_ARGUMENT, "two-level-ssor");
    refuse(a, kNoB, "preconditioner=two-level-ssor", RITZ_BAD_ARGUMENT, "\"first-level\" is 0");
    refuse(a, kNoB, "preconditioner=two-level-ssor first-level=40", RITZ_BAD_ARGUMENT, "1 to 39");
    for (const char *text : {"first-level=-1", "first-level=2.5", "first-level=", "node-size=0",
                             "preconditioner-shift=nan", "preconditioner-shift=1x"})
        refuse(a, kNoB, text, RITZ_BAD_ARGUMENT, "cannot be");
    refuse(a, kNoB, "preconditioner=multigrid node-size=3", RITZ_BAD_ARGUMENT, "does not divide");
    for (const std::string &kind : kKinds)
        refuse(a, kNoB, options_for(kind) + " preconditioner-shift=50", RITZ_BAD_PROBLEM,
               "lower \"preconditioner-shift\"");
    refuse(part(a, [](int i, int j) { return i >= j; }), kNoB, "preconditioner=ssor",
           RITZ_BAD_PROBLEM, "Hermitian");

    const Dense saddle = part(a, [](int i, int j) { return i + j > 0; });
    const Dense mass = part(identity(kOrder), [](int i, int) { return i > 0; });
    refuse(saddle, Sparse(mass), "preconditioner=diagonal", RITZ_BAD_PROBLEM, "multipliers");
}

TEST(an_indefinite_first_level_is_found_by_its_inertia) {
    const Sparse a = grid_laplacian({kOrder}, {1});  // the first level's lowest value is 0.0501
    const std::string options = options_for("two-level-jacobi") + " preconditioner-shift=";
    Host(RITZ_REAL64, a, kNoB, options + "0.06").check_refusal(RITZ_BAD_PROBLEM, "pivot");
    Host below(RITZ_REAL64, a, kNoB, options + "0.04");
    check_hermitian_definite(below, 1e-12);
}
