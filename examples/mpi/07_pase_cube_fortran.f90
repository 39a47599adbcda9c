! PASE on the unit cube, with the levels of hypre's BoomerAMG: mpirun -n 4 07_pase_cube_fortran.
!
! Each process takes some layers of trilinear elements, and gives their entries as they are. Those
! in another's rows are sent there and added up. libritzpack_mpi does the rest.
program pase_cube
    use mpi
    use ritzpack_mpi
    implicit none
    integer, parameter :: dp = kind(1d0), cells = 15, nodes = cells - 1, n = nodes**3, nev = 7
    real(dp), parameter :: h = 1.0_dp/cells, pi = acos(-1.0_dp)
    real(dp), parameter :: line_k(0:1) = [1/h, -1/h], line_m(0:1) = [h/3, h/6]
    integer, allocatable :: rows(:), columns(:)
    real(dp), allocatable :: stiffness(:), mass(:)
    type(ritz_matrix) :: k, m
    type(ritz_solver) :: solver
    real(dp) :: exact
    integer :: rank, processes, level, error, own_rows, entries, i, x, y, z
    logical :: right

    call MPI_Init_thread(MPI_THREAD_FUNNELED, level, error)
    call MPI_Comm_rank(MPI_COMM_WORLD, rank, error)
    call MPI_Comm_size(MPI_COMM_WORLD, processes, error)

    entries = 64*cells**2*(cells/processes + 1)
    allocate (rows(entries), columns(entries), stiffness(entries), mass(entries))
    entries = 0
    do z = cells*rank/processes, cells*(rank + 1)/processes - 1
        do y = 0, cells - 1
            do x = 0, cells - 1
                call add_element([x, y, z])
            end do
        end do
    end do
    own_rows = n*(rank + 1)/processes - n*rank/processes
    k = ritz_mpi_matrix_from_triplets(MPI_COMM_WORLD, own_rows, entries, rows, columns, stiffness)
    m = ritz_mpi_matrix_from_triplets(MPI_COMM_WORLD, own_rows, entries, rows, columns, mass)

    solver = ritz_sparse_solve(k, m, nev, 'method=pase tol=1e-8')

    if (rank == 0) print '(2(i0, a), a)', ritz_mpi_matrix_order(k), ' unknowns, ', processes, &
        ' processes: ', ritz_message(solver)
    right = ritz_status(solver) == RITZ_CONVERGED
    do i = 1, merge(nev, 0, right)
        exact = 3*on_line(1) + (i + 1)/3*(on_line(2) - on_line(1))  ! one value, then triple ones
        if (rank == 0) print '(f14.10, a, f14.10)', ritz_value(solver, i), '  exact ', exact
        if (.not. abs(ritz_value(solver, i)/exact - 1) < 1e-9_dp) right = .false.
    end do
    call ritz_destroy(solver)
    call ritz_matrix_destroy(k)
    call ritz_matrix_destroy(m)
    call MPI_Finalize(error)
    if (.not. right) stop 1

contains

    ! The nodes on the boundary are fixed, and have no unknown.
    subroutine add_element(corner)
        integer, intent(in) :: corner(3)
        integer :: p, q, from(3), to(3), apart(3)
        do p = 0, 7
            do q = 0, 7
                from = corner + ibits(p, [0, 1, 2], 1)
                to = corner + ibits(q, [0, 1, 2], 1)
                if (any(min(from, to) == 0 .or. max(from, to) == cells)) cycle
                apart = abs(from - to)
                entries = entries + 1
                rows(entries) = 1 + sum((from - 1)*[1, nodes, nodes**2])
                columns(entries) = 1 + sum((to - 1)*[1, nodes, nodes**2])
                mass(entries) = product(line_m(apart))
                stiffness(entries) = mass(entries)*sum(line_k(apart)/line_m(apart))
            end do
        end do
    end subroutine

    real(dp) function on_line(mode)
        integer, intent(in) :: mode
        on_line = 6/h**2*(1 - cos(mode*pi*h))/(2 + cos(mode*pi*h))
    end function

end program
