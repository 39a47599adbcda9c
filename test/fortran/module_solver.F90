! The module ritzpack.
program module_solver
    use, intrinsic :: iso_c_binding, only: c_int64_t
    use ritzpack
    implicit none
    integer, parameter :: sp = kind(1.0), dp = kind(1d0), n = 320
    integer :: passed = 0, failed = 0

    call arrays_in_real32(RITZ_REAL32, 1e-3_dp)
    call arrays_in_real64(RITZ_REAL64, 1e-9_dp)
    call arrays_in_complex64(RITZ_COMPLEX64, 1e-3_dp)
    call arrays_in_complex128(RITZ_COMPLEX128, 1e-9_dp)
    call options_take_fortran_strings()
    call arrays_of_the_wrong_type_end_the_solve()
    call progress_and_sums_come_as_arrays()
    call a_general_problem_gives_schur_form_and_left_vectors()
    call a_solve_that_winds_up_gives_a_block_and_estimates()
    call an_interval_is_counted_and_filtered()
    call the_hosts_weight_function_shapes_the_filter()
    call finish()

contains

#include "checks.inc"

#define TEST_NAME arrays_in_real32
#define ENTRY_TYPE real(sp)
#define PHASE 1
#include "typed_solver.inc"

#define TEST_NAME arrays_in_real64
#define ENTRY_TYPE real(dp)
#define PHASE 1
#include "typed_solver.inc"

#define TEST_NAME arrays_in_complex64
#define ENTRY_TYPE complex(sp)
#define PHASE (0.6_dp, 0.8_dp)
#include "typed_solver.inc"

