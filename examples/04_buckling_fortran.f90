! Buckling: K x = lambda G x, where the stiffness K is positive definite, the geometric stiffness G
! is indefinite, and lambda multiplies the load. Option "problem" says so, and the loop stays as
! ever. Here the sparse host answers the requests.
!
! A slender beam of length 1, bent by equal moments at its ends, tips over sideways. With T for
! -d^2/dx^2, the sideways deflection u and the twist phi obey
!
!     EI T^2 u = lambda T phi,    GJ T phi = lambda (T u - w T phi),
!
! where w, the Wagner length, comes of unequal flanges. So lambda^2 = EI t (GJ + w lambda) for each
! eigenvalue t of T. A negative lambda is the reversed load, which this beam bears less well.
program buckling
    use ritzpack_sparse
    implicit none
    integer, parameter :: dp = kind(1d0), nodes = 160, n = 2*nodes, nev = 3
    integer, parameter :: deflection = 0, twist = nodes  ! the unknowns before each field's
    real(dp), parameter :: h = 1.0_dp/(nodes + 1), ei = 2, gj = 3, w = 0.1_dp
    integer, parameter :: modes(nev) = [-1, 1, -2]
    type :: triplets
        integer :: count = 0, rows(12*nodes) = 0, columns(12*nodes) = 0
        real(dp) :: values(12*nodes) = 0
    end type
    type(ritz_pencil) :: pencil
    type(ritz_solver) :: solver
    type(ritz_request) :: request
    integer :: pair

    pencil = beam()
    solver = ritz_create(RITZ_REAL64, RITZ_HERMITIAN, n, nev)
    call ritz_offer(solver, RITZ_APPLY_A + RITZ_APPLY_B + RITZ_FACTOR + RITZ_SOLVE)
    call ritz_set_text(solver, 'problem', 'buckling')
    call ritz_set_text(solver, 'which', 'smallest-magnitude')

    do while (ritz_next(solver, request))
        call ritz_pencil_answer(pencil, solver, request)
    end do

    print '(a)', ritz_message(solver)
    if (ritz_status(solver) /= RITZ_CONVERGED) stop 1
    if (ritz_completeness(solver) /= RITZ_PROVED) stop 1
    do pair = 1, nev
        print '(2(a, f10.6))', 'critical moment ', ritz_value(solver, pair), &
            '  exact ', exact(modes(pair))
        ! T^2 has a condition number of 1e8, and so leaves about eight digits.
        if (.not. abs(ritz_value(solver, pair)/exact(modes(pair)) - 1) < 1e-7_dp) stop 1
    end do
    call ritz_destroy(solver)
    call ritz_pencil_destroy(pencil)

contains

    ! `mode` is the number of half waves, with the sign of the load.
    real(dp) function exact(mode)
        integer, intent(in) :: mode
        real(dp) :: p
        p = ei*(2/h*sin(mode*acos(-1.0_dp)*h/2))**2
        exact = w*p/2 + sign(sqrt((w*p/2)**2 + gj*p), real(mode, dp))
    end function

    real(dp) function t(i, j)
        integer, intent(in) :: i, j
        t = merge(2, -1, i == j)/h**2
    end function

    subroutine add(to, row, column, value)
        type(triplets), intent(inout) :: to
        integer, intent(in) :: row, column
        real(dp), intent(in) :: value
        to%count = to%count + 1
        to%rows(to%count) = row
        to%columns(to%count) = column
        to%values(to%count) = value
    end subroutine

    type(ritz_pencil) function beam()
        type(triplets) :: k, g
        type(ritz_matrix) :: a, b
        integer :: i, j, l
        do i = 1, nodes
            do j = max(i - 1, 1), min(i + 1, nodes)
                do l = max(j - 1, 1), min(j + 1, nodes)  ! repeated entries add up to T^2
                    call add(k, deflection + i, deflection + l, ei*t(i, j)*t(j, l))
                end do
                call add(k, twist + i, twist + j, gj*t(i, j))
                call add(g, deflection + i, twist + j, t(i, j))
                call add(g, twist + i, deflection + j, t(i, j))
                call add(g, twist + i, twist + j, -w*t(i, j))
            end do
        end do
        a = ritz_matrix_from_triplets(n, k%count, k%rows, k%columns, k%values)
        b = ritz_matrix_from_triplets(n, g%count, g%rows, g%columns, g%values)
        beam = ritz_pencil_create(a, b)
        call ritz_matrix_destroy(a)
        call ritz_matrix_destroy(b)
    end function

end program
