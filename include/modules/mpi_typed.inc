! The part of the module ritzpack_mpi that takes arrays, for one scalar type: ENTRY_TYPE is that
! type, and SCALAR_CODE is its ritz_scalar.
    use ritzpack_mpi_c
    implicit none
    private

#include "mpi_typed_generated.inc"

#undef ENTRY_TYPE
#undef SCALAR_CODE
