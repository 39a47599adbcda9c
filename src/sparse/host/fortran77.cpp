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

}  // namespace

extern "C" {

RITZ_API void rzmrtn_(Integer *matrix, const Integer *scalar, const Integer *n,
                      const Integer *elements, const Integer *largest, ElementRoutine routine,
                      const Integer *layout) {
    store(matrix, ritz_matrix_from_routine(*scalar, *n, *elements, *largest, call_element_routine,
                                           reinterpret_cast<void *>(routine), flags_for(layout)));
}

RITZ_API void rzpans_(const Integer *pencil, const Integer *solver) {
    if (const ritz_request *request = request_in(solver))
        ritz_pencil_answer(pencil_in(pencil), solver_in(solver), request);
}
}
