// A driver runs one method to the end: it chooses transforms and shifts, repeats searches, and
// returns what the certifier says of the pairs that it has locked.
#pragma once

#include "basis/basis.hpp"
#include "certify/certificate.hpp"

namespace ritzpack {

// What a solve reports beside its pairs.
struct Outcome {
    Method method = Method::kAuto;  // that ran last
    std::string reason;             // for the method
    Certificate certificate;
    Count in_interval;
    List<double> total_masses;  // in the host's directions and units
    Series filter;              // of wave, in the host's units
};

template <Scalar T>
using Driver = Task<Certificate>(const Problem<T> &problem, Basis<T> &basis, Outcome &outcome);

template <Scalar T>
Task<Certificate> solve_by_lanczos(const Problem<T> &problem, Basis<T> &basis, Outcome &outcome);
template <Scalar T>
Task<Certificate> solve_by_arnoldi(const Problem<T> &problem, Basis<T> &basis, Outcome &outcome);
template <Scalar T>
Task<Certificate> solve_by_cayley(const Problem<T> &problem, Basis<T> &basis, Outcome &outcome);
template <Scalar T>
Task<Certificate> solve_preconditioned(const Problem<T> &problem, Basis<T> &basis,
                                       Outcome &outcome);
template <Scalar T>
Task<Certificate> solve_low_interval(const Problem<T> &problem, Basis<T> &basis, Outcome &outcome);
template <Scalar T>
Task<Certificate> solve_by_pase(const Problem<T> &problem, Basis<T> &basis, Outcome &outcome);
template <Scalar T>
Task<Certificate> solve_by_wave(const Problem<T> &problem, Basis<T> &basis, Outcome &outcome);
template <Scalar T>
Task<Certificate> solve_dense_hermitian(const Problem<T> &problem, Basis<T> &basis,
                                        Outcome &outcome);
template <Scalar T>
Task<Certificate> solve_dense_general(const Problem<T> &problem, Basis<T> &basis, Outcome &outcome);

// The fewest lowest modes that hold the share of the mass that is asked for.
template <Scalar T>
Task<Certificate> solve_for_mass_share(const Problem<T> &problem, Basis<T> &basis,
                                       Outcome &outcome);

// Turns the basis's rough estimates into its unconverged pairs.
template <Scalar T>
Task<> test_estimates(const Problem<T> &problem, Basis<T> &basis);

// Adds the left vectors and the condition numbers. Returns false if a pair has none.
template <Scalar T>
Task<bool> find_left_vectors(const Problem<T> &problem, Basis<T> &basis, Method method);

}  // namespace ritzpack
