! The part of the module ritzpack_sparse that takes arrays, for one scalar type: ENTRY_TYPE is that
! type, and SCALAR_CODE is its ritz_scalar.
    use ritzpack_sparse_c
    implicit none
    private
    public :: ritz_matrix_from_csr, ritz_matrix_from_triplets, ritz_matrix_from_elements
    public :: ritz_matrix_multiply, ritz_matrix_multiply_adjoint, ritz_matrix_scatter
    public :: ritz_matrix_gather, ritz_pencil_solve, ritz_pencil_set_nullspace
    public :: ritz_pencil_set_near_nullspace, ritz_pencil_scatter, ritz_pencil_gather
    public :: ritz_pencil_add_level

    integer(c_int), parameter :: scalar = SCALAR_CODE

    interface ritz_matrix_from_csr
        module procedure from_csr_32, from_csr_64
    end interface
    interface ritz_matrix_from_triplets
        module procedure from_triplets_32, from_triplets_64
    end interface
    interface ritz_matrix_from_elements
        module procedure from_elements_32, from_elements_64
    end interface
    interface ritz_matrix_multiply
        module procedure multiply_vector, multiply_block
    end interface
    interface ritz_matrix_multiply_adjoint
        module procedure multiply_adjoint_vector, multiply_adjoint_block
    end interface
    interface ritz_matrix_scatter
        module procedure scatter_vector, scatter_block
    end interface
    interface ritz_matrix_gather
        module procedure gather_vector, gather_block
    end interface
    interface ritz_pencil_solve
        module procedure solve_vector, solve_block
    end interface
    interface ritz_pencil_set_nullspace
        module procedure set_nullspace_32, set_nullspace_64
    end interface
    interface ritz_pencil_add_level
        module procedure add_level_32, add_level_64
    end interface
    interface ritz_pencil_set_near_nullspace
        module procedure set_near_nullspace
    end interface
    interface ritz_pencil_scatter
        module procedure pencil_scatter_vector, pencil_scatter_block
    end interface
    interface ritz_pencil_gather
        module procedure pencil_gather_vector, pencil_gather_block
    end interface

