! ritzpack.h for Fortran 2003. Every function and constant has its C name, and that header is the
! reference. What differs:
!
!   - Pairs and options count from 1, strings are Fortran's, and arrays bring their own shape.
!   - A function that returns a status is a subroutine, with `status` as an optional last argument.
!   - ritz_next(solver, request) is true while there is a request, and ritz_blocks gives x and y:
!
!         do while (ritz_next(solver, request))
!             call ritz_blocks(request, x, y)
!             y = matmul(a, x)
!         end do
!
! The preprocessor stands in for templates: it makes the array routines for each scalar type.

module ritzpack_constants
    implicit none
#include "ritzpack.inc"
end module

#include "modules/solver_c.inc"

module ritzpack_real32
#define ENTRY_TYPE real(c_float)
#define SCALAR_CODE RITZ_REAL32
#include "modules/solver_typed.inc"
end module

module ritzpack_real64
#define ENTRY_TYPE real(c_double)
#define SCALAR_CODE RITZ_REAL64
#include "modules/solver_typed.inc"
end module

module ritzpack_complex64
#define ENTRY_TYPE complex(c_float)
#define SCALAR_CODE RITZ_COMPLEX64
#include "modules/solver_typed.inc"
end module

module ritzpack_complex128
#define ENTRY_TYPE complex(c_double)
#define SCALAR_CODE RITZ_COMPLEX128
#include "modules/solver_typed.inc"
end module

module ritzpack_untyped
    use ritzpack_c
    implicit none
    private
    public :: ritz_solver, ritz_request, ritz_option
    public :: ritz_create, ritz_destroy, ritz_scalar, ritz_rows, ritz_offer, ritz_add_level
    public :: ritz_set_text, ritz_set_integer, ritz_set_real, ritz_set_complex, ritz_get_text
    public :: ritz_next, ritz_report_inertia, ritz_report_singular, ritz_report_failure, ritz_stop
    public :: ritz_status, ritz_message, ritz_method, ritz_completeness, ritz_work, ritz_pairs
    public :: ritz_value, ritz_value_imag, ritz_residual, ritz_remarks, ritz_condition
    public :: ritz_set_interval, ritz_reason, ritz_count, ritz_count_error, ritz_filter
    public :: ritz_option_at, ritz_version

    interface ritz_create
        module procedure create_32, create_64
    end interface
    interface ritz_add_level
        module procedure add_level_32, add_level_64
    end interface
    interface ritz_set_integer
        module procedure set_integer_32, set_integer_64
    end interface
    interface ritz_set_real
        module procedure set_real_32, set_real_64
    end interface
    interface ritz_report_inertia
        module procedure report_inertia_32, report_inertia_64
    end interface

