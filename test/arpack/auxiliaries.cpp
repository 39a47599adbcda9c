// What igraph and PARPACK import beside the solvers, against the system's ARPACK.
#include <array>

#include "arpack/pencil.hpp"
#include "support/test.hpp"

using namespace client;

namespace {

constexpr int kCount = 9, kLead = 4;

// Calls body(library, arrays) on the same random arrays for each library, and returns them.
template <class Body>
std::array<std::array<Array, 3>, 2> on_both(char type, Body body) {
    std::array<std::array<Array, 3>, 2> arrays;
    for (const Library library : {kStock, kOurs}) {
        Random random(1);
        for (Array &array : arrays[library]) {
            array = {type, kCount * kLead};
            array.set(0, random_matrix(random, kCount * kLead, 1, true));
        }
        body(library, arrays[library][0].data(), arrays[library][1].data(),
             arrays[library][2].data());
    }
    return arrays;
}

}  // namespace

TEST(the_sorters_agree) {
    const int n = kCount, rows = kLead - 1, lead = kLead;
    for (const std::string name :
         {"ssortr", "dsortr", "ssesrt", "dsesrt", "ssortc", "dsortc", "csortc", "zsortc"}) {
        for (const char *which : {"LM", "SM", "LA", "SA", "LR", "SR", "LI", "SI", "BE", "XX"}) {
            for (const int apply : {0, 1}) {
                const test::Context context(name + " " + which);
                const auto arrays = on_both(name[0], [&](Library library, void *x, void *y,
                                                         void *z) {
                    if (name[2] == 'e')
                        fortran(library, name, which, &apply, &n, x, &rows, y, &lead, size_t(2));
                    else if (name == "ssortc" || name == "dsortc")
                        fortran(library, name, which, &apply, &n, x, y, z, size_t(2));
                    else
                        fortran(library, name, which, &apply, &n, x, y, size_t(2));
                });
                CHECK(arrays[kOurs] == arrays[kStock]);
            }
        }
    }
}

TEST(the_counts_of_converged_values_agree) {
    for (const std::string name : {"ssconv", "dsconv", "snconv", "dnconv"}) {
        const int n = kCount * kLead;
        Array tol(name[0], 1);
        tol.set(0, 0.7);
        int counts[2] = {};
        on_both(name[0], [&](Library library, void *x, void *y, void *estimates) {
            if (name[1] == 's')
                fortran(library, name, &n, x, estimates, tol.data(), &counts[library]);
            else
                fortran(library, name, &n, x, y, estimates, tol.data(), &counts[library]);
        });
        CHECK(counts[kOurs] == counts[kStock] && counts[kOurs] > 0 && counts[kOurs] < n);
    }
}

TEST(the_tridiagonal_solvers_agree) {
    for (const std::string name : {"sstqrb", "dstqrb"}) {
        const auto arrays = on_both(name[0], [&](Library library, void *d, void *e, void *ends) {
            int n = kCount, info = -1;
            fortran(library, name, &n, d, e, ends, Array(name[0], 2 * n).data(), &info);
            CHECK(info == 0);
        });
        const double bound = name[0] == 's' ? 1e-5 : 1e-13;
        for (int i = 0; i < kCount; ++i) {
            CHECK_AT_MOST(std::abs(arrays[kOurs][0][i] - arrays[kStock][0][i]), bound);
            CHECK_AT_MOST(std::abs(std::abs(arrays[kOurs][2][i]) - std::abs(arrays[kStock][2][i])),
                          bound);
        }
    }
}
