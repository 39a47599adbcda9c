#include "spring.inc"

! The module ritzpack_sparse.
program module_sparse
    use, intrinsic :: iso_c_binding, only: i8 => c_int64_t
    use ritzpack_sparse
    implicit none
    integer, parameter :: sp = kind(1.0), dp = kind(1d0)
    real(dp), parameter :: pi = acos(-1.0_dp)
    external :: spring
    integer :: passed = 0, failed = 0

    call arrays_in_real32(RITZ_REAL32)
    call arrays_in_real64(RITZ_REAL64)
    call arrays_in_complex64(RITZ_COMPLEX64)
    call arrays_in_complex128(RITZ_COMPLEX128)
    call a_routine_gives_modes_in_its_own_numbering(0)
    call a_routine_gives_modes_in_its_own_numbering(RITZ_STREAMED)
    call a_null_space_is_kept_out()
    call a_file_is_read()
    call errors_are_told()
    call finish()

contains

#include "checks.inc"

#define TEST_NAME arrays_in_real32
#define ENTRY_TYPE real(sp)
#define PHASE 1
#include "typed_sparse.inc"

#define TEST_NAME arrays_in_real64
#define ENTRY_TYPE real(dp)
#define PHASE 1
#include "typed_sparse.inc"

#define TEST_NAME arrays_in_complex64
#define ENTRY_TYPE complex(sp)
#define PHASE (0.6_dp, 0.8_dp)
#include "typed_sparse.inc"

