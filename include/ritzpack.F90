! ritzpack.h for Fortran 2003. Every function and constant has its C name, and that header is the
! reference. What differs:
!
!   - Pairs and options count from 1, strings are Fortran's, and arrays bring their own shape.
!   - A function that returns a status is a subroutine, with `status` as an optional last argument.
!   - ritz_next(solver, request) is true while there is a request, and ritz_blocks gives x and y:
!
!         do while (ritz_next(solver, request))
!             call ritz_blocks(request, x, y)
!             y = matmul(a, x)
!         end do
!
! The preprocessor stands in for templates: it makes the array routines for each scalar type. The
! files *_generated.inc follow from the C header. Those of wrappers hold their module's `contains`.

module ritzpack_constants
    implicit none
#include "ritzpack.inc"
end module

#include "modules/solver_c.inc"

module ritzpack_real32
#define ENTRY_TYPE real(c_float)
#define SCALAR_CODE RITZ_REAL32
#include "modules/solver_typed.inc"
end module

module ritzpack_real64
#define ENTRY_TYPE real(c_double)
#define SCALAR_CODE RITZ_REAL64
#include "modules/solver_typed.inc"
end module

module ritzpack_complex64
#define ENTRY_TYPE complex(c_float)
#define SCALAR_CODE RITZ_COMPLEX64
#include "modules/solver_typed.inc"
end module

module ritzpack_complex128
#define ENTRY_TYPE complex(c_double)
#define SCALAR_CODE RITZ_COMPLEX128
#include "modules/solver_typed.inc"
end module

module ritzpack_untyped
    use ritzpack_c
    implicit none
    private
    public :: ritz_solver, ritz_request, ritz_option, ritz_set_complex, ritz_next
    public :: ritz_rigid_motions

#include "modules/solver_untyped_generated.inc"

    subroutine ritz_set_complex(solver, name, value, status)
        type(ritz_solver), intent(in) :: solver
        character(*), intent(in) :: name
        complex(c_double), intent(in) :: value
        integer, intent(out), optional :: status
        call give(status, &
            c_set_complex(solver%handle, trim(name)//c_null_char, real(value), aimag(value)))
    end subroutine

    ! points is 3 by n, and motions n by 6, where n is the size of axes.
    subroutine ritz_rigid_motions(axes, points, motions, status)
        integer, intent(in) :: axes(:)
        real(c_double), intent(in), target :: points(3, size(axes))
        real(c_double), intent(out), target :: motions(size(axes), 6)
        integer, intent(out), optional :: status
        integer(c_int32_t), allocatable, target :: copied(:)
        allocate (copied(size(axes) + 1))
        copied(:size(axes)) = int(axes, c_int32_t)
        call give(status, c_rigid_motions(size(axes, kind=c_int64_t), c_loc(copied), &
            c_loc(points), c_loc(motions)))
    end subroutine

    logical function ritz_next(solver, request)
        type(ritz_solver), intent(in) :: solver
        type(ritz_request), intent(out) :: request
        type(c_request), pointer :: raw
        request%solver = solver
        request%handle = c_next(solver%handle)
        ritz_next = c_associated(request%handle)
        if (.not. ritz_next) return
        call c_f_pointer(request%handle, raw)
        request%job = raw%job
        request%scalar = raw%scalar
        request%step = int(raw%step)
        request%converged = int(raw%converged)
        request%level = int(raw%level)
        request%coefficient = int(raw%coefficient)
        request%shift = cmplx(raw%shift(1), raw%shift(2), c_double)
        request%adjoint = raw%adjoint /= 0
        call point_at_lists(raw, request)
    end function

    subroutine point_at_lists(raw, request)
        type(c_request), intent(in) :: raw
        type(ritz_request), intent(inout) :: request
        ! An empty array needs an address too, and any will do.
        call c_f_pointer(request%handle, request%values, [0])
        call c_f_pointer(request%handle, request%residuals, [0])
        request%sums => request%residuals
        request%times => request%residuals
        request%weights => request%residuals
        request%shifts => request%values
        if (c_associated(raw%values)) call c_f_pointer(raw%values, request%values, [raw%estimates])
        if (c_associated(raw%residuals)) &
            call c_f_pointer(raw%residuals, request%residuals, [raw%estimates])
        if (raw%job == RITZ_SUM) call c_f_pointer(raw%y, request%sums, [raw%rows])
        if (raw%job == RITZ_CHOOSE_SHIFTS) call c_f_pointer(raw%y, request%shifts, [raw%rows])
        if (raw%job /= RITZ_WEIGH) return
        call c_f_pointer(raw%x, request%times, [raw%rows])
        call c_f_pointer(raw%y, request%weights, [raw%rows])
    end subroutine

end module

module ritzpack
    use ritzpack_constants
    use ritzpack_untyped
    use ritzpack_real32
    use ritzpack_real64
    use ritzpack_complex64
    use ritzpack_complex128
    implicit none
end module
