! The part of the module ritzpack that takes or gives arrays, for one scalar type: ENTRY_TYPE is
! that type, and SCALAR_CODE is its ritz_scalar.
    use ritzpack_c
    implicit none
    private
    public :: ritz_blocks, ritz_vector, ritz_vectors, ritz_left_vector, ritz_schur_form

    interface ritz_blocks
        module procedure blocks
    end interface
    interface ritz_vector
        module procedure right_vector
    end interface
    interface ritz_vectors
        module procedure right_vectors
    end interface
    interface ritz_left_vector
        module procedure left_vector
    end interface
    interface ritz_schur_form
        module procedure schur_form
    end interface

#include "solver_typed_generated.inc"

    ! The explicit shape makes the compiler pack a section that has strides.
    subroutine hand_over(c_function, routine, solver, rows, columns, x, status)
        procedure(c_start) :: c_function
        character(*), intent(in) :: routine
        type(ritz_solver), intent(in) :: solver
        integer(c_int64_t), intent(in) :: rows, columns
        ENTRY_TYPE, intent(in), target :: x(rows, columns)
        integer, intent(out), optional :: status
        if (types_agree(solver, int(c_scalar(solver%handle)), SCALAR_CODE, routine)) then
            call give(status, c_function(solver%handle, columns, c_loc(x), rows))
        else
            call give(status, c_status(solver%handle))
        end if
    end subroutine

    ! Points x and y at the request's blocks. They have no columns when the job has no blocks, or
    ! when they are of the wrong type, so that the host's loop does no harm before it ends.
    subroutine blocks(request, x, y)
        type(ritz_request), intent(in) :: request
        ENTRY_TYPE, pointer, intent(out) :: x(:, :), y(:, :)
        ENTRY_TYPE, pointer :: whole(:, :)
        type(c_request), pointer :: raw
        nullify (x, y)
        if (.not. c_associated(request%handle)) return
        call c_f_pointer(request%handle, raw)
        call c_f_pointer(request%handle, x, [c_rows(request%solver%handle), 0_c_int64_t])
        y => x
        if (any(request%job == [RITZ_SUM, RITZ_CHOOSE_SHIFTS, RITZ_WEIGH])) return
        if (.not. c_associated(raw%x)) return
        if (.not. types_agree(request%solver, request%scalar, SCALAR_CODE, 'ritz_blocks')) return
        call c_f_pointer(raw%x, whole, [raw%ldx, raw%columns])
        x => whole(:raw%rows, :)
        if (.not. c_associated(raw%y)) return
        call c_f_pointer(raw%y, whole, [raw%ldy, raw%columns])
        y => whole(:raw%y_rows, :)
    end subroutine

    logical function is_result(solver, address)
        type(ritz_solver), intent(in) :: solver
        type(c_ptr), intent(in) :: address
        is_result = c_scalar(solver%handle) == SCALAR_CODE
        is_result = is_result .and. c_associated(address)
    end function

    subroutine point_at(solver, address, rows, x)
        type(ritz_solver), intent(in) :: solver
        type(c_ptr), intent(in) :: address
        integer(c_int64_t), intent(in) :: rows
        ENTRY_TYPE, pointer, intent(out) :: x(:)
        nullify (x)
        if (is_result(solver, address)) call c_f_pointer(address, x, [rows])
    end subroutine

    ! These leave the pointer disassociated where C gives NULL, or when it is of the wrong type.

    subroutine right_vector(solver, i, x)
        type(ritz_solver), intent(in) :: solver
        integer, intent(in) :: i
        ENTRY_TYPE, pointer, intent(out) :: x(:)
        call point_at(solver, c_vector(solver%handle, from_zero(i)), c_rows(solver%handle), x)
    end subroutine

    subroutine right_vectors(solver, x)
        type(ritz_solver), intent(in) :: solver
        ENTRY_TYPE, pointer, intent(out) :: x(:, :)
        ENTRY_TYPE, pointer :: whole(:, :)
        type(c_ptr) :: address
        nullify (x)
        address = c_vectors(solver%handle)
        if (.not. is_result(solver, address)) return
        call c_f_pointer(address, whole, [c_leading_dimension(solver%handle), c_pairs(solver%handle)])
        x => whole(:c_rows(solver%handle), :)
    end subroutine

    subroutine left_vector(solver, i, y)
        type(ritz_solver), intent(in) :: solver
        integer, intent(in) :: i
        ENTRY_TYPE, pointer, intent(out) :: y(:)
        call point_at(solver, c_left_vector(solver%handle, from_zero(i)), &
            c_left_rows(solver%handle), y)
    end subroutine

    subroutine schur_form(solver, t)
        type(ritz_solver), intent(in) :: solver
        ENTRY_TYPE, pointer, intent(out) :: t(:, :)
        type(c_ptr) :: address
        integer(c_int64_t) :: order
        nullify (t)
        address = c_schur_form(solver%handle)
        order = c_pairs(solver%handle)
        if (is_result(solver, address)) call c_f_pointer(address, t, [order, order])
    end subroutine

#undef ENTRY_TYPE
#undef SCALAR_CODE