#define TEST_NAME arrays_in_complex128
#define ENTRY_TYPE complex(dp)
#define PHASE (0.6_dp, 0.8_dp)
#include "typed_sparse.inc"

    subroutine a_routine_gives_modes_in_its_own_numbering(layout)
        integer, intent(in) :: layout
        type(ritz_matrix) :: k
        type(ritz_pencil) :: pencil
        type(ritz_solver) :: solver
        real(dp), pointer :: x(:)
        real(dp) :: mode(800), back(399)
        integer :: i, negative

        k = ritz_matrix_from_routine(RITZ_REAL64, 800, 400, 2, spring, layout)
        call check(ritz_matrix_rows(k) == 399, ritz_matrix_message(k))
        call check(ritz_matrix_structure(k) == RITZ_HERMITIAN, 'the structure')
        solver = ritz_sparse_solve(k, nev=2)
        call check(ritz_status(solver) == RITZ_CONVERGED, ritz_message(solver))
        call check(abs(ritz_value(solver, 2)/(4*sin(pi/400)**2) - 1) < 1e-9_dp, 'a value')
        call ritz_vector(solver, 1, x)
        call ritz_matrix_scatter(k, x, mode)
        call check(all(abs(abs(mode(2::2)) - sin([(i, i=1, 400)]*pi/400)/sqrt(200.0_dp)) < &
            1e-8_dp) .and. all(abs(mode(1::2)) <= 0), 'a mode, with its gaps')
        call ritz_matrix_gather(k, mode, back)
        call check(all(abs(back - x) <= 0), 'gather undoes scatter')

        pencil = ritz_pencil_create(k)
        call ritz_pencil_factor(pencil, 4*sin(10.5_dp*pi/800)**2, 0.0_dp, negative)
        call check(negative == 10, 'the inertia')
        call ritz_pencil_destroy(pencil)
        call ritz_destroy(solver)
        call ritz_matrix_destroy(k)
    end subroutine

    ! A free chain of n unit masses has the eigenvalues 4 sin(k pi / (2 n))^2, from k = 0.
    subroutine a_null_space_is_kept_out()
        integer, parameter :: n = 400
        type(ritz_matrix) :: k
        type(ritz_pencil) :: pencil
        type(ritz_solver) :: solver
        type(ritz_request) :: request
        real(dp), pointer :: x(:)
        real(dp) :: mode(n), back(n - 1)
        integer :: i

        k = ritz_matrix_from_elements(n, n - 1, [(2*i - 1, i=1, n)], [(i, i + 1, i=1, n - 1)], &
            [(1.0_dp, -1.0_dp, 1.0_dp, i=1, n - 1)], RITZ_PACKED_LOWER)
        pencil = ritz_pencil_create(k)
        call ritz_pencil_set_nullspace(pencil, 1, n, [(i, i=1, n)], spread(1, 1, n), &
            spread(1.0_dp, 1, n))
        call ritz_pencil_set_text(pencil, 'constraint', 'reduction')
        call check(ritz_pencil_rows(pencil) == n - 1, ritz_pencil_message(pencil))
        solver = ritz_pencil_solver(pencil, 1)
        do while (ritz_next(solver, request))
            call ritz_pencil_answer(pencil, solver, request)
        end do
        call check(abs(ritz_value(solver, 1)/(4*sin(pi/(2*n))**2) - 1) < 1e-9_dp, &
            ritz_message(solver))
        call ritz_vector(solver, 1, x)
        call ritz_pencil_scatter(pencil, x, mode)
        call check(all(abs(abs(mode) - abs(cos([(i - 0.5_dp, i=1, n)]*pi/n))*sqrt(2.0_dp/n)) < &
            1e-8_dp), 'the mode at full size')
        call ritz_pencil_gather(pencil, mode, back)
        call check(all(abs(back - x) < 1e-10_dp), 'gather undoes scatter')
        call ritz_destroy(solver)
        call ritz_pencil_destroy(pencil)
        call ritz_matrix_destroy(k)
    end subroutine

    subroutine a_file_is_read()
        character(40), parameter :: path = 'triplets.txt'
        type(ritz_matrix) :: a
        open (10, file=path)
        write (10, '(a)') '1 1 2.0', '2 1 -1.0', '2 2 2.0'
        flush (10)
        a = ritz_matrix_read(path, RITZ_FROM_ONE + RITZ_TRIANGLE)
        close (10, status='delete')
        call check(ritz_matrix_entries(a) == 4, ritz_matrix_message(a))
        call ritz_matrix_destroy(a)
        a = ritz_matrix_read(path)
        call check_contains(ritz_matrix_message(a), trim(path))
        call ritz_matrix_destroy(a)
    end subroutine

    subroutine errors_are_told()
        type(ritz_matrix) :: a
        type(ritz_pencil) :: pencil
        type(ritz_solver) :: solver
        type(ritz_option) :: option
        real(sp) :: single(1)
        real(dp) :: x(1, 2), y(1, 1)
        integer :: status

        a = ritz_matrix_from_routine(RITZ_REAL64, 800, 401, 2, spring)
        call check(ritz_matrix_status(a) == RITZ_HOST_FAILED, 'a routine that fails')
        solver = ritz_sparse_solve(a, a, 1, 'tol=1e-6')
        call check_contains(ritz_message(solver), '4711')
        call ritz_destroy(solver)
        call ritz_matrix_destroy(a)

        a = ritz_matrix_from_triplets(1, 1, [1], [1], [2.0_dp])
        single = 0
        call ritz_matrix_multiply(a, [1.0_sp], single, status)
        call check(status == RITZ_BAD_ARGUMENT, 'arrays of the wrong type')
        call check(.not. abs(single(1)) >= 0, 'a failed product is NaN')
        x = 1
        call ritz_matrix_multiply(a, x, y, status)
        call check(status == RITZ_BAD_ARGUMENT, 'too few columns')

        pencil = ritz_pencil_create(a, a)
        option = ritz_pencil_option_at(1)
        call ritz_pencil_set_text(pencil, option%name, option%initial, status)
        call check(status == RITZ_OK, ritz_pencil_message(pencil))
        call ritz_pencil_set_text(pencil, 'colour', 'red')
        call check(ritz_pencil_status(pencil) == RITZ_BAD_ARGUMENT, 'an unknown option')
        call check_contains(ritz_pencil_message(pencil), 'colour')
        call ritz_pencil_destroy(pencil)

        pencil = ritz_pencil_create(a)
        call ritz_pencil_set_near_nullspace(pencil, x, status)
        call check(status == RITZ_OK, ritz_pencil_message(pencil))
        call ritz_pencil_set_near_nullspace(pencil, real(x, sp))
        call check(ritz_pencil_status(pencil) == RITZ_BAD_ARGUMENT, 'vectors of the wrong type')
        call ritz_pencil_destroy(pencil)
        call ritz_matrix_destroy(a)
    end subroutine

end program
