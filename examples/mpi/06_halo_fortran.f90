! A distributed host of one's own: mpirun -n 4 06_halo_fortran. It needs only libritzpack.
!
! Each process has a strip of a square membrane, and makes a solver for its own rows. Two things
! are new: option 'first-row', and the job RITZ_SUM.
program halo
    use mpi
    use ritzpack
    implicit none
    integer, parameter :: dp = kind(1d0), side = 24, nev = 6
    integer, parameter :: modes(2, nev) = reshape([1, 1, 1, 2, 2, 1, 2, 2, 1, 3, 3, 1], [2, nev])
    type(ritz_solver) :: solver
    type(ritz_request) :: request
    real(dp), pointer :: x(:, :), y(:, :)
    real(dp) :: exact
    integer :: rank, processes, level, error, first_line, lines, before, behind, i, j
    logical :: right

    call MPI_Init_thread(MPI_THREAD_FUNNELED, level, error)  ! the solver may use threads
    call MPI_Comm_rank(MPI_COMM_WORLD, rank, error)
    call MPI_Comm_size(MPI_COMM_WORLD, processes, error)
    if (processes > side) stop 'this exchange needs a line of the grid for each process'
    first_line = side*rank/processes
    lines = side*(rank + 1)/processes - first_line
    before = merge(rank - 1, MPI_PROC_NULL, rank > 0)
    behind = merge(rank + 1, MPI_PROC_NULL, rank + 1 < processes)

    solver = ritz_create(RITZ_REAL64, RITZ_HERMITIAN, lines*side, nev)
    call ritz_offer(solver, ior(RITZ_APPLY_A, RITZ_SUM))
    call ritz_set_integer(solver, 'first-row', first_line*side)

    ! All processes get the same requests, and leave the loop together, even after an error.
    do while (ritz_next(solver, request))
        if (request%job == RITZ_SUM) then
            call MPI_Allreduce(MPI_IN_PLACE, request%sums, size(request%sums), &
                MPI_DOUBLE_PRECISION, MPI_SUM, MPI_COMM_WORLD, error)
        else
            call ritz_blocks(request, x, y)
            do j = 1, size(x, 2)
                call multiply(x(:, j), y(:, j))
            end do
        end if
    end do

    ! The values are the same everywhere, and ritz_vector has this process's rows.
    if (rank == 0) print '(2a, i0, 2a)', ritz_method(solver), ', ', processes, ' processes: ', &
        ritz_message(solver)
    right = ritz_status(solver) == RITZ_CONVERGED
    do i = 1, merge(nev, 0, right)
        exact = 4 - 2*sum(cos(modes(:, i)*acos(-1.0_dp)/(side + 1)))
        if (rank == 0) print '(f14.12, a, f14.12)', ritz_value(solver, i), '  exact ', exact
        if (.not. abs(ritz_value(solver, i)/exact - 1) < 1e-9_dp) right = .false.
    end do
    call ritz_destroy(solver)
    call MPI_Finalize(error)
    if (.not. right) stop 1

contains

    ! The five-point Laplacian. Beyond the membrane's edge nothing arrives, and the halo stays 0.
    subroutine multiply(from, to)
        real(dp), intent(in) :: from(side, lines)
        real(dp), intent(out) :: to(side, lines)
        real(dp) :: u(0:side + 1, 0:lines + 1)
        u = 0
        u(1:side, 1:lines) = from
        call MPI_Sendrecv(from(:, 1), side, MPI_DOUBLE_PRECISION, before, 0, u(1:side, lines + 1), &
            side, MPI_DOUBLE_PRECISION, behind, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE, error)
        call MPI_Sendrecv(from(:, lines), side, MPI_DOUBLE_PRECISION, behind, 0, u(1:side, 0), &
            side, MPI_DOUBLE_PRECISION, before, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE, error)
        to = 4*from - u(:side - 1, 1:lines) - u(2:, 1:lines) - u(1:side, :lines - 1) - u(1:side, 2:)
    end subroutine

end program
