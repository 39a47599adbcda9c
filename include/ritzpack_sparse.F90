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
    public :: ritz_matrix_read, ritz_matrix_from_routine, ritz_matrix_destroy, ritz_matrix_status
    public :: ritz_matrix_message, ritz_matrix_scalar, ritz_matrix_structure, ritz_matrix_rows
    public :: ritz_matrix_entries, ritz_sparse_solve
    public :: ritz_pencil_create, ritz_pencil_destroy, ritz_pencil_status, ritz_pencil_message
    public :: ritz_pencil_scalar, ritz_pencil_set_text, ritz_pencil_option_at, ritz_pencil_solver
    public :: ritz_pencil_answer, ritz_pencil_factor, ritz_pencil_rows

contains

    ! ---- Matrices ----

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

    subroutine ritz_matrix_destroy(matrix)
        type(ritz_matrix), intent(inout) :: matrix
        call c_matrix_destroy(matrix%handle)
        matrix%handle = c_null_ptr
    end subroutine

    integer function ritz_matrix_status(matrix)
        type(ritz_matrix), intent(in) :: matrix
        ritz_matrix_status = c_matrix_status(matrix%handle)
    end function

    function ritz_matrix_message(matrix) result(text)
        type(ritz_matrix), intent(in) :: matrix
        character(:), allocatable :: text
        call copy_text(c_matrix_message(matrix%handle), text)
    end function

    integer function ritz_matrix_scalar(matrix)
        type(ritz_matrix), intent(in) :: matrix
        ritz_matrix_scalar = c_matrix_scalar(matrix%handle)
    end function

    integer function ritz_matrix_structure(matrix)
        type(ritz_matrix), intent(in) :: matrix
        ritz_matrix_structure = c_matrix_structure(matrix%handle)
    end function

    integer(c_int64_t) function ritz_matrix_rows(matrix)
        type(ritz_matrix), intent(in) :: matrix
        ritz_matrix_rows = c_matrix_rows(matrix%handle)
    end function

    integer(c_int64_t) function ritz_matrix_entries(matrix)
        type(ritz_matrix), intent(in) :: matrix
        ritz_matrix_entries = c_matrix_entries(matrix%handle)
    end function

    ! ---- One call ----

    type(c_ptr) function or_identity(b)
        type(ritz_matrix), intent(in), optional :: b
        or_identity = c_null_ptr
        if (present(b)) or_identity = b%handle
    end function

    type(ritz_solver) function ritz_sparse_solve(a, b, nev, options) result(solver)
        type(ritz_matrix), intent(in) :: a
        type(ritz_matrix), intent(in), optional :: b
        integer, intent(in) :: nev
        character(*), intent(in), optional :: options
        character(:), allocatable :: words
        words = c_null_char
        if (present(options)) words = trim(options)//c_null_char
        solver%handle = c_sparse_solve(a%handle, or_identity(b), int(nev, c_int64_t), words)
    end function

    ! ---- The same in steps ----

    type(ritz_pencil) function ritz_pencil_create(a, b) result(pencil)
        type(ritz_matrix), intent(in) :: a
        type(ritz_matrix), intent(in), optional :: b
        pencil%handle = c_pencil_create(a%handle, or_identity(b))
    end function

    subroutine ritz_pencil_destroy(pencil)
        type(ritz_pencil), intent(inout) :: pencil
        call c_pencil_destroy(pencil%handle)
        pencil%handle = c_null_ptr
    end subroutine

    integer function ritz_pencil_status(pencil)
        type(ritz_pencil), intent(in) :: pencil
        ritz_pencil_status = c_pencil_status(pencil%handle)
    end function

    function ritz_pencil_message(pencil) result(text)
        type(ritz_pencil), intent(in) :: pencil
        character(:), allocatable :: text
        call copy_text(c_pencil_message(pencil%handle), text)
    end function

    integer function ritz_pencil_scalar(pencil)
        type(ritz_pencil), intent(in) :: pencil
        ritz_pencil_scalar = c_pencil_scalar(pencil%handle)
    end function

    integer(c_int64_t) function ritz_pencil_rows(pencil)
        type(ritz_pencil), intent(in) :: pencil
        ritz_pencil_rows = c_pencil_rows(pencil%handle)
    end function

    subroutine ritz_pencil_set_text(pencil, name, value, status)
        type(ritz_pencil), intent(in) :: pencil
        character(*), intent(in) :: name, value
        integer, intent(out), optional :: status
        call give(status, &
            c_pencil_set_text(pencil%handle, trim(name)//c_null_char, trim(value)//c_null_char))
    end subroutine

    type(ritz_option) function ritz_pencil_option_at(i) result(option)
        integer, intent(in) :: i
        call copy_option(c_pencil_option_at(from_zero(i)), option)
    end function

    type(ritz_solver) function ritz_pencil_solver(pencil, nev) result(solver)
        type(ritz_pencil), intent(in) :: pencil
        integer, intent(in) :: nev
        solver%handle = c_pencil_solver(pencil%handle, int(nev, c_int64_t))
    end function

    subroutine ritz_pencil_answer(pencil, solver, request, status)
        type(ritz_pencil), intent(in) :: pencil
        type(ritz_solver), intent(in) :: solver
        type(ritz_request), intent(in) :: request
        integer, intent(out), optional :: status
        call give(status, c_pencil_answer(pencil%handle, solver%handle, request%handle))
    end subroutine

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