contains

    ! ---- Setting up ----

    type(ritz_solver) function create_32(scalar, structure, n, nev) result(solver)
        integer, intent(in) :: scalar, structure, nev
        integer(c_int32_t), intent(in) :: n
        solver = create_64(scalar, structure, int(n, c_int64_t), nev)
    end function

    type(ritz_solver) function create_64(scalar, structure, n, nev) result(solver)
        integer, intent(in) :: scalar, structure, nev
        integer(c_int64_t), intent(in) :: n
        solver%handle = c_create(int(scalar, c_int), int(structure, c_int), n, int(nev, c_int64_t))
    end function

    subroutine ritz_destroy(solver)
        type(ritz_solver), intent(inout) :: solver
        call c_destroy(solver%handle)
        solver%handle = c_null_ptr
    end subroutine

    integer function ritz_scalar(solver)
        type(ritz_solver), intent(in) :: solver
        ritz_scalar = c_scalar(solver%handle)
    end function

    integer(c_int64_t) function ritz_rows(solver)
        type(ritz_solver), intent(in) :: solver
        ritz_rows = c_rows(solver%handle)
    end function

    subroutine ritz_offer(solver, jobs, status)
        type(ritz_solver), intent(in) :: solver
        integer, intent(in) :: jobs
        integer, intent(out), optional :: status
        call give(status, c_offer(solver%handle, int(jobs, c_int)))
    end subroutine

    subroutine add_level_32(solver, rows, status)
        type(ritz_solver), intent(in) :: solver
        integer(c_int32_t), intent(in) :: rows
        integer, intent(out), optional :: status
        call give(status, c_add_level(solver%handle, int(rows, c_int64_t)))
    end subroutine

    subroutine add_level_64(solver, rows, status)
        type(ritz_solver), intent(in) :: solver
        integer(c_int64_t), intent(in) :: rows
        integer, intent(out), optional :: status
        call give(status, c_add_level(solver%handle, rows))
    end subroutine

    subroutine ritz_set_text(solver, name, value, status)
        type(ritz_solver), intent(in) :: solver
        character(*), intent(in) :: name, value
        integer, intent(out), optional :: status
        call give(status, &
            c_set_text(solver%handle, trim(name)//c_null_char, trim(value)//c_null_char))
    end subroutine

    subroutine set_integer_32(solver, name, value, status)
        type(ritz_solver), intent(in) :: solver
        character(*), intent(in) :: name
        integer(c_int32_t), intent(in) :: value
        integer, intent(out), optional :: status
        call give(status, &
            c_set_integer(solver%handle, trim(name)//c_null_char, int(value, c_int64_t)))
    end subroutine

    subroutine set_integer_64(solver, name, value, status)
        type(ritz_solver), intent(in) :: solver
        character(*), intent(in) :: name
        integer(c_int64_t), intent(in) :: value
        integer, intent(out), optional :: status
        call give(status, c_set_integer(solver%handle, trim(name)//c_null_char, value))
    end subroutine

    subroutine set_real_32(solver, name, value, status)
        type(ritz_solver), intent(in) :: solver
        character(*), intent(in) :: name
        real(c_float), intent(in) :: value
        integer, intent(out), optional :: status
        call give(status, c_set_real(solver%handle, trim(name)//c_null_char, real(value, c_double)))
    end subroutine

    subroutine set_real_64(solver, name, value, status)
        type(ritz_solver), intent(in) :: solver
        character(*), intent(in) :: name
        real(c_double), intent(in) :: value
        integer, intent(out), optional :: status
        call give(status, c_set_real(solver%handle, trim(name)//c_null_char, value))
    end subroutine

    subroutine ritz_set_complex(solver, name, value, status)
        type(ritz_solver), intent(in) :: solver
        character(*), intent(in) :: name
        complex(c_double), intent(in) :: value
        integer, intent(out), optional :: status
        call give(status, &
            c_set_complex(solver%handle, trim(name)//c_null_char, real(value), aimag(value)))
    end subroutine

    subroutine ritz_set_interval(solver, low, high, status)
        type(ritz_solver), intent(in) :: solver
        real(c_double), intent(in) :: low, high
        integer, intent(out), optional :: status
        call give(status, c_set_interval(solver%handle, low, high))
    end subroutine

    ! Empty for an unknown name.
    function ritz_get_text(solver, name) result(text)
        type(ritz_solver), intent(in) :: solver
        character(*), intent(in) :: name
        character(:), allocatable :: text
        call copy_text(c_get_text(solver%handle, trim(name)//c_null_char), text)
    end function

    ! ---- The loop ----

    logical function ritz_next(solver, request)
        type(ritz_solver), intent(in) :: solver
        type(ritz_request), intent(out) :: request
        type(c_request), pointer :: raw
        request%solver = solver
        request%handle = c_next(solver%handle)
        ritz_next = c_associated(request%handle)
        if (.not. ritz_next) return
        call c_f_pointer(request%handle, raw)
        request%job = raw%job
        request%scalar = raw%scalar
        request%step = int(raw%step)
        request%converged = int(raw%converged)
        request%level = int(raw%level)
        request%shift = cmplx(raw%shift(1), raw%shift(2), c_double)
        request%adjoint = raw%adjoint /= 0
        call point_at_lists(raw, request)
    end function

    subroutine point_at_lists(raw, request)
        type(c_request), intent(in) :: raw
        type(ritz_request), intent(inout) :: request
        ! An empty array needs an address too, and any will do.
        call c_f_pointer(request%handle, request%values, [0])
        call c_f_pointer(request%handle, request%residuals, [0])
        request%sums => request%residuals
        request%times => request%residuals
        request%weights => request%residuals
        request%shifts => request%values
        if (c_associated(raw%values)) call c_f_pointer(raw%values, request%values, [raw%estimates])
        if (c_associated(raw%residuals)) &
            call c_f_pointer(raw%residuals, request%residuals, [raw%estimates])
        if (raw%job == RITZ_SUM) call c_f_pointer(raw%y, request%sums, [raw%rows])
        if (raw%job == RITZ_CHOOSE_SHIFTS) call c_f_pointer(raw%y, request%shifts, [raw%rows])
        if (raw%job /= RITZ_WEIGH) return
        call c_f_pointer(raw%x, request%times, [raw%rows])
        call c_f_pointer(raw%y, request%weights, [raw%rows])
    end subroutine

    subroutine report_inertia_32(solver, negative, status)
        type(ritz_solver), intent(in) :: solver
        integer(c_int32_t), intent(in) :: negative
        integer, intent(out), optional :: status
        call give(status, c_report_inertia(solver%handle, int(negative, c_int64_t)))
    end subroutine

    subroutine report_inertia_64(solver, negative, status)
        type(ritz_solver), intent(in) :: solver
        integer(c_int64_t), intent(in) :: negative
        integer, intent(out), optional :: status
        call give(status, c_report_inertia(solver%handle, negative))
    end subroutine

    subroutine ritz_report_singular(solver, status)
        type(ritz_solver), intent(in) :: solver
        integer, intent(out), optional :: status
        call give(status, c_report_singular(solver%handle))
    end subroutine

    subroutine ritz_report_failure(solver, failure, reason, status)
        type(ritz_solver), intent(in) :: solver
        integer, intent(in) :: failure
        character(*), intent(in) :: reason
        integer, intent(out), optional :: status
        call give(status, &
            c_report_failure(solver%handle, int(failure, c_int), trim(reason)//c_null_char))
    end subroutine

    subroutine ritz_stop(solver, status)
        type(ritz_solver), intent(in) :: solver
        integer, intent(out), optional :: status
        call give(status, c_stop(solver%handle))
    end subroutine

    ! ---- Results ----

    integer function ritz_status(solver)
        type(ritz_solver), intent(in) :: solver
        ritz_status = c_status(solver%handle)
    end function

    function ritz_message(solver) result(text)
        type(ritz_solver), intent(in) :: solver
        character(:), allocatable :: text
        call copy_text(c_message(solver%handle), text)
    end function

    function ritz_method(solver) result(text)
        type(ritz_solver), intent(in) :: solver
        character(:), allocatable :: text
        call copy_text(c_method(solver%handle), text)
    end function

    function ritz_reason(solver) result(text)
        type(ritz_solver), intent(in) :: solver
        character(:), allocatable :: text
        call copy_text(c_reason(solver%handle), text)
    end function

    real(c_double) function ritz_count(solver)
        type(ritz_solver), intent(in) :: solver
        ritz_count = c_count(solver%handle)
    end function

    real(c_double) function ritz_count_error(solver)
        type(ritz_solver), intent(in) :: solver
        ritz_count_error = c_count_error(solver%handle)
    end function

    real(c_double) function ritz_filter(solver, value)
        type(ritz_solver), intent(in) :: solver
        real(c_double), intent(in) :: value
        ritz_filter = c_filter(solver%handle, value)
    end function

    integer function ritz_completeness(solver)
        type(ritz_solver), intent(in) :: solver
        ritz_completeness = c_completeness(solver%handle)
    end function

    integer(c_int64_t) function ritz_work(solver, job)
        type(ritz_solver), intent(in) :: solver
        integer, intent(in) :: job
        ritz_work = c_work(solver%handle, int(job, c_int))
    end function

    integer function ritz_pairs(solver)
        type(ritz_solver), intent(in) :: solver
        ritz_pairs = int(c_pairs(solver%handle))
    end function

    real(c_double) function ritz_value(solver, i)
        type(ritz_solver), intent(in) :: solver
        integer, intent(in) :: i
        ritz_value = c_value(solver%handle, from_zero(i))
    end function

    real(c_double) function ritz_value_imag(solver, i)
        type(ritz_solver), intent(in) :: solver
        integer, intent(in) :: i
        ritz_value_imag = c_value_imag(solver%handle, from_zero(i))
    end function

    real(c_double) function ritz_residual(solver, i)
        type(ritz_solver), intent(in) :: solver
        integer, intent(in) :: i
        ritz_residual = c_residual(solver%handle, from_zero(i))
    end function

    integer function ritz_remarks(solver, i)
        type(ritz_solver), intent(in) :: solver
        integer, intent(in) :: i
        ritz_remarks = c_remarks(solver%handle, from_zero(i))
    end function

    real(c_double) function ritz_condition(solver, i)
        type(ritz_solver), intent(in) :: solver
        integer, intent(in) :: i
        ritz_condition = c_condition(solver%handle, from_zero(i))
    end function

    ! ---- The library ----

    ! Past the end of the table, the name is empty.
    type(ritz_option) function ritz_option_at(i) result(option)
        integer, intent(in) :: i
        call copy_option(c_option_at(from_zero(i)), option)
    end function

    function ritz_version() result(text)
        character(:), allocatable :: text
        call copy_text(c_version(), text)
    end function

end module

module ritzpack
    use ritzpack_constants
    use ritzpack_untyped
    use ritzpack_real32
    use ritzpack_real64
    use ritzpack_complex64
    use ritzpack_complex128
    implicit none
end module
