! Contained in each test program, which declares the integers `passed` and `failed`.

    subroutine check(holds, what)
        logical, intent(in) :: holds
        character(*), intent(in) :: what
        if (holds) then
            passed = passed + 1
        else
            failed = failed + 1
            print '(2a)', 'failed: ', what
        end if
    end subroutine

    subroutine check_contains(text, part)
        character(*), intent(in) :: text, part
        call check(index(text, part) > 0, '"'//trim(text)//'" lacks "'//part//'"')
    end subroutine

    subroutine finish()
        print '(i0, a, i0, a)', passed + failed, ' tests, ', failed, ' failed'
        if (failed > 0 .or. passed == 0) stop 1
    end subroutine
