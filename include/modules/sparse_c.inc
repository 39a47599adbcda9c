! ritzpack_sparse.h as C has it. Programs use the module ritzpack_sparse.
module ritzpack_sparse_c
    use ritzpack_c
    implicit none

#include "sparse_c_generated.inc"

contains

    ! The caller's layout, with the flags that follow from Fortran and from the kind of the indices.
    integer(c_int) function flags_for(layout, index_kind) result(flags)
        integer, intent(in), optional :: layout
        integer, intent(in) :: index_kind
        integer :: given
        given = 0
        if (present(layout)) given = iand(layout, not(RITZ_INDEX64))
        if (index_kind == c_int64_t) given = ior(given, RITZ_INDEX64)
        flags = int(ior(given, RITZ_FROM_ONE), c_int)
    end function

end module
