! The lowest modes of a damped chain, (K + lambda C + lambda^2 M) x = 0, in one call. Each matrix is
! a sum of elements. The one dashpot is at the free end.
program damped
    use ritzpack_sparse
    implicit none
    integer, parameter :: dp = kind(1d0), n = 2000, nev = 6
    real(dp), parameter :: pi = acos(-1.0_dp), dashpot = 0.5_dp
    type(ritz_matrix) :: k, c, m
    type(ritz_solver) :: solver
    integer :: e, i, starts(n + 1), unknowns(2*n)
    complex(dp) :: value

    starts = [(2*e + 1, e=0, n)]
    unknowns = [(e - 1, e, e=1, n)]  ! unknown 0 is fixed
    k = ritz_matrix_from_elements(n, n, starts, unknowns, [([1, -1, -1, 1]*real(n, dp), e=1, n)])
    m = ritz_matrix_from_elements(n, n, starts, unknowns, [([2, 1, 1, 2]/(6.0_dp*n), e=1, n)])
    c = ritz_matrix_from_elements(n, 1, [1, 2], [n], [dashpot])
    solver = ritz_sparse_solve_polynomial([k, c, m], nev)

    print '(a)', ritz_message(solver)
    if (ritz_status(solver) /= RITZ_CONVERGED) stop 1
    do i = 1, nev, 2  ! each mode is a conjugate pair
        value = cmplx(ritz_value(solver, i), ritz_value_imag(solver, i), dp)
        print '(f9.5, a, f8.5)', aimag(value)/(2*pi), ' Hz, damping ratio', -real(value)/abs(value)
        ! A continuous rod has coth(lambda) = -dashpot.
        if (.not. abs((exp(2*value) + 1)/(exp(2*value) - 1) + dashpot) < 1e-4_dp) stop 1
    end do
    call ritz_destroy(solver)
    call ritz_matrix_destroy(k)
    call ritz_matrix_destroy(c)
    call ritz_matrix_destroy(m)
end program
