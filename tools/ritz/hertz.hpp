// --hertz. A pencil's eigenvalue is (2 pi f)^2, and a negative one gets a negative f. A
// polynomial's is 2 pi i f, or with damping any point of the plane, which is then measured in units
// of 2 pi.
#pragma once

#include "handles.hpp"
#include "report.hpp"

namespace cli {

// The solver's options, with eigenvalues in the place of frequencies. A pencil's region becomes one
// that holds its square.
std::vector<Setting> as_eigenvalues(const Command &command);

std::complex<double> frequency_of(std::complex<double> value, bool is_polynomial);

// Adds the frequencies, and leaves out what lies beyond the region that was asked for. `modes` are
// the matrices of a Hermitian pencil, whose rounding then enters the errors, or else none.
void add_frequencies(Result &result, const std::vector<Matrix> &modes, ritz_pencil *pencil,
                     const ritz_solver *solver);

}  // namespace cli
