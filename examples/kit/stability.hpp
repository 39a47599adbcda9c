// Linear stability. A disturbance decays as exp(-lambda t), so the leftmost eigenvalue decides.
#pragma once

#include <complex>
#include <functional>

#include "library.hpp"
#include "space.hpp"

namespace kit {

using Values = std::vector<std::complex<double>>;

// The library's options that every stability example starts from.
inline Options cayley_options() { return {{"which", "leftmost"}, {"method", "cayley"}}; }

// The library gets the element matrices. The search starts from the vectors of `last`, if any.
Solver leftmost(const ElementPencil &problem, std::size_t nev, const Options &options,
                const Solver &last = nullptr);

// Prints every unstable value, from the region left of the imaginary axis, and returns them
// leftmost first.
Values list_unstable(const std::string &label, const ElementPencil &problem, Options options,
                     Checks &checks);

// Those of these sorted values that are unstable
Values unstable_among(Values values);

Values values_of(const Solver &solver);
void sort_leftmost(Values &values);

// One line: each real value or conjugate pair, then the work and the completeness.
void print_result(const std::string &label, const Solver &solver);

// The largest distance from a value to the reference's in the same place. Both are sorted.
double distance(const Values &values, const Values &reference);

// Recomputes the residuals from the assembled matrices, and holds them to the solver's "tol".
void check_residuals(const ElementPencil &problem, const Solver &solver, Checks &checks);

// All the finite eigenvalues of a flow problem, leftmost first, by LAPACK's dense QZ.
Values dense_spectrum(const ElementPencil &problem);

// Where decay_rate changes sign, by the secant method. Its last call is at the result.
double find_onset(const std::function<double(double)> &decay_rate, double first, double second);

// A field of the leftmost mode, as Space::field. A complex mode gives two, for its two parts.
std::vector<Field> mode_fields(const Space &space, const Solver &solver, const std::string &name,
                               std::size_t first, std::size_t count = 1);

// Writes PREFIX_A.mtx and PREFIX_B.mtx.
void write_pencil(const std::string &prefix, const ElementPencil &problem);

}  // namespace kit
