! What the tutorials leave out of the module ritzpack_mpi, on two processes.
program module_mpi
    use, intrinsic :: iso_c_binding
    use mpi
    use ritzpack_mpi
    implicit none
    integer, parameter :: n = 40
    type(ritz_matrix) :: a, copy
    type(ritz_pencil) :: pencil
    type(ritz_solver) :: solver
    type(ritz_request) :: request
    integer :: rank, error, status, i

    call MPI_Init(error)
    call MPI_Comm_rank(MPI_COMM_WORLD, rank, error)

    ! diag(1, ..., n), with all the rows on the second process
    a = ritz_mpi_matrix_from_csr(MPI_COMM_WORLD, int(rank*n, c_int64_t), &
        [(int(i, c_int64_t), i=1, n + 1)], [(int(i, c_int64_t), i=1, n)], &
        [(cmplx(i, 0, c_float), i=1, n)])
    call require(ritz_matrix_scalar(a) == RITZ_COMPLEX64)
    call require(ritz_mpi_matrix_order(a) == n)
    solver = ritz_sparse_solve(a, nev=2)
    call require(abs(ritz_value(solver, 2) - 2) < 1e-4)
    call ritz_destroy(solver)
    call ritz_matrix_destroy(a)

    if (rank == 0) then
        open (10, file='diagonal.txt')
        write (10, '(3i4)') (i, i, i, i=1, n)
        close (10)
    end if
    a = ritz_mpi_matrix_read(MPI_COMM_WORLD, 'diagonal.txt')
    call require(ritz_mpi_matrix_first_row(a) == rank*n/2)

    copy = ritz_mpi_matrix_for_groups(a, 2)
    pencil = ritz_pencil_create(copy)
    solver = ritz_pencil_solver(pencil, 0)
    call ritz_set_text(solver, 'interval', '10.5,30.5')
    call ritz_mpi_take_slice(pencil, solver, status)
    call require(status == RITZ_OK)
    do while (ritz_next(solver, request))
        call ritz_pencil_answer(pencil, solver, request)
    end do
    call require(abs(ritz_pairs(solver) - 10) <= 1)
    i = merge(1, int(ritz_pairs(solver)), rank == 0)
    call require(abs(ritz_value(solver, i) - (11 + 19*rank)) < 1d-9)

    call ritz_destroy(solver)
    call ritz_pencil_destroy(pencil)
    call ritz_matrix_destroy(copy)
    call ritz_matrix_destroy(a)
    call MPI_Finalize(error)

contains

    subroutine require(holds)
        logical, intent(in) :: holds
        integer, save :: checks = 0
        checks = checks + 1
        if (holds) return
        print '(a, i0, a, i0)', 'check ', checks, ' failed on process ', rank
        call MPI_Abort(MPI_COMM_WORLD, 1, error)
    end subroutine

end program
