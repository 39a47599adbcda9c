! Shift-invert, with the host's own direct solver: here MUMPS. The solver chooses the shifts. The
! host reports the inertia of each factorisation, and that proves that no value was missed.
!
! The problem is a taut string of linear elements, K x = lambda M x, and the wanted values lie
! inside the spectrum, around a target.
program shift_invert
    use ritzpack
    implicit none
    include 'dmumps_struc.h'
    external :: dmumps
    integer, parameter :: dp = kind(1d0), n = 500, nev = 5
    integer, parameter :: nearest_modes(nev) = [32, 31, 33, 30, 34]
    real(dp), parameter :: h = 1.0_dp/(n + 1)
    ! The diagonal of each matrix, and the entries beside it.
    real(dp), parameter :: k(2) = [2/h, -1/h], m(2) = [4*h/6, h/6]
    integer, parameter :: job_open = -1, job_close = -2, job_solve = 3, job_analyse_and_factor = 4
    integer, parameter :: short_of_workspace(2) = [-8, -9], singular = -10
    type(dmumps_struc) :: mumps
    type(ritz_solver) :: solver
    type(ritz_request) :: request
    real(dp), pointer :: x(:, :), y(:, :)
    integer :: i

    call open_mumps()
    solver = ritz_create(RITZ_REAL64, RITZ_HERMITIAN, n, nev)
    call ritz_offer(solver, RITZ_APPLY_A + RITZ_APPLY_B + RITZ_FACTOR + RITZ_SOLVE)
    call ritz_set_text(solver, 'which', 'nearest')
    call ritz_set_real(solver, 'target', 1e4_dp)

    do while (ritz_next(solver, request))
        call ritz_blocks(request, x, y)
        select case (request%job)
        case (RITZ_APPLY_A)
            y = times(k, x)
        case (RITZ_APPLY_B)
            y = times(m, x)
        case (RITZ_FACTOR)
            call factor(real(request%shift))
        case (RITZ_SOLVE)
            call solve(x, y)
        end select
    end do

    print '(a)', ritz_message(solver)
    if (ritz_status(solver) /= RITZ_CONVERGED) stop 1
    if (ritz_completeness(solver) /= RITZ_PROVED) stop 1
    do i = 1, nev
        print '(f18.10, a, f18.10)', ritz_value(solver, i), '  exact ', exact(nearest_modes(i))
        if (.not. abs(ritz_value(solver, i)/exact(nearest_modes(i)) - 1) < 1e-9_dp) stop 1
    end do
    call ritz_destroy(solver)
    call run(job_close)
    deallocate (mumps%irn, mumps%jcn, mumps%a)

contains

    function times(a, x) result(y)
        real(dp), intent(in) :: a(2), x(:, :)
        real(dp) :: y(size(x, 1), size(x, 2))
        y = a(1)*x + a(2)*(eoshift(x, 1) + eoshift(x, -1))
    end function

    real(dp) function exact(mode)
        integer, intent(in) :: mode
        real(dp) :: c
        c = cos(mode*acos(-1.0_dp)*h)
        exact = 6/h**2*(1 - c)/(2 + c)
    end function

    subroutine run(job)
        integer, intent(in) :: job
        mumps%job = job
        call dmumps(mumps)
    end subroutine

    subroutine open_mumps()
        integer :: row
        mumps%sym = 2  ! symmetric and indefinite, as a shifted matrix is
        mumps%par = 1
        mumps%comm = 0  ! sequential MUMPS takes any
        mumps%keep = 0
        call run(job_open)
        mumps%icntl(1:3) = -1  ! print nothing
        mumps%n = n
        mumps%nnz = 2*n - 1  ! the diagonal, then the entries below it
        allocate (mumps%irn(2*n - 1), mumps%jcn(2*n - 1), mumps%a(2*n - 1))
        mumps%irn = [(row, row=1, n), (row, row=2, n)]
        mumps%jcn = [(row, row=1, n), (row - 1, row=2, n)]
    end subroutine

    subroutine factor(shift)
        real(dp), intent(in) :: shift
        mumps%a(:n) = k(1) - shift*m(1)
        mumps%a(n + 1:) = k(2) - shift*m(2)
        call run(job_analyse_and_factor)
        ! Pivoting at an interior shift often outgrows the workspace that MUMPS estimated.
        do while (any(mumps%infog(1) == short_of_workspace) .and. mumps%icntl(14) < 10000)
            mumps%icntl(14) = 2*mumps%icntl(14)
            call run(job_analyse_and_factor)
        end do
        if (mumps%infog(1) == singular) then
            call ritz_report_singular(solver)
        else if (mumps%infog(1) < 0) then
            call ritz_report_failure(solver, RITZ_HOST_FAILED, 'MUMPS could not factor')
        else
            call ritz_report_inertia(solver, mumps%infog(12))
            print '(i0, a, f0.1)', mumps%infog(12), ' values lie below ', shift
        end if
    end subroutine

    ! The whole block goes in one call, which reads the factors once.
    subroutine solve(x, y)
        real(dp), intent(in) :: x(:, :)
        real(dp), intent(out) :: y(:, :)
        allocate (mumps%rhs(size(x)))
        mumps%rhs = reshape(x, [size(x)])
        mumps%nrhs = size(x, 2)
        mumps%lrhs = n
        call run(job_solve)
        y = reshape(mumps%rhs, shape(y))
        deallocate (mumps%rhs)
        if (mumps%infog(1) < 0) &
            call ritz_report_failure(solver, RITZ_HOST_FAILED, 'MUMPS could not solve')
    end subroutine

end program
