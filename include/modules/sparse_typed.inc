! The part of the module ritzpack_sparse that takes arrays, for one scalar type: ENTRY_TYPE is that
! type, and SCALAR_CODE is its ritz_scalar.
    use ritzpack_sparse_c
    implicit none
    private
    public :: ritz_pencil_set_near_nullspace, ritz_matrix_rounding

    interface ritz_matrix_rounding
        module procedure rounding
    end interface

    interface ritz_pencil_set_near_nullspace
        module procedure set_near_nullspace
    end interface

#include "sparse_typed_generated.inc"

    ! Vectors of the wrong type are passed as NULL, so that the pencil keeps an error.
    subroutine set_near_nullspace(pencil, x, status)
        type(ritz_pencil), intent(in) :: pencil
        ENTRY_TYPE, intent(in) :: x(:, :)
        integer, intent(out), optional :: status
        ENTRY_TYPE, allocatable, target :: packed(:, :)
        type(c_ptr) :: address
        allocate (packed(size(x, 1), size(x, 2)), source=x)
        address = c_null_ptr
        if (c_pencil_scalar(pencil%handle) == SCALAR_CODE) address = c_loc(packed)
        call give(status, c_pencil_set_near_nullspace(pencil%handle, size(x, 2, c_int64_t), &
            address, size(x, 1, c_int64_t)))
    end subroutine

    real(c_double) function rounding(matrix, x)
        type(ritz_matrix), intent(in) :: matrix
        ENTRY_TYPE, intent(in) :: x(:)
        ENTRY_TYPE, allocatable, target :: packed(:)
        type(c_ptr) :: address
        allocate (packed(size(x) + 1))
        packed(:size(x)) = x
        address = c_loc(packed)
        if (c_matrix_scalar(matrix%handle) /= SCALAR_CODE) address = c_null_ptr
        if (c_matrix_rows(matrix%handle) > size(x)) address = c_null_ptr
        rounding = c_matrix_rounding(matrix%handle, address)
    end function

    ! y = f(x), for the C functions that share this signature. The shapes are (rows, columns), and
    ! the explicit shape makes the compiler pack a section that has strides.
    subroutine map(f, handle, wanted, x_shape, x, y_shape, y, status)
        procedure(c_matrix_multiply) :: f
        type(c_ptr), intent(in) :: handle
        integer(c_int), intent(in) :: wanted
        integer, intent(in) :: x_shape(2), y_shape(2)
        ENTRY_TYPE, intent(in), target :: x(x_shape(1), x_shape(2))
        ENTRY_TYPE, intent(inout), target :: y(y_shape(1), y_shape(2))
        integer, intent(out), optional :: status
        integer(c_int64_t), parameter :: nan_bits(2) = -1
        integer(c_int) :: answer
        answer = RITZ_BAD_ARGUMENT
        if (wanted == SCALAR_CODE .and. x_shape(2) == y_shape(2)) &
            answer = f(handle, int(x_shape(2), c_int64_t), c_loc(x), int(x_shape(1), c_int64_t), &
                c_loc(y), int(y_shape(1), c_int64_t))
        if (answer < 0) y = transfer(nan_bits, y(1, 1))  ! for the caller who leaves `status` out
        call give(status, answer)
    end subroutine

#undef ENTRY_TYPE
#undef SCALAR_CODE
