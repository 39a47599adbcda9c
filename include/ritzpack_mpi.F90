! The module ritzpack_mpi: ritzpack_mpi.h for Fortran 2003. It brings ritzpack_sparse along.
!
!     k = ritz_mpi_matrix_from_csr(MPI_COMM_WORLD, rows, row_starts, columns, stiffness)
!     m = ritz_mpi_matrix_from_csr(MPI_COMM_WORLD, rows, row_starts, columns, mass)
!     solver = ritz_sparse_solve(k, m, 20, 'which=smallest tol=1e-8')
!
! A communicator is the integer of the module mpi, or with mpi_f08 its MPI_VAL.

module ritzpack_mpi_c
    use ritzpack_sparse_c
    implicit none

    interface
        type(c_ptr) function c_mpi_matrix_from_csr(comm, scalar, rows, row_starts, columns, &
                values, layout) bind(c, name='ritz_mpi_matrix_from_csr')
            import
            integer(c_int), value :: comm, scalar, layout
            integer(c_int64_t), value :: rows
            type(c_ptr), value :: row_starts, columns, values
        end function
        type(c_ptr) function c_mpi_matrix_from_triplets(comm, scalar, own_rows, entries, rows, &
                columns, values, layout) bind(c, name='ritz_mpi_matrix_from_triplets')
            import
            integer(c_int), value :: comm, scalar, layout
            integer(c_int64_t), value :: own_rows, entries
            type(c_ptr), value :: rows, columns, values
        end function
        type(c_ptr) function c_mpi_matrix_read(comm, path, layout) &
                bind(c, name='ritz_mpi_matrix_read')
            import
            integer(c_int), value :: comm, layout
            character(kind=c_char), intent(in) :: path(*)
        end function
        integer(c_int64_t) function c_mpi_matrix_order(matrix) bind(c, name='ritz_mpi_matrix_order')
            import
            type(c_ptr), value :: matrix
        end function
        integer(c_int64_t) function c_mpi_matrix_first_row(matrix) &
                bind(c, name='ritz_mpi_matrix_first_row')
            import
            type(c_ptr), value :: matrix
        end function
        type(c_ptr) function c_mpi_matrix_for_groups(matrix, groups) &
                bind(c, name='ritz_mpi_matrix_for_groups')
            import
            type(c_ptr), value :: matrix
            integer(c_int), value :: groups
        end function
        integer(c_int) function c_mpi_take_slice(pencil, solver) bind(c, name='ritz_mpi_take_slice')
            import
            type(c_ptr), value :: pencil, solver
        end function
    end interface
end module

module ritzpack_mpi_real32
#define ENTRY_TYPE real(c_float)
#define SCALAR_CODE RITZ_REAL32
#include "modules/mpi_typed.inc"
end module

module ritzpack_mpi_real64
#define ENTRY_TYPE real(c_double)
#define SCALAR_CODE RITZ_REAL64
#include "modules/mpi_typed.inc"
end module

module ritzpack_mpi_complex64
#define ENTRY_TYPE complex(c_float)
#define SCALAR_CODE RITZ_COMPLEX64
#include "modules/mpi_typed.inc"
end module

module ritzpack_mpi_complex128
#define ENTRY_TYPE complex(c_double)
#define SCALAR_CODE RITZ_COMPLEX128
#include "modules/mpi_typed.inc"
end module

module ritzpack_mpi_untyped
    use ritzpack_mpi_c
    implicit none
    private
    public :: ritz_mpi_matrix_read, ritz_mpi_matrix_order, ritz_mpi_matrix_first_row
    public :: ritz_mpi_matrix_for_groups, ritz_mpi_take_slice

contains

    ! `layout` is as for ritz_matrix_read.
    type(ritz_matrix) function ritz_mpi_matrix_read(comm, path, layout) result(matrix)
        integer, intent(in) :: comm
        character(*), intent(in) :: path
        integer, intent(in), optional :: layout
        integer(c_int) :: flags
        flags = RITZ_FROM_ONE
        if (present(layout)) flags = int(layout, c_int)
        matrix%handle = c_mpi_matrix_read(int(comm, c_int), trim(path)//c_null_char, flags)
    end function

    integer(c_int64_t) function ritz_mpi_matrix_order(matrix)
        type(ritz_matrix), intent(in) :: matrix
        ritz_mpi_matrix_order = c_mpi_matrix_order(matrix%handle)
    end function

    ! The number of rows on earlier processes, as option "first-row" is.
    integer(c_int64_t) function ritz_mpi_matrix_first_row(matrix)
        type(ritz_matrix), intent(in) :: matrix
        ritz_mpi_matrix_first_row = c_mpi_matrix_first_row(matrix%handle)
    end function

    type(ritz_matrix) function ritz_mpi_matrix_for_groups(matrix, groups) result(copy)
        type(ritz_matrix), intent(in) :: matrix
        integer, intent(in) :: groups
        copy%handle = c_mpi_matrix_for_groups(matrix%handle, int(groups, c_int))
    end function

    subroutine ritz_mpi_take_slice(pencil, solver, status)
        type(ritz_pencil), intent(in) :: pencil
        type(ritz_solver), intent(in) :: solver
        integer, intent(out), optional :: status
        call give(status, c_mpi_take_slice(pencil%handle, solver%handle))
    end subroutine

end module

module ritzpack_mpi
    use ritzpack_sparse
    use ritzpack_mpi_untyped
    use ritzpack_mpi_real32
    use ritzpack_mpi_real64
    use ritzpack_mpi_complex64
    use ritzpack_mpi_complex128
    implicit none
end module
