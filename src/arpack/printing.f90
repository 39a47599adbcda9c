! The routines by which ARPACK's examples, and programs that grew from them, print their results.
! They are in Fortran, since only its run-time library knows the caller's units.
module ritzpack_arpack_printing
    implicit none
    private
    public :: print_table

contains

    ! A negative `digits` asks for lines of 72 columns in place of 132, and 0 for four digits.
    subroutine print_table(unit, title, entries, parts, digits)
        integer, intent(in) :: unit, parts, digits
        character(*), intent(in) :: title
        complex(kind(1d0)), intent(in) :: entries(:, :)
        character(40) :: layout
        integer :: shown, width, across, first, last, i, j

        shown = merge(4, min(abs(digits), 17), digits == 0)
        width = shown + 9
        across = max((merge(72, 132, digits < 0) - 8)/(parts*width), 1)
        write (unit, '(/1x, a/1x, a)') trim(title), repeat('-', min(len_trim(title), 80))
        do first = 1, size(entries, 2), across
            last = min(first + across - 1, size(entries, 2))
            write (layout, '(a, i0, a, i0, a)') '(8x, ', across, 'i', parts*width, ')'
            if (size(entries, 2) > 1) write (unit, layout) (j, j=first, last)
            write (layout, '(a, i0, a, i0, a, i0, a)') '(i8, ', parts*across, 'es', width, '.', &
                shown - 1, 'e3)'
            do i = 1, size(entries, 1)
                if (parts == 1) write (unit, layout) i, real(entries(i, first:last))
                if (parts == 2) write (unit, layout) i, entries(i, first:last)
            end do
        end do
        write (unit, '()')
    end subroutine

end module

subroutine smout(unit, m, n, a, lda, digits, title)
    use ritzpack_arpack_printing
    implicit none
    integer, intent(in) :: unit, m, n, lda, digits
    real, intent(in) :: a(lda, *)
    character(*), intent(in) :: title
    call print_table(unit, title, cmplx(a(:m, :n), kind=kind(1d0)), 1, digits)
end subroutine

subroutine svout(unit, n, x, digits, title)
    implicit none
    integer, intent(in) :: unit, n, digits
    real, intent(in) :: x(*)
    character(*), intent(in) :: title
    call smout(unit, n, 1, x, max(n, 1), digits, title)
end subroutine

subroutine dmout(unit, m, n, a, lda, digits, title)
    use ritzpack_arpack_printing
    implicit none
    integer, intent(in) :: unit, m, n, lda, digits
    double precision, intent(in) :: a(lda, *)
    character(*), intent(in) :: title
    call print_table(unit, title, cmplx(a(:m, :n), kind=kind(1d0)), 1, digits)
end subroutine

subroutine dvout(unit, n, x, digits, title)
    implicit none
    integer, intent(in) :: unit, n, digits
    double precision, intent(in) :: x(*)
    character(*), intent(in) :: title
    call dmout(unit, n, 1, x, max(n, 1), digits, title)
end subroutine

subroutine cmout(unit, m, n, a, lda, digits, title)
    use ritzpack_arpack_printing
    implicit none
    integer, intent(in) :: unit, m, n, lda, digits
    complex, intent(in) :: a(lda, *)
    character(*), intent(in) :: title
    call print_table(unit, title, cmplx(a(:m, :n), kind=kind(1d0)), 2, digits)
end subroutine

subroutine cvout(unit, n, x, digits, title)
    implicit none
    integer, intent(in) :: unit, n, digits
    complex, intent(in) :: x(*)
    character(*), intent(in) :: title
    call cmout(unit, n, 1, x, max(n, 1), digits, title)
end subroutine

subroutine zmout(unit, m, n, a, lda, digits, title)
    use ritzpack_arpack_printing
    implicit none
    integer, intent(in) :: unit, m, n, lda, digits
    complex(kind(1d0)), intent(in) :: a(lda, *)
    character(*), intent(in) :: title
    call print_table(unit, title, cmplx(a(:m, :n), kind=kind(1d0)), 2, digits)
end subroutine

subroutine zvout(unit, n, x, digits, title)
    implicit none
    integer, intent(in) :: unit, n, digits
    complex(kind(1d0)), intent(in) :: x(*)
    character(*), intent(in) :: title
    call zmout(unit, n, 1, x, max(n, 1), digits, title)
end subroutine

subroutine ivout(unit, n, x, digits, title)
    implicit none
    integer, intent(in) :: unit, n, x(*), digits
    character(*), intent(in) :: title
    write (unit, '(/1x, a/1x, a)') trim(title), repeat('-', min(len_trim(title), 80))
    if (n > 0 .and. digits < 0) write (unit, '(6i12)') x(:n)
    if (n > 0 .and. digits >= 0) write (unit, '(11i12)') x(:n)
    write (unit, '()')
end subroutine
