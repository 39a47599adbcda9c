! The module ritzpack_mpi: ritzpack_mpi.h for Fortran 2003. It brings ritzpack_sparse along.
!
!     k = ritz_mpi_matrix_from_csr(MPI_COMM_WORLD, rows, row_starts, columns, stiffness)
!     m = ritz_mpi_matrix_from_csr(MPI_COMM_WORLD, rows, row_starts, columns, mass)
!     solver = ritz_sparse_solve(k, m, 20, 'which=smallest tol=1e-8')
!
! A communicator is the integer of the module mpi, or with mpi_f08 its MPI_VAL. As in C,
! ritz_mpi_matrix_first_row is the number of rows on earlier processes.

module ritzpack_mpi_c
    use ritzpack_sparse_c
    implicit none

#include "modules/mpi_c_generated.inc"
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
    public :: ritz_mpi_matrix_read

#include "modules/mpi_untyped_generated.inc"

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
