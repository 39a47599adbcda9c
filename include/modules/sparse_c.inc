! ritzpack_sparse.h as C has it. Programs use the module ritzpack_sparse.
module ritzpack_sparse_c
    use ritzpack_c
    implicit none

    type :: ritz_matrix
        type(c_ptr) :: handle = c_null_ptr  ! the ritz_matrix * of C
    end type

    type :: ritz_pencil
        type(c_ptr) :: handle = c_null_ptr  ! the ritz_pencil * of C
    end type

    interface
        type(c_ptr) function c_matrix_from_csr(scalar, n, row_starts, columns, values, layout) &
                bind(c, name='ritz_matrix_from_csr')
            import
            integer(c_int), value :: scalar, layout
            integer(c_int64_t), value :: n
            type(c_ptr), value :: row_starts, columns, values
        end function
        type(c_ptr) function c_matrix_from_triplets(scalar, n, entries, rows, columns, values, &
                layout) bind(c, name='ritz_matrix_from_triplets')
            import
            integer(c_int), value :: scalar, layout
            integer(c_int64_t), value :: n, entries
            type(c_ptr), value :: rows, columns, values
        end function
        type(c_ptr) function c_matrix_read(path, layout) bind(c, name='ritz_matrix_read')
            import
            character(kind=c_char), intent(in) :: path(*)
            integer(c_int), value :: layout
        end function
        type(c_ptr) function c_matrix_from_elements(scalar, n, elements, starts, unknowns, values, &
                layout) bind(c, name='ritz_matrix_from_elements')
            import
            integer(c_int), value :: scalar, layout
            integer(c_int64_t), value :: n, elements
            type(c_ptr), value :: starts, unknowns, values
        end function
        subroutine c_matrix_destroy(matrix) bind(c, name='ritz_matrix_destroy')
            import
            type(c_ptr), value :: matrix
        end subroutine
        integer(c_int) function c_matrix_status(matrix) bind(c, name='ritz_matrix_status')
            import
            type(c_ptr), value :: matrix
        end function
        type(c_ptr) function c_matrix_message(matrix) bind(c, name='ritz_matrix_message')
            import
            type(c_ptr), value :: matrix
        end function
        integer(c_int) function c_matrix_scalar(matrix) bind(c, name='ritz_matrix_scalar')
            import
            type(c_ptr), value :: matrix
        end function
        integer(c_int) function c_matrix_structure(matrix) bind(c, name='ritz_matrix_structure')
            import
            type(c_ptr), value :: matrix
        end function
        integer(c_int64_t) function c_matrix_rows(matrix) bind(c, name='ritz_matrix_rows')
            import
            type(c_ptr), value :: matrix
        end function
        integer(c_int64_t) function c_matrix_entries(matrix) bind(c, name='ritz_matrix_entries')
            import
            type(c_ptr), value :: matrix
        end function
        integer(c_int) function c_matrix_multiply(matrix, columns, x, ldx, y, ldy) &
                bind(c, name='ritz_matrix_multiply')
            import
            type(c_ptr), value :: matrix, x, y
            integer(c_int64_t), value :: columns, ldx, ldy
        end function
        integer(c_int) function c_matrix_multiply_adjoint(matrix, columns, x, ldx, y, ldy) &
                bind(c, name='ritz_matrix_multiply_adjoint')
            import
            type(c_ptr), value :: matrix, x, y
            integer(c_int64_t), value :: columns, ldx, ldy
        end function
        integer(c_int) function c_matrix_scatter(matrix, columns, x, ldx, y, ldy) &
                bind(c, name='ritz_matrix_scatter')
            import
            type(c_ptr), value :: matrix, x, y
            integer(c_int64_t), value :: columns, ldx, ldy
        end function
        integer(c_int) function c_matrix_gather(matrix, columns, x, ldx, y, ldy) &
                bind(c, name='ritz_matrix_gather')
            import
            type(c_ptr), value :: matrix, x, y
            integer(c_int64_t), value :: columns, ldx, ldy
        end function
        type(c_ptr) function c_sparse_solve(a, b, nev, options) bind(c, name='ritz_sparse_solve')
            import
            type(c_ptr), value :: a, b
            integer(c_int64_t), value :: nev
            character(kind=c_char), intent(in) :: options(*)
        end function
        type(c_ptr) function c_pencil_create(a, b) bind(c, name='ritz_pencil_create')
            import
            type(c_ptr), value :: a, b
        end function
        subroutine c_pencil_destroy(pencil) bind(c, name='ritz_pencil_destroy')
            import
            type(c_ptr), value :: pencil
        end subroutine
        integer(c_int) function c_pencil_status(pencil) bind(c, name='ritz_pencil_status')
            import
            type(c_ptr), value :: pencil
        end function
        type(c_ptr) function c_pencil_message(pencil) bind(c, name='ritz_pencil_message')
            import
            type(c_ptr), value :: pencil
        end function
        integer(c_int) function c_pencil_scalar(pencil) bind(c, name='ritz_pencil_scalar')
            import
            type(c_ptr), value :: pencil
        end function
        integer(c_int) function c_pencil_set_text(pencil, name, value) &
                bind(c, name='ritz_pencil_set_text')
            import
            type(c_ptr), value :: pencil
            character(kind=c_char), intent(in) :: name(*), value(*)
        end function
        type(c_ptr) function c_pencil_option_at(i) bind(c, name='ritz_pencil_option_at')
            import
            integer(c_int64_t), value :: i
        end function
        type(c_ptr) function c_pencil_solver(pencil, nev) bind(c, name='ritz_pencil_solver')
            import
            type(c_ptr), value :: pencil
            integer(c_int64_t), value :: nev
        end function
        integer(c_int) function c_pencil_answer(pencil, solver, request) &
                bind(c, name='ritz_pencil_answer')
            import
            type(c_ptr), value :: pencil, solver, request
        end function
        integer(c_int) function c_pencil_factor(pencil, shift_real, shift_imag, negative) &
                bind(c, name='ritz_pencil_factor')
            import
            type(c_ptr), value :: pencil
            real(c_double), value :: shift_real, shift_imag
            integer(c_int64_t), intent(out) :: negative
        end function
        integer(c_int) function c_pencil_solve(pencil, columns, x, ldx, y, ldy) &
                bind(c, name='ritz_pencil_solve')
            import
            type(c_ptr), value :: pencil, x, y
            integer(c_int64_t), value :: columns, ldx, ldy
        end function
        integer(c_int) function c_pencil_set_near_nullspace(pencil, columns, x, ldx) &
                bind(c, name='ritz_pencil_set_near_nullspace')
            import
            type(c_ptr), value :: pencil, x
            integer(c_int64_t), value :: columns, ldx
        end function
        integer(c_int) function c_pencil_set_nullspace(pencil, scalar, m, entries, rows, columns, &
                values, layout) bind(c, name='ritz_pencil_set_nullspace')
            import
            type(c_ptr), value :: pencil, rows, columns, values
            integer(c_int), value :: scalar, layout
            integer(c_int64_t), value :: m, entries
        end function
        integer(c_int) function c_pencil_add_level(pencil, scalar, m, entries, rows, columns, &
                values, layout) bind(c, name='ritz_pencil_add_level')
            import
            type(c_ptr), value :: pencil, rows, columns, values
            integer(c_int), value :: scalar, layout
            integer(c_int64_t), value :: m, entries
        end function
        integer(c_int64_t) function c_pencil_rows(pencil) bind(c, name='ritz_pencil_rows')
            import
            type(c_ptr), value :: pencil
        end function
        integer(c_int) function c_pencil_scatter(pencil, columns, x, ldx, y, ldy) &
                bind(c, name='ritz_pencil_scatter')
            import
            type(c_ptr), value :: pencil, x, y
            integer(c_int64_t), value :: columns, ldx, ldy
        end function
        integer(c_int) function c_pencil_gather(pencil, columns, x, ldx, y, ldy) &
                bind(c, name='ritz_pencil_gather')
            import
            type(c_ptr), value :: pencil, x, y
            integer(c_int64_t), value :: columns, ldx, ldy
        end function
    end interface

contains

    ! The caller's layout, with the flags that follow from Fortran and from the kind of the indices.
    integer(c_int) function flags_for(layout, index_kind) result(flags)
        integer, intent(in), optional :: layout
        integer, intent(in) :: index_kind
        integer :: given
        given = 0
        if (present(layout)) given = iand(layout, not(RITZ_INDEX64))
        if (index_kind == c_int64_t) given = ior(given, RITZ_INDEX64)
        flags = int(ior(given, RITZ_FROM_ONE), c_int)
    end function

end module
