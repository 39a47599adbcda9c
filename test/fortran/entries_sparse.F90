#include "spring.inc"

! The sparse host's Fortran 77 entry points, called without any interface.
program entries_sparse
    implicit none
    include 'ritzpack.inc'
    double precision, parameter :: pi = acos(-1d0)
    external :: spring
    integer :: a(RITZ_HANDLE), solver(RITZ_HANDLE), none(RITZ_HANDLE) = 0, passed = 0, failed = 0
    integer :: status, rows, remarks, info
    double precision :: real_part, imag_part, residual
    character(200) :: text

    call arrays_make_the_same_matrix()
    call a_streamed_routine_is_solved_in_steps()
    call a_null_space_is_kept_out()
    call a_routine_that_fails_is_told()
    call a_polynomial_is_solved_at_once_and_in_steps()
    call singular_values_are_found_at_once_and_by_products()
    call modes_hold_a_share_of_the_mass()
    call finish()

contains

#include "checks.inc"

    ! The matrix (3, 0; 4, 0; 0, 2) has the singular values 5 and 2.
    subroutine singular_values_are_found_at_once_and_by_products()
        double precision, parameter :: whole(3, 2) = reshape([3, 4, 0, 0, 0, 2], [3, 2])
        double precision :: x(3), y(3), condition, unused(2)
        integer :: job, columns, j, adjoint, scalar, way
        call rzrtri(a, RITZ_REAL64, 3, 2, 3, [1, 2, 3], [1, 1, 2], [3d0, 4d0, 2d0], 0)
        do way = 1, 2
            if (way == 1) call rzssvd(solver, a, 1, ' ')
            if (way == 2) call rzosvd(solver, RITZ_REAL64, 3, 2, 1)
            if (way == 2) call rzoffr(solver, RITZ_APPLY_A + RITZ_ADJOINT)
            do
                call rznext(solver, job, columns)
                if (job == 0) exit
                call rzoper(solver, unused(1), unused(2), adjoint, scalar)
                do j = 1, columns
                    call rzgetx(solver, j, 1, x, 3)
                    if (adjoint == 0) y = matmul(whole, x(:2))
                    if (adjoint /= 0) y(:2) = matmul(x, whole)
                    call rzputy(solver, j, 1, y, 3)
                end do
            end do
            call rzpair(solver, 1, real_part, imag_part, residual, remarks)
            y = 9
            call rzleft(solver, 1, y, condition, info)
            call check(abs(real_part - 5) + sum(abs(abs(y) - [0.6d0, 0.8d0, 0d0])) < 1d-14, 'u')
            call rzfree(solver)
        end do
        call rzmfre(a)
    end subroutine

    ! Three masses on springs of their own move along y, and each has a third of the mass.
    subroutine modes_hold_a_share_of_the_mass()
        double precision :: points(3, 3), motions(3, 6), factor, mass, total
        integer :: pencil(RITZ_HANDLE), job, columns, pairs, complete
        points = 0
        call rzrigd(3, [2, 2, 2], points, motions, info)
        call rzmtri(a, RITZ_REAL64, 3, 3, [1, 2, 3], [1, 2, 3], [1d0, 2d0, 3d0], 0)
        call rzpopn(pencil, a, none)
        call rzpslv(solver, pencil, 0)
        call rzdirs(solver, 1, motions(1, 2), 3)
        call rzsetr(solver, 'mass-share', 0.6d0)
        do
            call rznext(solver, job, columns)
            if (job == 0) exit
            call rzpans(pencil, solver)
        end do
        call rzstat(solver, status, pairs, complete)
        call rzpart(solver, 2, 1, factor, mass, total)
        call check(pairs == 2 .and. abs(mass - 1) + abs(total - 3) < 1d-14, 'two thirds of the mass')
        call rzfree(solver)
        call rzpfre(pencil)
        call rzmfre(a)
    end subroutine

    ! 5 + 2 lambda + lambda^2 has the roots -1 +- 2 i.
    subroutine a_polynomial_is_solved_at_once_and_in_steps()
        double precision, parameter :: entries(0:2) = [5, 2, 1]
        integer :: coefficients(RITZ_HANDLE, 0:2), pencil(RITZ_HANDLE), k, job, columns, way
        logical :: asked(0:2)
        do k = 0, 2
            call rzmtri(coefficients(1, k), RITZ_REAL64, 1, 1, [1], [1], entries(k), 0)
        end do
        call rzppol(pencil, 2, coefficients)
        asked = .false.
        do way = 1, 2
            if (way == 1) call rzpoly(solver, 2, coefficients, 2, 'which=largest-magnitude')
            if (way == 2) call rzpslv(solver, pencil, 2)
            do
                call rznext(solver, job, columns)
                if (job == 0) exit
                call rzcoef(solver, k)
                if (job == RITZ_APPLY_COEFFICIENT) asked(k) = .true.
                call rzpans(pencil, solver)
            end do
            call rzpair(solver, 1, real_part, imag_part, residual, remarks)
            call check(abs(real_part + 1) + abs(imag_part - 2) < 1d-14, 'a root')
            call rzfree(solver)
        end do
        call check(all(asked), 'each coefficient is asked for by its number')
        call rzpfre(pencil)
        do k = 0, 2
            call rzmfre(coefficients(1, k))
        end do
    end subroutine

    ! The matrix is (2, -1; -1, 3).
    subroutine arrays_make_the_same_matrix()
        double precision, parameter :: values(3) = [2, -1, 3]
        double precision :: y(2)
        integer :: way
        do way = 1, 3
            if (way == 1) &
                call rzmcsr(a, RITZ_REAL64, 2, [1, 2, 4], [1, 1, 2], values, RITZ_TRIANGLE)
            if (way == 2) &
                call rzmtri(a, RITZ_REAL64, 2, 3, [1, 2, 2], [1, 1, 2], values, RITZ_TRIANGLE)
            if (way == 3) &
                call rzmelt(a, RITZ_REAL64, 2, 1, [1, 3], [1, 2], values, RITZ_PACKED_LOWER)
            call rzmsta(a, status, rows, text)
            call check(status == RITZ_OK .and. rows == 2, text)
            call rzmmul(a, 1, [1d0, 10d0], 2, y, 2, info)
            call check(info == 0 .and. all(abs(y - [-8, 29]) < 1d-14), 'a product')
            call rzsolv(solver, a, none, 1, ' ')
            call rzpair(solver, 1, real_part, imag_part, residual, remarks)
            call check(abs(real_part - (5 - sqrt(5d0))/2) < 1d-14, 'a value')
            call rzfree(solver)
            call rzmfre(a)
        end do
    end subroutine

    subroutine a_streamed_routine_is_solved_in_steps()
        double precision :: x(399), back(399), mode(800), again(800)
        integer :: pencil(RITZ_HANDLE), job, columns, factors
        call rzmrtn(a, RITZ_REAL64, 800, 400, 2, spring, RITZ_STREAMED)
        call rzpopn(pencil, a, none)
        call rzpset(pencil, 'matrix-free ', 'on ')
        call rzpslv(solver, pencil, 1)
        call rzsett(solver, 'which', 'largest')
        do
            call rznext(solver, job, columns)
            if (job == 0) exit
            call rzpans(pencil, solver)
        end do
        call rzmesg(solver, text)
        call rzpair(solver, 1, real_part, imag_part, residual, remarks)
        call check(abs(real_part - 4*sin(399*pi/800)**2) < 1d-9, text)
        call rzwork(solver, RITZ_FACTOR, factors)
        call check(factors == 0, "the pencil's option is heeded")

        call rzvect(solver, 1, x, info)
        call rzmsct(a, 1, x, 399, mode, 800, info)
        call check(info == 0 .and. abs(abs(mode(400)) - sqrt(1/200d0)) < 1d-5, 'a mode')
        call rzpsct(pencil, 1, x, 399, again, 800, info)
        call check(info == 0 .and. all(abs(again - mode) <= 0), 'the pencil scatters alike')
        call rzmgat(a, 1, mode, 800, back, 399, info)
        call check(info == 0 .and. all(abs(back - x) <= 0), 'gather undoes scatter')
        call rzpgat(pencil, 1, -mode, 800, back, 399, info)
        call check(info == 0 .and. all(abs(back + x) <= 0), 'the pencil gathers alike')
        call rzfree(solver)
        call rzpfre(pencil)
        call rzmfre(a)
    end subroutine

    ! The matrix is one free spring, with the eigenvalues 0 and 2.
    subroutine a_null_space_is_kept_out()
        integer :: pencil(RITZ_HANDLE), job, columns, ld
        call rzmelt(a, RITZ_REAL64, 2, 1, [1, 3], [1, 2], [1d0, -1d0, 1d0], RITZ_PACKED_LOWER)
        do ld = 1, 2
            call rzpopn(pencil, a, none)
            call rzpnul(pencil, RITZ_REAL64, 1, 2, [1, 2], [1, 1], [1d0, 1d0], 0)
            call rzpnns(pencil, 1, [1d0, 1d0], ld)
            call rzpslv(solver, pencil, 1)
            do
                call rznext(solver, job, columns)
                if (job == 0) exit
                call rzpans(pencil, solver)
            end do
            call rzmesg(solver, text)
            call rzpair(solver, 1, real_part, imag_part, residual, remarks)
            if (ld == 1) call check_contains(text, 'leading dimension')
            if (ld == 2) call check(abs(real_part - 2) < 1d-12, text)
            call rzfree(solver)
            call rzpfre(pencil)
        end do
        call rzmfre(a)
    end subroutine

    subroutine a_routine_that_fails_is_told()
        call rzmrtn(a, RITZ_REAL64, 800, 401, 2, spring, 0)
        call rzsolv(solver, a, none, 1, 'tol=1e-6')
        call rzmesg(solver, text)
        call check_contains(text, '4711')
        call rzfree(solver)
        call rzmfre(a)
    end subroutine

end program