contains

    type(ritz_matrix) function from_csr_32(n, row_starts, columns, values, layout) result(matrix)
        integer(c_int32_t), intent(in) :: n
        integer(c_int32_t), intent(in), target :: row_starts(*), columns(*)
        ENTRY_TYPE, intent(in), target :: values(*)
        integer, intent(in), optional :: layout
        matrix%handle = c_matrix_from_csr(scalar, int(n, c_int64_t), c_loc(row_starts), &
            c_loc(columns), c_loc(values), flags_for(layout, c_int32_t))
    end function

    type(ritz_matrix) function from_csr_64(n, row_starts, columns, values, layout) result(matrix)
        integer(c_int64_t), intent(in) :: n
        integer(c_int64_t), intent(in), target :: row_starts(*), columns(*)
        ENTRY_TYPE, intent(in), target :: values(*)
        integer, intent(in), optional :: layout
        matrix%handle = c_matrix_from_csr(scalar, n, c_loc(row_starts), c_loc(columns), &
            c_loc(values), flags_for(layout, c_int64_t))
    end function

    type(ritz_matrix) function from_triplets_32(n, entries, rows, columns, values, layout) &
            result(matrix)
        integer(c_int32_t), intent(in) :: n, entries
        integer(c_int32_t), intent(in), target :: rows(*), columns(*)
        ENTRY_TYPE, intent(in), target :: values(*)
        integer, intent(in), optional :: layout
        matrix%handle = c_matrix_from_triplets(scalar, int(n, c_int64_t), int(entries, c_int64_t), &
            c_loc(rows), c_loc(columns), c_loc(values), flags_for(layout, c_int32_t))
    end function

    type(ritz_matrix) function from_triplets_64(n, entries, rows, columns, values, layout) &
            result(matrix)
        integer(c_int64_t), intent(in) :: n, entries
        integer(c_int64_t), intent(in), target :: rows(*), columns(*)
        ENTRY_TYPE, intent(in), target :: values(*)
        integer, intent(in), optional :: layout
        matrix%handle = c_matrix_from_triplets(scalar, n, entries, c_loc(rows), c_loc(columns), &
            c_loc(values), flags_for(layout, c_int64_t))
    end function

    type(ritz_matrix) function from_elements_32(n, elements, starts, unknowns, values, layout) &
            result(matrix)
        integer(c_int32_t), intent(in) :: n, elements
        integer(c_int32_t), intent(in), target :: starts(*), unknowns(*)
        ENTRY_TYPE, intent(in), target :: values(*)
        integer, intent(in), optional :: layout
        matrix%handle = c_matrix_from_elements(scalar, int(n, c_int64_t), &
            int(elements, c_int64_t), c_loc(starts), c_loc(unknowns), c_loc(values), &
            flags_for(layout, c_int32_t))
    end function

    type(ritz_matrix) function from_elements_64(n, elements, starts, unknowns, values, layout) &
            result(matrix)
        integer(c_int64_t), intent(in) :: n, elements
        integer(c_int64_t), intent(in), target :: starts(*), unknowns(*)
        ENTRY_TYPE, intent(in), target :: values(*)
        integer, intent(in), optional :: layout
        matrix%handle = c_matrix_from_elements(scalar, n, elements, c_loc(starts), &
            c_loc(unknowns), c_loc(values), flags_for(layout, c_int64_t))
    end function

    subroutine set_nullspace_32(pencil, m, entries, rows, columns, values, layout, status)
        type(ritz_pencil), intent(in) :: pencil
        integer(c_int32_t), intent(in) :: m, entries
        integer(c_int32_t), intent(in), target :: rows(*), columns(*)
        ENTRY_TYPE, intent(in), target :: values(*)
        integer, intent(in), optional :: layout
        integer, intent(out), optional :: status
        call give(status, c_pencil_set_nullspace(pencil%handle, scalar, int(m, c_int64_t), &
            int(entries, c_int64_t), c_loc(rows), c_loc(columns), c_loc(values), &
            flags_for(layout, c_int32_t)))
    end subroutine

    subroutine set_nullspace_64(pencil, m, entries, rows, columns, values, layout, status)
        type(ritz_pencil), intent(in) :: pencil
        integer(c_int64_t), intent(in) :: m, entries
        integer(c_int64_t), intent(in), target :: rows(*), columns(*)
        ENTRY_TYPE, intent(in), target :: values(*)
        integer, intent(in), optional :: layout
        integer, intent(out), optional :: status
        call give(status, c_pencil_set_nullspace(pencil%handle, scalar, m, entries, &
            c_loc(rows), c_loc(columns), c_loc(values), flags_for(layout, c_int64_t)))
    end subroutine

    subroutine add_level_32(pencil, m, entries, rows, columns, values, layout, status)
        type(ritz_pencil), intent(in) :: pencil
        integer(c_int32_t), intent(in) :: m, entries
        integer(c_int32_t), intent(in), target :: rows(*), columns(*)
        ENTRY_TYPE, intent(in), target :: values(*)
        integer, intent(in), optional :: layout
        integer, intent(out), optional :: status
        call give(status, c_pencil_add_level(pencil%handle, scalar, int(m, c_int64_t), &
            int(entries, c_int64_t), c_loc(rows), c_loc(columns), c_loc(values), &
            flags_for(layout, c_int32_t)))
    end subroutine

    subroutine add_level_64(pencil, m, entries, rows, columns, values, layout, status)
        type(ritz_pencil), intent(in) :: pencil
        integer(c_int64_t), intent(in) :: m, entries
        integer(c_int64_t), intent(in), target :: rows(*), columns(*)
        ENTRY_TYPE, intent(in), target :: values(*)
        integer, intent(in), optional :: layout
        integer, intent(out), optional :: status
        call give(status, c_pencil_add_level(pencil%handle, scalar, m, entries, &
            c_loc(rows), c_loc(columns), c_loc(values), flags_for(layout, c_int64_t)))
    end subroutine

    ! Vectors of the wrong type are passed as NULL, so that the pencil keeps an error.
    subroutine set_near_nullspace(pencil, x, status)
        type(ritz_pencil), intent(in) :: pencil
        ENTRY_TYPE, intent(in) :: x(:, :)
        integer, intent(out), optional :: status
        ENTRY_TYPE, allocatable, target :: packed(:, :)
        type(c_ptr) :: address
        allocate (packed(size(x, 1), size(x, 2)), source=x)
        address = c_null_ptr
        if (c_pencil_scalar(pencil%handle) == scalar) address = c_loc(packed)
        call give(status, c_pencil_set_near_nullspace(pencil%handle, size(x, 2, c_int64_t), &
            address, size(x, 1, c_int64_t)))
    end subroutine

    ! y = f(x), for the C functions that share this signature. The shapes are (rows, columns), and
    ! the explicit shape makes the compiler pack a section that has strides.
    subroutine map(f, handle, wanted, x_shape, x, y_shape, y, status)
        procedure(c_matrix_multiply) :: f
        type(c_ptr), intent(in) :: handle
        integer(c_int), intent(in) :: wanted
        integer, intent(in) :: x_shape(2), y_shape(2)
        ENTRY_TYPE, intent(in), target :: x(x_shape(1), x_shape(2))
        ENTRY_TYPE, intent(inout), target :: y(y_shape(1), y_shape(2))
        integer, intent(out), optional :: status
        integer(c_int64_t), parameter :: nan_bits(2) = -1
        integer(c_int) :: answer
        answer = RITZ_BAD_ARGUMENT
        if (wanted == scalar .and. x_shape(2) == y_shape(2)) &
            answer = f(handle, int(x_shape(2), c_int64_t), c_loc(x), int(x_shape(1), c_int64_t), &
                c_loc(y), int(y_shape(1), c_int64_t))
        if (answer < 0) y = transfer(nan_bits, y(1, 1))  ! for the caller who leaves `status` out
        call give(status, answer)
    end subroutine

    subroutine multiply_vector(matrix, x, y, status)
        type(ritz_matrix), intent(in) :: matrix
        ENTRY_TYPE, intent(in) :: x(:)
        ENTRY_TYPE, intent(inout) :: y(:)
        integer, intent(out), optional :: status
        call map(c_matrix_multiply, matrix%handle, c_matrix_scalar(matrix%handle), &
            [size(x), 1], x, [size(y), 1], y, status)
    end subroutine

    subroutine multiply_block(matrix, x, y, status)
        type(ritz_matrix), intent(in) :: matrix
        ENTRY_TYPE, intent(in) :: x(:, :)
        ENTRY_TYPE, intent(inout) :: y(:, :)
        integer, intent(out), optional :: status
        call map(c_matrix_multiply, matrix%handle, c_matrix_scalar(matrix%handle), &
            shape(x), x, shape(y), y, status)
    end subroutine

    subroutine multiply_adjoint_vector(matrix, x, y, status)
        type(ritz_matrix), intent(in) :: matrix
        ENTRY_TYPE, intent(in) :: x(:)
        ENTRY_TYPE, intent(inout) :: y(:)
        integer, intent(out), optional :: status
        call map(c_matrix_multiply_adjoint, matrix%handle, c_matrix_scalar(matrix%handle), &
            [size(x), 1], x, [size(y), 1], y, status)
    end subroutine

    subroutine multiply_adjoint_block(matrix, x, y, status)
        type(ritz_matrix), intent(in) :: matrix
        ENTRY_TYPE, intent(in) :: x(:, :)
        ENTRY_TYPE, intent(inout) :: y(:, :)
        integer, intent(out), optional :: status
        call map(c_matrix_multiply_adjoint, matrix%handle, c_matrix_scalar(matrix%handle), &
            shape(x), x, shape(y), y, status)
    end subroutine

    subroutine scatter_vector(matrix, x, y, status)
        type(ritz_matrix), intent(in) :: matrix
        ENTRY_TYPE, intent(in) :: x(:)
        ENTRY_TYPE, intent(inout) :: y(:)
        integer, intent(out), optional :: status
        call map(c_matrix_scatter, matrix%handle, c_matrix_scalar(matrix%handle), &
            [size(x), 1], x, [size(y), 1], y, status)
    end subroutine

    subroutine scatter_block(matrix, x, y, status)
        type(ritz_matrix), intent(in) :: matrix
        ENTRY_TYPE, intent(in) :: x(:, :)
        ENTRY_TYPE, intent(inout) :: y(:, :)
        integer, intent(out), optional :: status
        call map(c_matrix_scatter, matrix%handle, c_matrix_scalar(matrix%handle), &
            shape(x), x, shape(y), y, status)
    end subroutine

    subroutine gather_vector(matrix, x, y, status)
        type(ritz_matrix), intent(in) :: matrix
        ENTRY_TYPE, intent(in) :: x(:)
        ENTRY_TYPE, intent(inout) :: y(:)
        integer, intent(out), optional :: status
        call map(c_matrix_gather, matrix%handle, c_matrix_scalar(matrix%handle), &
            [size(x), 1], x, [size(y), 1], y, status)
    end subroutine

    subroutine gather_block(matrix, x, y, status)
        type(ritz_matrix), intent(in) :: matrix
        ENTRY_TYPE, intent(in) :: x(:, :)
        ENTRY_TYPE, intent(inout) :: y(:, :)
        integer, intent(out), optional :: status
        call map(c_matrix_gather, matrix%handle, c_matrix_scalar(matrix%handle), &
            shape(x), x, shape(y), y, status)
    end subroutine

    subroutine solve_vector(pencil, x, y, status)
        type(ritz_pencil), intent(in) :: pencil
        ENTRY_TYPE, intent(in) :: x(:)
        ENTRY_TYPE, intent(inout) :: y(:)
        integer, intent(out), optional :: status
        call map(c_pencil_solve, pencil%handle, c_pencil_scalar(pencil%handle), &
            [size(x), 1], x, [size(y), 1], y, status)
    end subroutine

    subroutine solve_block(pencil, x, y, status)
        type(ritz_pencil), intent(in) :: pencil
        ENTRY_TYPE, intent(in) :: x(:, :)
        ENTRY_TYPE, intent(inout) :: y(:, :)
        integer, intent(out), optional :: status
        call map(c_pencil_solve, pencil%handle, c_pencil_scalar(pencil%handle), &
            shape(x), x, shape(y), y, status)
    end subroutine

    subroutine pencil_scatter_vector(pencil, x, y, status)
        type(ritz_pencil), intent(in) :: pencil
        ENTRY_TYPE, intent(in) :: x(:)
        ENTRY_TYPE, intent(inout) :: y(:)
        integer, intent(out), optional :: status
        call map(c_pencil_scatter, pencil%handle, c_pencil_scalar(pencil%handle), &
            [size(x), 1], x, [size(y), 1], y, status)
    end subroutine

    subroutine pencil_scatter_block(pencil, x, y, status)
        type(ritz_pencil), intent(in) :: pencil
        ENTRY_TYPE, intent(in) :: x(:, :)
        ENTRY_TYPE, intent(inout) :: y(:, :)
        integer, intent(out), optional :: status
        call map(c_pencil_scatter, pencil%handle, c_pencil_scalar(pencil%handle), &
            shape(x), x, shape(y), y, status)
    end subroutine

    subroutine pencil_gather_vector(pencil, x, y, status)
        type(ritz_pencil), intent(in) :: pencil
        ENTRY_TYPE, intent(in) :: x(:)
        ENTRY_TYPE, intent(inout) :: y(:)
        integer, intent(out), optional :: status
        call map(c_pencil_gather, pencil%handle, c_pencil_scalar(pencil%handle), &
            [size(x), 1], x, [size(y), 1], y, status)
    end subroutine

    subroutine pencil_gather_block(pencil, x, y, status)
        type(ritz_pencil), intent(in) :: pencil
        ENTRY_TYPE, intent(in) :: x(:, :)
        ENTRY_TYPE, intent(inout) :: y(:, :)
        integer, intent(out), optional :: status
        call map(c_pencil_gather, pencil%handle, c_pencil_scalar(pencil%handle), &
            shape(x), x, shape(y), y, status)
    end subroutine

#undef ENTRY_TYPE
#undef SCALAR_CODE
