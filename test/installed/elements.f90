! A Fortran host with elements: a square membrane of bilinear quadrilaterals, fixed at its rim.
! Its eigenvalues are sums of two of a string's.
program membrane
    use ritzpack_sparse
    implicit none
    integer, parameter :: dp = kind(1d0), m = 24, n = (m + 1)**2
    real(dp), parameter :: h = 1.0_dp / m, pi = 3.14159265358979323846_dp
    real(dp), parameter :: stiffness(10) = [4, -1, -2, -1, 4, -1, -2, 4, -1, 4] / 6.0_dp
    real(dp), parameter :: mass(10) = [4, 2, 1, 2, 4, 2, 1, 4, 2, 4] * h**2 / 36
    integer :: starts(m**2 + 1), unknowns(4 * m**2), e, i, j
    real(dp) :: exact(4), at_nodes(n)
    real(dp), pointer :: mode(:)
    type(ritz_matrix) :: a, b
    type(ritz_solver) :: solver

    starts = [(4 * e + 1, e = 0, m**2)]
    unknowns = [((node(i, j), node(i + 1, j), node(i + 1, j + 1), node(i, j + 1), &
                  i = 0, m - 1), j = 0, m - 1)]
    a = ritz_matrix_from_elements(n, m**2, starts, unknowns, [(stiffness, e = 1, m**2)], &
                                  RITZ_PACKED_LOWER)
    b = ritz_matrix_from_elements(n, m**2, starts, unknowns, [(mass, e = 1, m**2)], &
                                  RITZ_PACKED_LOWER)
    solver = ritz_sparse_solve(a, b, 4)
    print *, ritz_message(solver)
    if (ritz_status(solver) /= RITZ_CONVERGED .or. ritz_completeness(solver) /= RITZ_PROVED) stop 1

    exact = [2 * string(1), string(1) + string(2), string(1) + string(2), 2 * string(2)]
    do i = 1, 4
        if (.not. abs(ritz_value(solver, i) / exact(i) - 1) < 1e-9_dp) stop 2
    end do

    call ritz_vector(solver, 1, mode)
    call ritz_matrix_scatter(a, mode, at_nodes)
    at_nodes = at_nodes / at_nodes(node(m / 2, m / 2))
    if (.not. all(abs(at_nodes - [((sin(pi * i * h) * sin(pi * j * h), i = 0, m), j = 0, m)]) < 1e-8_dp)) stop 3

    call ritz_destroy(solver)
    call ritz_matrix_destroy(a)
    call ritz_matrix_destroy(b)

contains

    ! The nodes of the rim are fixed, so their numbers become gaps.
    pure integer function node(x, y)
        integer, intent(in) :: x, y
        node = merge(0, 1 + x + (m + 1) * y, min(x, y) == 0 .or. max(x, y) == m)
    end function

    pure real(dp) function string(k)
        integer, intent(in) :: k
        string = 6 / h**2 * (1 - cos(k * pi * h)) / (2 + cos(k * pi * h))
    end function
end program
