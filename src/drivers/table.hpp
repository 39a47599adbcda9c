// The one table of methods: their names, what they take and need, and their drivers.
#pragma once

#include "drivers/drivers.hpp"
#include "drivers/needs.hpp"

namespace ritzpack {

const char *name_of(Method method);  // as option "method" spells it

// Such a method takes even a Hermitian problem as a general one.
bool ignores_symmetry(Method method);

// Refuses a method that cannot honour the options, or lacks a job.
void check_method(const Case &given, Method method);

template <Scalar T>
Driver<T> *driver_of(Method method);

}  // namespace ritzpack
