! ritzpack_sparse.h for Fortran 2003, by the rules of the module ritzpack, which it brings along.
!
!     k = ritz_matrix_from_csr(n, row_starts, columns, stiffness)
!     m = ritz_matrix_from_csr(n, row_starts, columns, mass)
!     solver = ritz_sparse_solve(k, m, 20, 'which=smallest tol=1e-8')
!
! Indices start at 1, and the arrays' types give the scalar and the width of the indices.
! `b`, `options` and `layout` are optional.

#include "modules/sparse_c.inc"

module ritzpack_sparse_real32
#define ENTRY_TYPE real(c_float)
#define SCALAR_CODE RITZ_REAL32
#include "modules/sparse_typed.inc"
end module

module ritzpack_sparse_real64
#define ENTRY_TYPE real(c_double)
#define SCALAR_CODE RITZ_REAL64
#include "modules/sparse_typed.inc"
end module

module ritzpack_sparse_complex64
#define ENTRY_TYPE complex(c_float)
#define SCALAR_CODE RITZ_COMPLEX64
#include "modules/sparse_typed.inc"
end module

module ritzpack_sparse_complex128
#define ENTRY_TYPE complex(c_double)
#define SCALAR_CODE RITZ_COMPLEX128
#include "modules/sparse_typed.inc"
end module

module ritzpack_sparse_untyped
    use ritzpack_sparse_c
    implicit none
    private
    public :: ritz_matrix, ritz_pencil
    public :: ritz_matrix_read, ritz_matrix_from_routine, ritz_pencil_factor
    public :: ritz_sparse_solve_polynomial, ritz_pencil_create_polynomial

#include "modules/sparse_untyped_generated.inc"

    ! `layout` speaks of the file, so nothing is added to it; without it, it is RITZ_FROM_ONE.
    type(ritz_matrix) function ritz_matrix_read(path, layout) result(matrix)
        character(*), intent(in) :: path
        integer, intent(in), optional :: layout
        integer(c_int) :: flags
        flags = RITZ_FROM_ONE
        if (present(layout)) flags = int(layout, c_int)
        matrix%handle = c_matrix_read(trim(path)//c_null_char, flags)
    end function

    ! The routine is an ordinary one, with values of the type that `scalar` names:
    !
    !     subroutine routine(element, order, unknowns, values, failure)
    !         integer, intent(in) :: element
    !         integer, intent(out) :: order, unknowns(*), failure
    !         real(c_double), intent(out) :: values(*)
    type(ritz_matrix) function ritz_matrix_from_routine(scalar, n, elements, largest, routine, &
            layout) result(matrix)
        integer, intent(in) :: scalar, n, elements, largest
        external :: routine
        integer, intent(in), optional :: layout
        ! Fortran 2003 cannot hand an ordinary routine to C, but it can to the Fortran 77 entry.
        external :: rzmrtn
        integer(c_int32_t) :: words(RITZ_HANDLE)
        call rzmrtn(words, int(scalar, c_int32_t), int(n, c_int32_t), int(elements, c_int32_t), &
            int(largest, c_int32_t), routine, flags_for(layout, c_int32_t))
        matrix%handle = transfer(words, matrix%handle)
    end function

    ! The array's size gives the degree: ritz_sparse_solve_polynomial([k, c, m], 20).
    type(ritz_solver) function ritz_sparse_solve_polynomial(coefficients, nev, options) &
            result(solver)
        type(ritz_matrix), intent(in) :: coefficients(:)
        integer, intent(in) :: nev
        character(*), intent(in), optional :: options
        type(c_ptr), target :: handles(size(coefficients) + 1)
        character(:), allocatable :: text
        handles = [coefficients%handle, c_null_ptr]
        text = c_null_char
        if (present(options)) text = trim(options)//c_null_char
        solver%handle = c_sparse_solve_polynomial(int(size(coefficients) - 1, c_int), &
            c_loc(handles), int(nev, c_int64_t), text)
    end function

    type(ritz_pencil) function ritz_pencil_create_polynomial(coefficients) result(pencil)
        type(ritz_matrix), intent(in) :: coefficients(:)
        type(c_ptr), target :: handles(size(coefficients) + 1)
        handles = [coefficients%handle, c_null_ptr]
        pencil%handle = c_pencil_create_polynomial(int(size(coefficients) - 1, c_int), &
            c_loc(handles))
    end function

    subroutine ritz_pencil_factor(pencil, shift_real, shift_imag, negative, status)
        type(ritz_pencil), intent(in) :: pencil
        real(c_double), intent(in) :: shift_real, shift_imag
        integer, intent(out), optional :: negative, status
        integer(c_int64_t) :: count
        count = -1
        call give(status, c_pencil_factor(pencil%handle, shift_real, shift_imag, count))
        if (present(negative)) negative = int(count)
    end subroutine

end module

module ritzpack_sparse
    use ritzpack
    use ritzpack_sparse_untyped
    use ritzpack_sparse_real32
    use ritzpack_sparse_real64
    use ritzpack_sparse_complex64
    use ritzpack_sparse_complex128
    implicit none
end module
