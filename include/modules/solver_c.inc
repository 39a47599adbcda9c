! ritzpack.h as C has it, and what the other modules share. Programs use the module ritzpack.
module ritzpack_c
    use, intrinsic :: iso_c_binding
    use ritzpack_constants
    implicit none

    type :: ritz_solver
        type(c_ptr) :: handle = c_null_ptr  ! the ritz_solver * of C
    end type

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
    end type

    type :: ritz_option
        character(:), allocatable :: name, type, initial, range, help
    end type

    type, bind(c) :: c_request
        integer(c_int32_t) :: job, scalar
        integer(c_int64_t) :: rows, columns
        type(c_ptr) :: x
        integer(c_int64_t) :: ldx
        type(c_ptr) :: y
        integer(c_int64_t) :: ldy
        real(c_double) :: shift(2)
        integer(c_int64_t) :: adjoint, step, converged, estimates
        type(c_ptr) :: values, residuals
        integer(c_int64_t) :: level, y_rows
    end type

    type, bind(c) :: c_option
        type(c_ptr) :: name, type, initial, range, help
    end type

    interface
        type(c_ptr) function c_create(scalar, structure, n, nev) bind(c, name='ritz_create')
            import
            integer(c_int), value :: scalar, structure
            integer(c_int64_t), value :: n, nev
        end function
        subroutine c_destroy(solver) bind(c, name='ritz_destroy')
            import
            type(c_ptr), value :: solver
        end subroutine
        integer(c_int) function c_scalar(solver) bind(c, name='ritz_scalar')
            import
            type(c_ptr), value :: solver
        end function
        integer(c_int64_t) function c_rows(solver) bind(c, name='ritz_rows')
            import
            type(c_ptr), value :: solver
        end function
        integer(c_int) function c_offer(solver, jobs) bind(c, name='ritz_offer')
            import
            type(c_ptr), value :: solver
            integer(c_int), value :: jobs
        end function
        integer(c_int) function c_set_text(solver, name, value) bind(c, name='ritz_set_text')
            import
            type(c_ptr), value :: solver
            character(kind=c_char), intent(in) :: name(*), value(*)
        end function
        integer(c_int) function c_set_integer(solver, name, value) bind(c, name='ritz_set_integer')
            import
            type(c_ptr), value :: solver
            character(kind=c_char), intent(in) :: name(*)
            integer(c_int64_t), value :: value
        end function
        integer(c_int) function c_set_real(solver, name, value) bind(c, name='ritz_set_real')
            import
            type(c_ptr), value :: solver
            character(kind=c_char), intent(in) :: name(*)
            real(c_double), value :: value
        end function
        integer(c_int) function c_set_complex(solver, name, real, imag) &
                bind(c, name='ritz_set_complex')
            import
            type(c_ptr), value :: solver
            character(kind=c_char), intent(in) :: name(*)
            real(c_double), value :: real, imag
        end function
        integer(c_int) function c_set_interval(solver, low, high) bind(c, name='ritz_set_interval')
            import
            type(c_ptr), value :: solver
            real(c_double), value :: low, high
        end function
        type(c_ptr) function c_get_text(solver, name) bind(c, name='ritz_get_text')
            import
            type(c_ptr), value :: solver
            character(kind=c_char), intent(in) :: name(*)
        end function
        integer(c_int) function c_start(solver, columns, x, ldx) bind(c, name='ritz_start')
            import
            type(c_ptr), value :: solver, x
            integer(c_int64_t), value :: columns, ldx
        end function
        integer(c_int) function c_constrain(solver, columns, x, ldx) bind(c, name='ritz_constrain')
            import
            type(c_ptr), value :: solver, x
            integer(c_int64_t), value :: columns, ldx
        end function
        integer(c_int) function c_add_level(solver, rows) bind(c, name='ritz_add_level')
            import
            type(c_ptr), value :: solver
            integer(c_int64_t), value :: rows
        end function
        type(c_ptr) function c_next(solver) bind(c, name='ritz_next')
            import
            type(c_ptr), value :: solver
        end function
        integer(c_int) function c_report_inertia(solver, negative) &
                bind(c, name='ritz_report_inertia')
            import
            type(c_ptr), value :: solver
            integer(c_int64_t), value :: negative
        end function
        integer(c_int) function c_report_singular(solver) bind(c, name='ritz_report_singular')
            import
            type(c_ptr), value :: solver
        end function
        integer(c_int) function c_report_failure(solver, status, reason) &
                bind(c, name='ritz_report_failure')
            import
            type(c_ptr), value :: solver
            integer(c_int), value :: status
            character(kind=c_char), intent(in) :: reason(*)
        end function
        integer(c_int) function c_stop(solver) bind(c, name='ritz_stop')
            import
            type(c_ptr), value :: solver
        end function
        integer(c_int) function c_status(solver) bind(c, name='ritz_status')
            import
            type(c_ptr), value :: solver
        end function
        type(c_ptr) function c_message(solver) bind(c, name='ritz_message')
            import
            type(c_ptr), value :: solver
        end function
        type(c_ptr) function c_method(solver) bind(c, name='ritz_method')
            import
            type(c_ptr), value :: solver
        end function
        type(c_ptr) function c_reason(solver) bind(c, name='ritz_reason')
            import
            type(c_ptr), value :: solver
        end function
        real(c_double) function c_count(solver) bind(c, name='ritz_count')
            import
            type(c_ptr), value :: solver
        end function
        real(c_double) function c_count_error(solver) bind(c, name='ritz_count_error')
            import
            type(c_ptr), value :: solver
        end function
        real(c_double) function c_filter(solver, value) bind(c, name='ritz_filter')
            import
            type(c_ptr), value :: solver
            real(c_double), value :: value
        end function
        integer(c_int) function c_completeness(solver) bind(c, name='ritz_completeness')
            import
            type(c_ptr), value :: solver
        end function
        integer(c_int64_t) function c_work(solver, job) bind(c, name='ritz_work')
            import
            type(c_ptr), value :: solver
            integer(c_int), value :: job
        end function
        integer(c_int64_t) function c_pairs(solver) bind(c, name='ritz_pairs')
            import
            type(c_ptr), value :: solver
        end function
        real(c_double) function c_value(solver, i) bind(c, name='ritz_value')
            import
            type(c_ptr), value :: solver
            integer(c_int64_t), value :: i
        end function
        real(c_double) function c_value_imag(solver, i) bind(c, name='ritz_value_imag')
            import
            type(c_ptr), value :: solver
            integer(c_int64_t), value :: i
        end function
        real(c_double) function c_residual(solver, i) bind(c, name='ritz_residual')
            import
            type(c_ptr), value :: solver
            integer(c_int64_t), value :: i
        end function
        integer(c_int) function c_remarks(solver, i) bind(c, name='ritz_remarks')
            import
            type(c_ptr), value :: solver
            integer(c_int64_t), value :: i
        end function
        type(c_ptr) function c_vector(solver, i) bind(c, name='ritz_vector')
            import
            type(c_ptr), value :: solver
            integer(c_int64_t), value :: i
        end function
        type(c_ptr) function c_schur_form(solver) bind(c, name='ritz_schur_form')
            import
            type(c_ptr), value :: solver
        end function
        type(c_ptr) function c_left_vector(solver, i) bind(c, name='ritz_left_vector')
            import
            type(c_ptr), value :: solver
            integer(c_int64_t), value :: i
        end function
        real(c_double) function c_condition(solver, i) bind(c, name='ritz_condition')
            import
            type(c_ptr), value :: solver
            integer(c_int64_t), value :: i
        end function
        type(c_ptr) function c_option_at(i) bind(c, name='ritz_option_at')
            import
            integer(c_int64_t), value :: i
        end function
        type(c_ptr) function c_version() bind(c, name='ritz_version')
            import
        end function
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
