! The smallest loop: the host only multiplies by A.
! A is tridiagonal, a discrete harmonic oscillator, and its eigenvalues are 1, 3, 5, ...
program matrix_free
    use ritzpack
    implicit none
    integer, parameter :: dp = kind(1d0), n = 1000, nev = 5
    type(ritz_solver) :: solver
    type(ritz_request) :: request
    real(dp), pointer :: x(:, :), y(:, :)
    real(dp) :: coupling(n - 1)
    integer :: i, j

    coupling = [(-sqrt(real(i*(n - i), dp)), i=1, n - 1)]
    solver = ritz_create(RITZ_REAL64, RITZ_HERMITIAN, n, nev)
    call ritz_offer(solver, RITZ_APPLY_A)
    call ritz_set_text(solver, 'which', 'smallest')

    do while (ritz_next(solver, request))
        call ritz_blocks(request, x, y)
        do j = 1, size(x, 2)
            y(:, j) = n*x(:, j)
            y(2:, j) = y(2:, j) + coupling*x(:n - 1, j)
            y(:n - 1, j) = y(:n - 1, j) + coupling*x(2:, j)
        end do
    end do

    print '(3a)', ritz_method(solver), ': ', ritz_message(solver)
    if (ritz_status(solver) /= RITZ_CONVERGED) stop 1
    do i = 1, nev
        print '(f16.12, a, es8.1)', ritz_value(solver, i), '  residual', ritz_residual(solver, i)
        if (.not. abs(ritz_value(solver, i) - (2*i - 1)) < 1e-9_dp) stop 1
    end do
    call ritz_destroy(solver)
end program
