! The array routines of the module ritzpack_sparse in one scalar type, against matmul.
    subroutine TEST_NAME(scalar)
        integer, intent(in) :: scalar
        integer, parameter :: rows(5) = [1, 1, 2, 3, 3], columns(5) = [1, 3, 2, 1, 2]
        integer, parameter :: starts(4) = [1, 3, 4, 6]
        ENTRY_TYPE :: values(5), dense(3, 3), x(6, 2), y(3, 2), z(3, 2)
        type(ritz_matrix) :: matrices(6)
        type(ritz_pencil) :: pencil
        integer :: i, status

        values = [2, 3, 5, 7, 11]*PHASE
        dense = 0
        do i = 1, 5
            dense(rows(i), columns(i)) = values(i)
        end do
        x = reshape([(i - PHASE, i=1, 12)], shape(x))
        matrices(1) = ritz_matrix_from_csr(3, starts, columns, values)
        matrices(2) = ritz_matrix_from_csr(3_i8, int(starts, i8), int(columns, i8), values)
        matrices(3) = ritz_matrix_from_triplets(3, 5, rows, columns, values)
        matrices(4) = ritz_matrix_from_triplets(3_i8, 5_i8, int(rows, i8), int(columns, i8), values)
        matrices(5) = ritz_matrix_from_elements(3, 1, [1, 4], [1, 2, 3], [dense])
        matrices(6) = ritz_matrix_from_elements(3_i8, 1_i8, [1_i8, 4_i8], [1_i8, 2_i8, 3_i8], &
            [dense])
        pencil = ritz_pencil_create(matrices(1))
        do i = 1, size(matrices)
            call check(ritz_matrix_scalar(matrices(i)) == scalar, ritz_matrix_message(matrices(i)))
            call ritz_matrix_multiply(matrices(i), x(::2, :), y)
            call check(all(abs(y - matmul(dense, x(::2, :))) < 1e-4), 'a product')
            call ritz_matrix_multiply_adjoint(matrices(i), x(:3, 1), y(:, 1))
            call check(all(abs(y(:, 1) - matmul(x(:3, 1), dense)/PHASE**2) < 1e-4), 'an adjoint')
            call ritz_matrix_destroy(matrices(i))
        end do

        call ritz_pencil_factor(pencil, 0.5_dp, 0.0_dp, status=status)
        call ritz_pencil_solve(pencil, y, z)
        call check(status == RITZ_OK .and. all(abs(matmul(dense, z) - z/2 - y) < 1e-3), 'a solve')
        call ritz_pencil_destroy(pencil)
    end subroutine

#undef TEST_NAME
#undef ENTRY_TYPE
#undef PHASE
