! Levels and batches, through the module and through Fortran 77: a string on two grids.
program levels_sparse
    use ritzpack_sparse
    implicit none
    integer, parameter :: m = 63, n = 2*m + 1, nev = 4
    double precision, parameter :: pi = acos(-1d0)
    double precision :: a(n, n), p(n, m), exact(nev)
    integer :: passed = 0, failed = 0, i

    a = 0
    p = 0
    do i = 1, n
        a(i, max(i - 1, 1):min(i + 1, n)) = -1
        a(i, i) = 2
    end do
    do i = 1, m
        p(2*i - 1:2*i + 1, i) = [0.5d0, 1d0, 0.5d0]
    end do
    exact = [(4*sin(pi*i/(2*n + 2))**2, i=1, nev)]

    call the_module_shapes_both_blocks()
    call fortran_77_copies_both_blocks()
    call a_pencil_takes_a_level()
    call finish()

contains

#include "checks.inc"

    integer function jobs()
        jobs = RITZ_APPLY_A + RITZ_PROLONG + RITZ_RESTRICT + RITZ_COARSE_A + RITZ_COARSE_B
    end function

    subroutine answer(job, x, y)
        integer, intent(in) :: job
        double precision, intent(in) :: x(:, :)
        double precision, intent(out) :: y(:, :)
        if (job == RITZ_APPLY_A) y = matmul(a, x)
        if (job == RITZ_PROLONG) y = matmul(p, x)
        if (job == RITZ_RESTRICT) y = matmul(transpose(p), x)
        if (job == RITZ_COARSE_A) y = matmul(transpose(p), matmul(a, matmul(p, x)))
        if (job == RITZ_COARSE_B) y = matmul(transpose(p), matmul(p, x))
    end subroutine

    subroutine the_module_shapes_both_blocks()
        type(ritz_solver) :: solver
        type(ritz_request) :: request
        double precision, pointer :: x(:, :), y(:, :)
        integer :: taken, j, deepest
        solver = ritz_create(RITZ_REAL64, RITZ_HERMITIAN, n, nev)
        call ritz_offer(solver, jobs() + RITZ_TAKE_PAIRS)
        call ritz_add_level(solver, m)
        call ritz_set_integer(solver, 'batch', 2)
        taken = 0
        deepest = 0
        do while (ritz_next(solver, request))
            call ritz_blocks(request, x, y)
            call answer(request%job, x, y)
            deepest = max(deepest, request%level)
            if (request%job /= RITZ_TAKE_PAIRS) cycle
            do j = 1, size(x, 2)
                taken = taken + 1
                call check(maxval(abs(matmul(a, x(:, j)) - exact(taken)*x(:, j))) < 1d-11, 'vector')
            end do
        end do
        call check(ritz_status(solver) == RITZ_CONVERGED, ritz_message(solver))
        call check(taken == nev .and. deepest == 1, 'every pair was taken, and level 1 was named')
        call ritz_destroy(solver)
    end subroutine

    subroutine fortran_77_copies_both_blocks()
        integer :: solver(RITZ_HANDLE), job, columns, level, x_rows, y_rows, j, remarks
        double precision :: x(n, 1), y(n, 1), value, imag_part, residual
        call rzopen(solver, RITZ_REAL64, RITZ_HERMITIAN, n, nev)
        call rzoffr(solver, jobs())
        call rzalev(solver, m)
        call rzsett(solver, 'method', 'pase')
        do
            call rznext(solver, job, columns)
            if (job == 0) exit
            call rzlevl(solver, level, x_rows, y_rows)
            do j = 1, columns
                call rzgetx(solver, j, 1, x, x_rows)
                call answer(job, x(:x_rows, :), y(:y_rows, :))
                call rzputy(solver, j, 1, y, y_rows)
            end do
        end do
        call rzpair(solver, nev, value, imag_part, residual, remarks)
        call check(abs(value/exact(nev) - 1) < 1d-10, 'the last value by Fortran 77')
        call rzfree(solver)
    end subroutine

    subroutine a_pencil_takes_a_level()
        type(ritz_matrix) :: matrix
        type(ritz_pencil) :: pencil
        type(ritz_solver) :: solver
        type(ritz_request) :: request
        integer :: rows(n, n), columns(n, n)
        rows = spread([(i, i=1, n)], 2, n)
        columns = transpose(rows)
        matrix = ritz_matrix_from_triplets(n, 3*n - 2, pack(rows, abs(a) > 0), &
            pack(columns, abs(a) > 0), pack(a, abs(a) > 0))
        pencil = ritz_pencil_create(matrix)
        call ritz_pencil_add_level(pencil, m, 3*m, pack(rows(:, :m), p > 0), &
            pack(columns(:, :m), p > 0), pack(p, p > 0))
        solver = ritz_pencil_solver(pencil, nev)
        call ritz_set_text(solver, 'method', 'pase')
        do while (ritz_next(solver, request))
            call ritz_pencil_answer(pencil, solver, request)
        end do
        call check(abs(ritz_value(solver, nev)/exact(nev) - 1) < 1d-10, ritz_message(solver))
        call check_contains(ritz_method(solver), 'pase')
        call ritz_destroy(solver)
        call ritz_pencil_destroy(pencil)
        call ritz_matrix_destroy(matrix)
    end subroutine

end program
