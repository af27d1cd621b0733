! Prints the factorials of 1 to 10: recursion, a parameter, a result and a loop on a local.
MODULE Main 0 0
IMPORT Lib 0
ENDHDR

! proc fac(n: integer): integer
PROC fac 0 0 0
! if n = 0 then return 1 end
LDLW 16
JNEQZ recurse
CONST 1
RETURNW
LABEL recurse
! return n * fac(n - 1)
LDLW 16
LDLW 16
DEC
CONST 0
GLOBAL fac
PCALLW 1
TIMES
RETURNW
END

PROC MAIN 4 0 0
! for i := 1 to 10 do print(fac(i)) end
CONST 1
STLW -4
LABEL next
LDLW -4
CONST 0
GLOBAL fac
PCALLW 1
CONST 0
GLOBAL lib.print
PCALL 1
INCL -4
LDLW -4
CONST 10
JLEQ next
! newline()
CONST 0
GLOBAL lib.newline
PCALL 0
RETURN
END
