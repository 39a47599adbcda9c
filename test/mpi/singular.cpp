// Singular values of a shared rectangular matrix.
#include <numbers>

#include "mpi/world.hpp"

using namespace world;

// The differences along a chain, n + 1 by n or transposed, have 2 sin(k pi / (2 n + 2)).
TEST(singular_values_are_found_on_uneven_and_empty_parts) {
    constexpr int kN = 70;
    for (const bool is_wide : {false, true}) {
        const int m = kN + !is_wide, n = kN + is_wide;
        const Parts rows = uneven(m), columns = with_empty(n);
        std::vector<int32_t> starts{0}, indices;
        std::vector<double> values;
        for (int i = rows.first(); i < rows.first() + rows.rows(); ++i) {
            for (const int j : {i - !is_wide, i + is_wide})
                if (j >= 0 && j < n) indices.push_back(j), values.push_back(j == i ? 1 : -1);
            starts.push_back(int32_t(indices.size()));
        }
        const Matrix a =
            ritz_mpi_rectangle_from_csr(comm(), RITZ_REAL64, rows.rows(), columns.rows(),
                                        starts.data(), indices.data(), values.data(), 0);
        for (const std::string options :
             {"which=largest", "which=largest agreement=always", "which=smallest method=gkd",
              "which=smallest method=gkd preconditioner=diagonal", "which=smallest method=dense"}) {
            const Context context(options);
            const Solver solver = ritz_sparse_svd(a, 3, options.c_str());
            check_end(solver, RITZ_CONVERGED, options.ends_with("gkd") ? "proved" : "3 pairs");
            for (int i = 0; i < ritz_pairs(solver); ++i) {
                const int k = options.starts_with("which=largest") ? kN - i : i + 1;
                const double value = ritz_value(solver, i);
                CHECK_AT_MOST(std::abs(value - 2 * std::sin(k * std::numbers::pi / (2 * kN + 2))),
                              1e-11);
                const Vector v =
                    columns.whole(unpack(RITZ_REAL64, ritz_vector(solver, i), columns.rows()));
                const Vector u =
                    rows.whole(unpack(RITZ_REAL64, ritz_left_vector(solver, i), rows.rows()));
                for (int j = 0; j < kN; ++j)
                    CHECK_AT_MOST(std::abs(is_wide ? v[j] - v[j + 1] - value * u[j]
                                                   : u[j] - u[j + 1] - value * v[j]),
                                  1e-9);
            }
        }
        check_end(Solver(ritz_sparse_solve(a, nullptr, 1, "")), RITZ_BAD_ARGUMENT,
                  "need a square matrix");
    }
}
