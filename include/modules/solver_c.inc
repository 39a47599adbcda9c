! ritzpack.h as C has it, and what the other modules share. Programs use the module ritzpack.
module ritzpack_c
    use, intrinsic :: iso_c_binding
    use ritzpack_constants
    implicit none

#include "solver_c_generated.inc"

    ! ritz_blocks gives x and y. An array that the job does not use is empty.
    type :: ritz_request
        integer :: job = 0, scalar = 0, step = 0, converged = 0, level = 0
        complex(c_double) :: shift = (0, 0)
        logical :: adjoint = .false.
        complex(c_double), pointer :: values(:) => null()
        real(c_double), pointer :: residuals(:) => null()
        real(c_double), pointer :: sums(:) => null()       ! RITZ_SUM: to be replaced
        complex(c_double), pointer :: shifts(:) => null()  ! RITZ_CHOOSE_SHIFTS: to be written
        real(c_double), pointer :: times(:) => null()      ! RITZ_WEIGH
        real(c_double), pointer :: weights(:) => null()    ! RITZ_WEIGH: to be written
        type(c_ptr) :: handle = c_null_ptr                 ! the ritz_request * of C
        type(ritz_solver) :: solver
        integer :: coefficient = 0                         ! RITZ_APPLY_COEFFICIENT: the power
    end type

    type :: ritz_option
        character(:), allocatable :: name, type, initial, range, help
    end type

    interface
        integer(c_size_t) function c_length(text) bind(c, name='strlen')
            import
            type(c_ptr), value :: text
        end function
    end interface

contains

    ! For the functions that return the handle's status, which the handle also keeps.
    subroutine give(status, answer)
        integer, intent(out), optional :: status
        integer(c_int), intent(in) :: answer
        if (present(status)) status = answer
    end subroutine

    integer(c_int64_t) function from_zero(i)
        integer, intent(in) :: i
        from_zero = int(i, c_int64_t) - 1
    end function

    ! NULL gives the empty string.
    subroutine copy_text(address, text)
        type(c_ptr), intent(in) :: address
        character(:), allocatable, intent(out) :: text
        character(kind=c_char), pointer :: letters(:)
        integer :: i
        text = ''
        if (.not. c_associated(address)) return
        call c_f_pointer(address, letters, [c_length(address)])
        text = repeat(' ', size(letters, kind=c_size_t))
        do i = 1, size(letters)
            text(i:i) = letters(i)
        end do
    end subroutine

    ! NULL gives a row of empty strings.
    subroutine copy_option(address, option)
        type(c_ptr), intent(in) :: address
        type(ritz_option), intent(out) :: option
        type(c_option), pointer :: stored
        type(c_option) :: row
        row = c_option(c_null_ptr, c_null_ptr, c_null_ptr, c_null_ptr, c_null_ptr)
        if (c_associated(address)) then
            call c_f_pointer(address, stored)
            row = stored
        end if
        call copy_text(row%name, option%name)
        call copy_text(row%type, option%type)
        call copy_text(row%initial, option%initial)
        call copy_text(row%range, option%range)
        call copy_text(row%help, option%help)
    end subroutine

    ! Ends the solve if the caller's arrays are not of the type that the solver works in.
    logical function types_agree(solver, wanted, given, routine)
        type(ritz_solver), intent(in) :: solver
        integer, intent(in) :: wanted, given
        character(*), intent(in) :: routine
        character(*), parameter :: names(RITZ_REAL32:RITZ_COMPLEX128) = [character(17) :: &
            'real(c_float)', 'real(c_double)', 'complex(c_float)', 'complex(c_double)']
        types_agree = wanted == given
        if (types_agree .or. wanted < lbound(names, 1) .or. wanted > ubound(names, 1)) return
        call give(answer=c_report_failure(solver%handle, int(RITZ_BAD_ARGUMENT, c_int), &
            routine//' was given '//trim(names(given))//' arrays; declare them '// &
            trim(names(wanted))//c_null_char))
    end function

end module
