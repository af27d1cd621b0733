! Sums the cubes of 1 to 10: a nested procedure, its static link, and PACK to pass both as one word.
MODULE Main 0 0
IMPORT Lib 0
ENDHDR

! proc sum(n: integer; proc f(x: integer): integer): integer
FUNC sum 4
! while n > 0 do total := total + f(n); n := n - 1 end
JUMP test
LABEL loop
LDLW -4
LDLW 16
LDLW 20
UNPACK
PCALLW 1
PLUS
STLW -4
DECL 16
LABEL test
LDLW 16
JGTZ loop
! return total
LDLW -4
RETURN
END

! proc power(x: integer): integer, nested in sum_powers
FUNC power 8
! result := 1; count := k, which the static link leads to
CONST 1
STLW -4
LDLW 12
LDNW 20
STLW -8
! repeat result := result * x; count := count - 1 until count = 0
LABEL again
LDLW -4
LDLW 16
TIMES
STLW -4
DECL -8
LDLW -8
JGTZ again
LDLW -4
RETURN
END

! proc sum_powers(n, k: integer): integer
FUNC sum_powers 0
! return sum(n, power)
LOCAL 0
GLOBAL power
PACK
LDLW 16
CONST 0
GLOBAL sum
PCALLW 2
RETURN
END

FUNC MAIN 0
! print_num(sum_powers(10, 3)); newline()
CONST 3
CONST 10
CONST 0
GLOBAL sum_powers
PCALLW 2
CONST 0
GLOBAL lib.print_num
PCALL 1
CONST 0
GLOBAL lib.newline
PCALL 0
RETURN
END