#define TEST_NAME arrays_in_complex128
#define ENTRY_TYPE complex(dp)
#define PHASE (0.6_dp, 0.8_dp)
#include "typed_solver.inc"

    subroutine options_take_fortran_strings()
        character(20), parameter :: name = 'which', value = 'largest'
        type(ritz_solver) :: solver
        type(ritz_option) :: option
        character(:), allocatable :: text
        real(dp) :: number
        integer :: i, status

        solver = ritz_create(RITZ_COMPLEX128, RITZ_GENERAL, int(n, c_int64_t), 2)
        call check(ritz_rows(solver) == n, 'the size')
        call check(ritz_scalar(solver) == RITZ_COMPLEX128, 'the scalar')
        do i = 1, 1000
            option = ritz_option_at(i)
            if (option%name == '') exit
            text = option%initial
            if (option%name == 'tol') text = '1e-10'  ! what auto stands for
            call check(ritz_get_text(solver, option%name) == text, option%name)
        end do
        call check(i > 5 .and. i < 1000, 'the table of options has rows, and an end')
        call ritz_set_text(solver, name, value, status)
        call check(status == RITZ_OK, 'trailing blanks are dropped')
        call check(len(ritz_get_text(solver, name)) == len('largest'), 'a string has its length')
        call ritz_set_integer(solver, 'seed', 5000000000_c_int64_t)
        call check(ritz_get_text(solver, 'seed') == '5000000000', 'a wide integer')
        call ritz_set_integer(solver, 'seed', 7)
        call check(ritz_get_text(solver, 'seed') == '7', 'a default integer')
        call ritz_set_real(solver, 'tol', 0.125)
        text = ritz_get_text(solver, 'tol')
        read (text, *) number
        call check(abs(number - 0.125_dp) < 1e-15_dp, 'a default real')
        call ritz_set_complex(solver, 'target', (1.5_dp, -2.5_dp))
        call check_contains(ritz_get_text(solver, 'target'), '-2.5')
        call check(len(ritz_get_text(solver, 'none')) == 0, 'an unknown option has no text')
        call ritz_set_text(solver, 'whch', 'largest', status)
        call check(status == RITZ_BAD_ARGUMENT, 'an unknown option is an error')
        call check_contains(ritz_message(solver), 'whch')
        call check_contains(ritz_version(), '.')
        call ritz_destroy(solver)
        call ritz_destroy(solver)  ! twice is harmless
    end subroutine

    subroutine arrays_of_the_wrong_type_end_the_solve()
        type(ritz_solver) :: solver
        type(ritz_request) :: request
        real(sp), pointer :: x(:, :), y(:, :)

        solver = ritz_create(RITZ_REAL64, RITZ_HERMITIAN, n, 2)
        call ritz_offer(solver, RITZ_APPLY_A)
        do while (ritz_next(solver, request))
            call ritz_blocks(request, x, y)
            call check(all(shape(x) == [n, 0]) .and. all(shape(y) == [n, 0]), 'empty blocks')
        end do
        call check(ritz_status(solver) == RITZ_BAD_ARGUMENT, 'blocks of the wrong type')
        call check_contains(ritz_message(solver), 'declare them real(c_double)')
        call ritz_destroy(solver)

        solver = ritz_create(RITZ_REAL64, RITZ_HERMITIAN, n, 2)
        call ritz_start(solver, spread((1.0, 0.0), 1, n))
        call check_contains(ritz_message(solver), 'ritz_start was given complex(c_float)')
        call ritz_destroy(solver)

        solver = ritz_create(RITZ_REAL64, RITZ_HERMITIAN, n, 2)
        call ritz_start(solver, spread(1.0_dp, 1, n - 1))
        call check(ritz_status(solver) == RITZ_BAD_ARGUMENT, 'a start vector that is too short')
        call ritz_destroy(solver)
    end subroutine

    ! The host is complex, so the real sums must not be mistaken for blocks of the wrong type.
    subroutine progress_and_sums_come_as_arrays()
        type(ritz_solver) :: solver
        type(ritz_request) :: request
        complex(dp), pointer :: x(:, :), y(:, :)
        real(dp), pointer :: real_vector(:)
        integer :: i, sums
        real(dp) :: estimate

        solver = ritz_create(RITZ_COMPLEX128, RITZ_HERMITIAN, n, 8)
        call ritz_offer(solver, RITZ_APPLY_A + RITZ_PROGRESS + RITZ_SUM)
        call ritz_set_text(solver, 'which', 'largest')
        sums = 0
        estimate = 0
        do while (ritz_next(solver, request))
            call ritz_blocks(request, x, y)
            y = spread([(i, i=1, n - 1), 2*n], 2, size(x, 2))*x
            sums = sums + size(request%sums)
            if (request%job /= RITZ_PROGRESS .or. request%converged == 0) cycle
            call check(size(request%residuals) == size(request%values), 'a residual for each value')
            estimate = real(request%values(1))
            call ritz_stop(solver)
        end do
        call check(ritz_status(solver) == RITZ_STOPPED, ritz_message(solver))
        call check(sums > 0, 'sums were requested')
        call check(abs(estimate - 2*n) < 1e-6_dp, 'the estimate')
        call check(abs(ritz_value(solver, 1) - 2*n) < 1e-6_dp, 'the pair that was kept')
        call ritz_vector(solver, 1, real_vector)
        call check(.not. associated(real_vector), 'no vector of the wrong type')
        call ritz_destroy(solver)
    end subroutine

    subroutine a_solve_that_winds_up_gives_a_block_and_estimates()
        type(ritz_solver) :: solver
        type(ritz_request) :: request
        real(dp), pointer :: x(:, :), y(:, :), rough(:)
        real(dp) :: d(n)
        integer :: i

        d = [(i, i=1, n - 2), 5*n, 9*n]
        solver = ritz_create(RITZ_REAL64, RITZ_HERMITIAN, n, 5)
        call ritz_offer(solver, RITZ_APPLY_A)
        call ritz_set_text(solver, 'which', 'largest')
        call ritz_set_text(solver, 'estimates', 'on')
        do while (ritz_next(solver, request))
            call ritz_blocks(request, x, y)
            y = spread(d, 2, size(x, 2))*x
            if (ritz_work(solver, RITZ_APPLY_A) > 30) call ritz_wind_up(solver)
        end do
        call check(ritz_status(solver) == RITZ_STOPPED, ritz_message(solver))
        call ritz_vectors(solver, x)
        call check(all(shape(x) == [n, 2]), 'the converged vectors')
        call check(abs(abs(x(n, 1)*x(n - 1, 2)) - 1) < 1e-9_dp, 'their entries')
        call check(ritz_estimates(solver) == 3, 'the estimates')
        call check(ritz_remarks(solver, 3) == RITZ_UNCONVERGED, 'their remark')
        call ritz_vector(solver, 3, rough)
        call check(abs(sum(d*rough**2) - ritz_value(solver, 3)) < 1e-9_dp, 'their vectors')
        call ritz_destroy(solver)
    end subroutine

    subroutine an_interval_is_counted_and_filtered()
        type(ritz_solver) :: solver
        type(ritz_request) :: request
        real(dp), pointer :: x(:, :), y(:, :)
        integer :: i

        solver = ritz_create(RITZ_REAL64, RITZ_HERMITIAN, n, 0)
        call ritz_offer(solver, RITZ_APPLY_A)
        call ritz_set_interval(solver, 99.5_dp, 104.5_dp)
        do while (ritz_next(solver, request))
            call ritz_blocks(request, x, y)
            y = spread([(i, i=1, n)], 2, size(x, 2))*x
        end do
        call check(all(abs([(ritz_value(solver, i) - (99 + i), i=1, 5)]) < 1e-8_dp), 'the values')
        call check(abs(ritz_count(solver) - 5) + ritz_count_error(solver) < 1e-9_dp, 'the count')
        call check(ritz_filter(solver, 102.0_dp) > 5*abs(ritz_filter(solver, 300.0_dp)), 'a filter')
        call check_contains(ritz_reason(solver), 'interval')
        call ritz_destroy(solver)
    end subroutine

    ! The transform of this weight is a Gaussian in the frequency, round the root of 102. The host is
    ! complex, so the real times must not be mistaken for blocks of the wrong type.
    subroutine the_hosts_weight_function_shapes_the_filter()
        real(dp), parameter :: frequency = sqrt(102.0_dp), width = 3
        type(ritz_solver) :: solver
        type(ritz_request) :: request
        complex(dp), pointer :: x(:, :), y(:, :)
        real(dp) :: ratio
        integer :: i

        solver = ritz_create(RITZ_COMPLEX128, RITZ_HERMITIAN, n, 0)
        call ritz_offer(solver, RITZ_APPLY_A + RITZ_WEIGH)
        call ritz_set_interval(solver, 99.5_dp, 104.5_dp)
        call ritz_set_text(solver, 'weight', 'host')
        call ritz_set_real(solver, 'end-time', 4*width)
        call ritz_set_real(solver, 'time-step', 0.02_dp)
        do while (ritz_next(solver, request))
            request%weights = cos(frequency*request%times)*exp(-(request%times/width)**2/2)
            call ritz_blocks(request, x, y)
            y = spread([(i, i=1, n)], 2, size(x, 2))*x
        end do
        call check(ritz_status(solver) == RITZ_CONVERGED, ritz_message(solver))
        call check(all(abs([(ritz_value(solver, i) - (99 + i), i=1, 5)]) < 1e-8_dp), 'the values')
        ratio = ritz_filter(solver, verlet_value(frequency + 1/width, 0.02_dp))/ &
            ritz_filter(solver, verlet_value(frequency, 0.02_dp))
        call check(abs(ratio - exp(-0.5_dp)) < 1e-3_dp, 'the filter is the transform of the weight')
        call ritz_destroy(solver)
    end subroutine

    ! The eigenvalue that swings with this frequency under Verlet's scheme.
    real(dp) function verlet_value(frequency, step)
        real(dp), intent(in) :: frequency, step
        verlet_value = (2*sin(frequency*step/2)/step)**2
    end function

    ! A x, or its transpose, for the upper bidiagonal A with 1, ..., n on its diagonal and 1 above.
    function bidiagonal(x, adjoint) result(y)
        real(dp), intent(in) :: x(:)
        logical, intent(in) :: adjoint
        real(dp) :: y(n)
        integer :: i
        y = [(i, i=1, n)]*x + eoshift(x, merge(-1, 1, adjoint))
    end function

    type(ritz_solver) function solved_bidiagonal(vectors) result(solver)
        character(*), intent(in) :: vectors
        type(ritz_request) :: request
        real(dp), pointer :: x(:, :), y(:, :)
        integer :: j
        solver = ritz_create(RITZ_REAL64, RITZ_GENERAL, n, 2)
        call ritz_offer(solver, RITZ_APPLY_A + RITZ_ADJOINT + RITZ_CHOOSE_SHIFTS)
        call ritz_set_text(solver, 'form', vectors)
        call ritz_set_text(solver, 'restart-shifts', 'host')
        do while (ritz_next(solver, request))
            request%shifts = request%values(size(request%values) - size(request%shifts) + 1:)
            call ritz_blocks(request, x, y)
            do j = 1, size(x, 2)
                y(:, j) = bidiagonal(x(:, j), request%adjoint)
            end do
        end do
        call check(ritz_status(solver) == RITZ_CONVERGED, ritz_message(solver))
        call check(ritz_work(solver, RITZ_CHOOSE_SHIFTS) > 0, 'the host chose the shifts')
    end function

    subroutine a_general_problem_gives_schur_form_and_left_vectors()
        type(ritz_solver) :: solver
        real(dp), pointer :: first(:), second(:), left(:), t(:, :)

        solver = solved_bidiagonal('schur')
        call ritz_vector(solver, 1, first)
        call ritz_vector(solver, 2, second)
        call ritz_schur_form(solver, t)
        call check(all(shape(t) == 2), 'the order of the Schur form')
        call check(all(abs(bidiagonal(second, .false.) - t(1, 2)*first - t(2, 2)*second) < &
            1e-6_dp), 'A Q = Q T')
        call ritz_destroy(solver)

        solver = solved_bidiagonal('both')
        call ritz_vector(solver, 1, first)
        call ritz_left_vector(solver, 1, left)
        call check(all(abs(bidiagonal(left, .true.) - n*left) < 1e-6_dp), 'a left vector')
        call check(abs(ritz_condition(solver, 1)*abs(sum(left*first))/sqrt(sum(left**2)) - 1) < &
            1e-6_dp, 'a condition number')
        call check(abs(ritz_value_imag(solver, 1)) < 1e-9_dp, 'an imaginary part')
        call ritz_schur_form(solver, t)
        call check(.not. associated(t), 'no Schur form unless asked for')
        call ritz_destroy(solver)
    end subroutine

end program
