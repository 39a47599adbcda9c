// The pencil (H D M H, H M H), for a reflection H and diagonal D and M. Its spectrum is any that a
// test likes, its rows are full, and its host takes one vector at a time.
#pragma once

#include "core/pencils.hpp"

namespace test {

class Reflected {
public:
    // In a real problem, a complex value must be followed by its conjugate.
    Reflected(int type, int kind, Numbers spectrum, unsigned seed = 1);

    int scalar;
    int structure;
    Numbers values;
    std::vector<double> masses;  // if there are none, B is the identity
    double noise = 0;            // the relative error of a product with A

    int rows() const { return int(values.size()); }
    void turn(double angle);  // makes a nearby problem, with the same values
    Dense times_a(Dense x) const;
    Dense times_b(Dense x) const;

    Solver start(int nev, const std::string &options, int offers = kProducts) const;
    void answer(ritz_solver *solver, const ritz_request &request);
    Solver finish(Solver solver);
    Solver solve(int nev, const std::string &options, int offers = kProducts) {
        return finish(start(nev, options, offers));
    }

    // |A x - value B x| / |B x| of a converged pair or an estimate, computed here.
    double residual(const Solver &solver, int i) const;

private:
    double mass(int i) const { return masses.empty() ? 1 : masses[i]; }
    template <class Entry>
    Dense times_diagonal(Dense x, Entry entry) const;
    void reflect(Dense &x) const;

    Random random_;
    Dense normal_;
    double shift_ = 0;
};

// `count` values from `low` to `high`, whose distance from `low` grows as this power of the index.
Numbers graded(int count, double low, double high, double power = 1);

}  // namespace test
