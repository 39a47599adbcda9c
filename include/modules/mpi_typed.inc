! The part of the module ritzpack_mpi that takes arrays, for one scalar type: ENTRY_TYPE is that
! type, and SCALAR_CODE is its ritz_scalar.
    use ritzpack_mpi_c
    implicit none
    private
    public :: ritz_mpi_matrix_from_csr, ritz_mpi_matrix_from_triplets

    integer(c_int), parameter :: scalar = SCALAR_CODE

    interface ritz_mpi_matrix_from_csr
        module procedure from_csr_32, from_csr_64
    end interface
    interface ritz_mpi_matrix_from_triplets
        module procedure from_triplets_32, from_triplets_64
    end interface

contains

    type(ritz_matrix) function from_csr_32(comm, rows, row_starts, columns, values, layout) &
            result(matrix)
        integer, intent(in) :: comm
        integer(c_int32_t), intent(in) :: rows
        integer(c_int32_t), intent(in), target :: row_starts(*), columns(*)
        ENTRY_TYPE, intent(in), target :: values(*)
        integer, intent(in), optional :: layout
        matrix%handle = c_mpi_matrix_from_csr(int(comm, c_int), scalar, int(rows, c_int64_t), &
            c_loc(row_starts), c_loc(columns), c_loc(values), flags_for(layout, c_int32_t))
    end function

    type(ritz_matrix) function from_csr_64(comm, rows, row_starts, columns, values, layout) &
            result(matrix)
        integer, intent(in) :: comm
        integer(c_int64_t), intent(in) :: rows
        integer(c_int64_t), intent(in), target :: row_starts(*), columns(*)
        ENTRY_TYPE, intent(in), target :: values(*)
        integer, intent(in), optional :: layout
        matrix%handle = c_mpi_matrix_from_csr(int(comm, c_int), scalar, rows, &
            c_loc(row_starts), c_loc(columns), c_loc(values), flags_for(layout, c_int64_t))
    end function

    type(ritz_matrix) function from_triplets_32(comm, own_rows, entries, rows, columns, values, &
            layout) result(matrix)
        integer, intent(in) :: comm
        integer(c_int32_t), intent(in) :: own_rows, entries
        integer(c_int32_t), intent(in), target :: rows(*), columns(*)
        ENTRY_TYPE, intent(in), target :: values(*)
        integer, intent(in), optional :: layout
        matrix%handle = c_mpi_matrix_from_triplets(int(comm, c_int), scalar, &
            int(own_rows, c_int64_t), int(entries, c_int64_t), c_loc(rows), c_loc(columns), &
            c_loc(values), flags_for(layout, c_int32_t))
    end function

    type(ritz_matrix) function from_triplets_64(comm, own_rows, entries, rows, columns, values, &
            layout) result(matrix)
        integer, intent(in) :: comm
        integer(c_int64_t), intent(in) :: own_rows, entries
        integer(c_int64_t), intent(in), target :: rows(*), columns(*)
        ENTRY_TYPE, intent(in), target :: values(*)
        integer, intent(in), optional :: layout
        matrix%handle = c_mpi_matrix_from_triplets(int(comm, c_int), scalar, &
            own_rows, entries, c_loc(rows), c_loc(columns), &
            c_loc(values), flags_for(layout, c_int64_t))
    end function
#undef ENTRY_TYPE
#undef SCALAR_CODE
