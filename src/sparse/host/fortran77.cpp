// The sparse host's Fortran 77 entry points that do more than pass their arguments on; the others
// are generated. docs/fortran.md lists the calls.
#include "sparse/host/fortran77.hpp"

using namespace ritzpack::fortran77;

namespace {

using ElementRoutine = void (*)(Integer *element, Integer *size, void *unknowns, void *values,
                                Integer *failure);

// The context is the caller's routine itself, so a streamed matrix has nothing to keep alive.
int call_element_routine(void *context, int64_t element, int64_t *size, void *unknowns,
                         void *values) {
    Integer number = narrow(element), order = 0, failure = 0;
    reinterpret_cast<ElementRoutine>(context)(&number, &order, unknowns, values, &failure);
    *size = order;
    return failure;
}

// From the columns of INTEGER MATS(RITZ_HANDLE, 0:DEGREE). Null when memory is out.
std::unique_ptr<ritz_matrix *[]> matrices_in(const Integer *words, Integer degree) {
    const auto count = std::size_t(std::max(degree, 0)) + 1;
    std::unique_ptr<ritz_matrix *[]> matrices(new (std::nothrow) ritz_matrix *[count]);
    for (std::size_t k = 0; matrices && k < count; ++k)
        matrices[k] = matrix_in(words + k * kHandleLength);
    return matrices;
}

}  // namespace

extern "C" {

RITZ_API void rzmrtn_(Integer *matrix, const Integer *scalar, const Integer *n,
                      const Integer *elements, const Integer *largest, ElementRoutine routine,
                      const Integer *layout) {
    store(matrix, ritz_matrix_from_routine(*scalar, *n, *elements, *largest, call_element_routine,
                                           reinterpret_cast<void *>(routine), flags_for(layout)));
}

RITZ_API void rzpoly_(Integer *solver, const Integer *degree, const Integer *coefficients,
                      const Integer *nev, const char *options, Length options_length) {
    const auto matrices = matrices_in(coefficients, *degree);
    const auto text = c_string(options, options_length);
    store(solver, matrices && text
                      ? ritz_sparse_solve_polynomial(*degree, matrices.get(), *nev, text.get())
                      : nullptr);
}

RITZ_API void rzppol_(Integer *pencil, const Integer *degree, const Integer *coefficients) {
    const auto matrices = matrices_in(coefficients, *degree);
    store(pencil, matrices ? ritz_pencil_create_polynomial(*degree, matrices.get()) : nullptr);
}

RITZ_API void rzpans_(const Integer *pencil, const Integer *solver) {
    if (const ritz_request *request = request_in(solver))
        ritz_pencil_answer(pencil_in(pencil), solver_in(solver), request);
}
}
