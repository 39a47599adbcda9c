! Element e of a chain of 400 unit springs that is fixed at both ends. Its eigenvalues are
! 4 sin(k pi / 800)^2. Node i is unknown 2 i, so the odd numbers are gaps.
subroutine spring(element, order, unknowns, values, failure)
    implicit none
    integer, intent(in) :: element
    integer, intent(out) :: order, unknowns(2), failure
    double precision, intent(out) :: values(4)
    order = 2
    unknowns = 2*mod([element - 1, element], 400)
    values = [1, -1, -1, 1]
    failure = merge(4711, 0, element > 400)
end subroutine
