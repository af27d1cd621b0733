! Shows what Orrery says of a faulty compiler's output: one frame is too small, and one store is back to front.
MODULE Main 0 0
IMPORT Lib 0
ENDHDR

PROC set 4 0 0
! y := 7; z := 0
CONST 7
STLW -4
CONST 0
STLW -8
! x := y
GLOBAL x
LDLW -4
STOREW
RETURN
END

PROC MAIN 0 0 0
! set()
CONST 0
GLOBAL set
PCALL 0
RETURN
END

GLOVAR x 4
