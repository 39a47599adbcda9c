! The solver's Fortran 77 entry points, called without any interface.
program entries_solver
    implicit none
    include 'ritzpack.inc'
    integer, parameter :: n = 320, ld = n + 3, width = 2
    integer :: words(RITZ_HANDLE + 1), passed = 0, failed = 0
    integer :: solver(RITZ_HANDLE)
    equivalence (words(2), solver)  ! so that the handle is not aligned as an address is
    double precision :: x(ld, width), y(ld, width), real_part, imag_part, residual
    integer :: status, pairs, completeness, remarks, info, i
    character(200) :: text

    call narrow_arrays_answer_wide_requests()
    call factors_are_reported()
    call a_general_problem_gives_schur_form_and_left_vectors()
    call an_interval_is_counted()
    call weights_are_given_in_pieces()
    call constraints_come_one_at_a_time()
    call winding_up_leaves_estimates()
    call options_and_strings()
    call wrong_copies_end_the_solve()
    call finish()

contains

#include "checks.inc"

    ! The host of the upper bidiagonal A with 1, ..., n on its diagonal and `above` beside it.
    subroutine answer(job, columns, above)
        integer, intent(in) :: job, columns, above
        double precision :: shift, shift_imag
        integer :: adjoint, scalar, first, count, j, step, converged, estimates
        call rzoper(solver, shift, shift_imag, adjoint, scalar)
        if (job == RITZ_FACTOR) then
            if (any(abs([(i, i=1, n)] - shift) < 1d-12)) then
                call rzsing(solver)
            else
                call rziner(solver, min(max(ceiling(shift) - 1, 0), n))
            end if
        end if
        if (job == RITZ_CHOOSE_SHIFTS) then  ! the least wanted values, one at a time
            call rzprog(solver, step, converged, estimates)
            do j = 1, columns
                call rzestm(solver, estimates - columns + j, real_part, imag_part, residual)
                call rzputy(solver, j, 1, [real_part, imag_part], 1)
            end do
            return
        end if
        do first = 1, columns, width
            count = min(width, columns - first + 1)
            call rzgetx(solver, first, count, x, ld)
            do j = 1, count
                if (job == RITZ_SUM) y(1, j) = x(1, j)
                if (job == RITZ_WEIGH) y(1, j) = cos(10.1d0*x(1, j))*exp(-x(1, j)**2/18)
                if (job == RITZ_SOLVE) y(:n, j) = x(:n, j)/([(i, i=1, n)] - shift)
                if (job == RITZ_APPLY_A) &
                    y(:n, j) = [(i, i=1, n)]*x(:n, j) + above*eoshift(x(:n, j), 1 - 2*adjoint)
            end do
            call rzputy(solver, first, count, y, ld)
        end do
    end subroutine

    subroutine run(above)
        integer, intent(in) :: above
        integer :: job, columns, step, converged, estimates
        do
            call rznext(solver, job, columns)
            if (job == 0) exit
            call answer(job, columns, above)
            call rzprog(solver, step, converged, estimates)
            if (job == RITZ_PROGRESS .and. converged > 0 .and. estimates > 0) &
                call rzestm(solver, 1, real_part, imag_part, residual)
        end do
        call rzstat(solver, status, pairs, completeness)
        call rzmesg(solver, text)
        call check(status == RITZ_CONVERGED, text)
    end subroutine

    subroutine narrow_arrays_answer_wide_requests()
        integer :: work
        call rzopen(solver, RITZ_REAL64, RITZ_HERMITIAN, n, 7)
        call rzoffr(solver, RITZ_APPLY_A + RITZ_PROGRESS + RITZ_SUM)
        x = 0
        x(1, 1) = 1
        call rzcons(solver, 1, x, ld)
        x = 1
        call rzstrt(solver, 2, x, ld)
        real_part = 0
        call run(0)
        call check(abs(real_part - 2) < 1d-6, 'an estimate')
        call check(pairs == 7 .and. completeness == RITZ_CHECKED, 'the pairs are checked')
        do i = 1, pairs
            call rzpair(solver, i, real_part, imag_part, residual, remarks)
            call check(abs(real_part - (i + 1)) < 1d-9 .and. residual <= 1d-10, 'a value')
            x = 5
            call rzvect(solver, i, x, info)
            call check(info == 0 .and. abs(abs(x(i + 1, 1)) - 1) < 1d-9, 'a vector')
            call check(x(n, 1) < 1 .and. x(n + 1, 1) > 4, 'n entries are written')
        end do
        call rzvect(solver, 8, x, info)
        call check(info == RITZ_BAD_ARGUMENT, 'no vector past the last')
        call rzwork(solver, RITZ_SUM, work)
        call check(work > 0, 'sums were requested')
        call rzfree(solver)
        call check(all(solver == 0), 'a freed handle is zero')
    end subroutine

    subroutine factors_are_reported()
        call rzopen(solver, RITZ_REAL64, RITZ_HERMITIAN, n, 3)
        call rzoffr(solver, RITZ_APPLY_A + RITZ_FACTOR + RITZ_SOLVE)
        call rzsett(solver, 'which', 'nearest')
        call rzsetr(solver, 'target', 100d0)  ! on an eigenvalue
        call run(0)
        call rzpair(solver, 1, real_part, imag_part, residual, remarks)
        call check(abs(real_part - 100) < 1d-8 .and. completeness == RITZ_PROVED, 'a proof')
        call rzmeth(solver, text)
        call check(text == 'lanczos', text)
        call rzfree(solver)
    end subroutine

    subroutine an_interval_is_counted()
        double precision :: count, error
        call rzopen(solver, RITZ_REAL64, RITZ_HERMITIAN, n, 0)
        call rzoffr(solver, RITZ_APPLY_A + RITZ_FACTOR + RITZ_SOLVE)
        call rzsetv(solver, 100d0, 104.5d0)
        call run(0)
        call rzcoun(solver, count, error)
        call check(pairs == 5 .and. abs(count - 5) + error < 1d-9, 'the count')
        call rzpair(solver, 1, real_part, imag_part, residual, remarks)
        call check(abs(real_part - 100) < 1d-8 .and. remarks == RITZ_ON_END, 'a value on an end')
        call rzreas(solver, text)
        call check_contains(text, 'interval')
        call rzfree(solver)
    end subroutine

    subroutine weights_are_given_in_pieces()
        integer :: work
        call rzopen(solver, RITZ_REAL64, RITZ_HERMITIAN, n, 0)
        call rzoffr(solver, RITZ_APPLY_A + RITZ_WEIGH)
        call rzsetv(solver, 99.5d0, 104.5d0)
        call rzsett(solver, 'weight', 'host')
        call rzsetr(solver, 'end-time', 12d0)
        call rzsetr(solver, 'time-step', 0.02d0)
        call run(0)
        call rzwork(solver, RITZ_WEIGH, work)
        call check(pairs == 5 .and. work > 0, 'the weights were requested')
        do i = 1, pairs
            call rzpair(solver, i, real_part, imag_part, residual, remarks)
            call check(abs(real_part - (99 + i)) < 1d-8, 'a value of the interval')
        end do
        call rzfree(solver)
    end subroutine

    subroutine constraints_come_one_at_a_time()
        call rzopen(solver, RITZ_REAL64, RITZ_HERMITIAN, n, 1)
        call rzoffr(solver, RITZ_APPLY_A)
        do i = 1, 11
            x = 0
            x(i, 1) = 1
            call rzcons(solver, 1, x, ld)
        end do
        call run(0)
        call rzpair(solver, 1, real_part, imag_part, residual, remarks)
        call check(abs(real_part - 12) < 1d-9, 'the first value that is left')
        call rzfree(solver)
    end subroutine

    subroutine solve_general(vectors)
        character(*), intent(in) :: vectors
        call rzopen(solver, RITZ_REAL64, RITZ_GENERAL, n, 2)
        call rzoffr(solver, RITZ_APPLY_A + RITZ_ADJOINT + RITZ_CHOOSE_SHIFTS)
        call rzsett(solver, 'restart-shifts', 'host')
        call rzsett(solver, 'form', vectors)
        call run(1)
    end subroutine

    subroutine a_general_problem_gives_schur_form_and_left_vectors()
        double precision :: condition
        call solve_general('schur')
        call rzschr(solver, y, ld, info)
        call check(info == 0 .and. abs(y(1, 1) - n) + abs(y(2, 2) - (n - 1)) < 1d-6, 'a Schur form')
        call rzschr(solver, y, 1, info)
        call check(info == RITZ_BAD_ARGUMENT, 'no room for the Schur form')
        call rzfree(solver)

        ! For the value n, the left vector is the last unit vector, and the right one is 1 / k!.
        call solve_general('both')
        call rzleft(solver, 1, y, condition, info)
        call check(info == 0 .and. all(abs(y(:n - 1, 1)) < 1d-6*abs(y(n, 1))), 'a left vector')
        call check(abs(condition**2 - 2.2795853023d0) < 1d-6, 'a condition number')
        call rzfree(solver)
    end subroutine

    subroutine options_and_strings()
        character(4) :: short
        integer :: scalar, rows
        call rzopen(solver, RITZ_COMPLEX64, RITZ_GENERAL, n, 2)
        call rzsize(solver, scalar, rows)
        call check(scalar == RITZ_COMPLEX64 .and. rows == n, 'the type and the size')
        call rzsett(solver, 'which   ', 'leftmost   ')
        call rzgett(solver, 'which', short)
        call check(short == 'left', 'a string is cut off')
        call rzseti(solver, 'seed', 12)
        call rzgett(solver, 'seed', text)
        call check(text == '12', 'a string is padded')
        call rzsetc(solver, 'target', 1.5d0, -2.5d0)
        call rzgett(solver, 'target', text)
        call check_contains(text, '-2.5')
        call rzgett(solver, 'none', text)
        call check(text == ' ', 'an unknown option is blank')
        call rzvers(text)
        call check_contains(text, '.')
        call rzfree(solver)
    end subroutine

    subroutine winding_up_leaves_estimates()
        integer :: job, columns, j, requests, estimates
        call rzopen(solver, RITZ_REAL64, RITZ_HERMITIAN, n, 2)
        call rzoffr(solver, RITZ_APPLY_A)
        call rzsett(solver, 'estimates', 'on')
        do requests = 1, 100
            call rznext(solver, job, columns)
            if (job == 0) exit
            do j = 1, columns
                call rzgetx(solver, j, 1, x, ld)
                y(:n, 1) = [(i, i=1, n)]*x(:n, 1)
                call rzputy(solver, j, 1, y, ld)
            end do
            if (requests == 15) call rzwind(solver)
        end do
        call rzstat(solver, status, pairs, completeness)
        call rzesti(solver, estimates)
        call check(status == RITZ_STOPPED .and. pairs == 0 .and. estimates == 2, 'two estimates')
        call rzpair(solver, 1, real_part, imag_part, residual, remarks)
        call rzvect(solver, 1, x, info)
        call check(abs(sum([(i, i=1, n)]*x(:n, 1)**2) - real_part) < 1d-9, 'the first of them')
        call rzfree(solver)
    end subroutine

    subroutine wrong_copies_end_the_solve()
        character(*), parameter :: told(5) = [character(20) :: &
            'columns 0 to', 'RZPUTY was given', 'leading dimension', 'the disk is full', 'stop']
        integer :: fault, job, columns
        do fault = 1, size(told)
            call rzopen(solver, RITZ_REAL64, RITZ_HERMITIAN, n, 2)
            call rzoffr(solver, RITZ_APPLY_A)
            call rznext(solver, job, columns)
            if (fault == 1) call rzgetx(solver, 0, 1, x, ld)
            if (fault == 2) call rzputy(solver, columns, 2, y, ld)
            if (fault == 3) call rzgetx(solver, 1, 1, x, n - 1)
            if (fault == 4) call rzfail(solver, RITZ_HOST_FAILED, 'the disk is full   ')
            if (fault == 5) call rzstop(solver)
            x = 5
            call rzgetx(solver, 1, 1, x, ld)
            call rznext(solver, job, columns)
            call check(job == 0 .and. all(x > 4), 'nothing is copied after the end')
            call rzmesg(solver, text)
            call check_contains(text, trim(told(fault)))
            call rzfree(solver)
        end do
    end subroutine

end program
