// Dense pencils that are built from their eigenvalues, and the judgement of a result by those.
#pragma once

#include <random>

#include "arpack/client.hpp"

namespace client {

using Random = std::mt19937_64;

double uniform(Random &random, double low, double high);
Matrix random_matrix(Random &random, Index rows, Index cols, bool complex);

Matrix congruence(View f, View t);  // f t f^H

// How often seeded tests repeat: RITZ_TRIALS, or else once.
int trials();

// Distinct, and spread about 0. Of a real general problem's values, `pairs` pairs are not real.
List<Complex> random_spectrum(Random &random, const Setup &setup, Index pairs);

// What `which` looks at.
double wanted_part(const Setup &setup, Complex theta);

struct Pencil : Operator {
    // A conjugate pair of a real problem must be adjacent. `skew` scales the Schur form's upper
    // part.
    Pencil(Random &random, const Setup &setup, const List<Complex> &spectrum, double skew = 0);

    // A diagonal matrix, in mode 1.
    Pencil(const Setup &setup, const List<Complex> &spectrum);

    Matrix left, right;     // left x = lambda right x
    List<Complex> lambdas;  // most wanted first
    List<Complex> thetas;   // the same as eigenvalues of OP

private:
    void rank(const Setup &setup, const List<Complex> &spectrum);
};

// The largest distance when the lists are matched, relative to the largest value. Lists of unequal
// lengths are infinitely far apart.
double distance_as_sets(List<Complex> first, const List<Complex> &second);
double distance_in_order(const List<Complex> &first, const List<Complex> &second);

double accuracy(const Setup &setup);

// What *eupd must return, most wanted first.
List<Complex> expected_values(const Setup &setup, const Pencil &pencil);

// Checks the code, the values, the vectors' residuals and norms, and the arrays' margins.
void check_result(Loop &loop, const Pencil &pencil);

}  // namespace client
