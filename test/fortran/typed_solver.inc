! The array routines of the module ritzpack in one scalar type. The matrix is tridiagonal, with the
! eigenvalues 1, 3, 5, ...; a PHASE on its couplings makes it complex and leaves them alone.
    subroutine TEST_NAME(scalar, tol)
        integer, intent(in) :: scalar
        real(dp), intent(in) :: tol
        integer, parameter :: nev = 3
        type(ritz_solver) :: solver
        type(ritz_request) :: request
        ENTRY_TYPE, pointer :: x(:, :), y(:, :), v(:)
        ENTRY_TYPE :: below(n - 1), above(n - 1), spaced(2*n, nev), product(n)
        integer(kind=c_int64_t) :: cold_work
        integer :: pass, skipped, i, j

        below = -PHASE*[(sqrt(real(i*(n - i), dp)), i=1, n - 1)]
        above = abs(below)**2/below
        cold_work = 0
        spaced = 7
        do pass = 1, 3  ! cold; from the last result; and constrained against its first vector
            solver = ritz_create(scalar, RITZ_HERMITIAN, n, nev)
            call ritz_offer(solver, RITZ_APPLY_A)
            call ritz_set_real(solver, 'tol', tol)
            call ritz_set_text(solver, 'method', 'lanczos')
            if (pass == 2) call ritz_start(solver, spaced(::2, :))
            if (pass == 3) call ritz_constrain(solver, spaced(::2, 1))
            do while (ritz_next(solver, request))
                call ritz_blocks(request, x, y)
                do j = 1, size(x, 2)
                    y(:, j) = n*x(:, j) + [0*above(1), below*x(:n - 1, j)] + &
                        [above*x(2:, j), 0*above(1)]
                end do
            end do
            call check(ritz_status(solver) == RITZ_CONVERGED, ritz_message(solver))
            skipped = merge(1, 0, pass == 3)
            do i = 1, ritz_pairs(solver)
                call check(abs(ritz_value(solver, i)/(2*(i + skipped) - 1) - 1) < tol, 'a value')
                call ritz_vector(solver, i, v)
                product = n*v + [0*above(1), below*v(:n - 1)] + [above*v(2:), 0*above(1)]
                call check(sqrt(sum(abs(product - ritz_value(solver, i)*v)**2)) < &
                    2*tol*ritz_value(solver, i), 'a residual')
                call check(abs(sum(abs(v)**2) - 1) < tol, 'a length')
                spaced(::2, i) = v
            end do
            if (pass == 1) cold_work = ritz_work(solver, RITZ_APPLY_A)
            if (pass == 2) call check(ritz_work(solver, RITZ_APPLY_A) < cold_work, 'a warm start')
            call ritz_vector(solver, nev + 1, v)
            call check(.not. associated(v), 'no vector past the last')
            call ritz_destroy(solver)
        end do
    end subroutine

#undef TEST_NAME
#undef ENTRY_TYPE
#undef PHASE
