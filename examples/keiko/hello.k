! Prints a greeting: a string constant, and a call of the library.
MODULE Main 0 0
IMPORT Lib 0
ENDHDR

PROC MAIN 0 0 0
! print_string("Hello, Keiko!"); newline()
CONST 13
GLOBAL greeting
CONST 0
GLOBAL lib.print_string
PCALL 2
CONST 0
GLOBAL lib.newline
PCALL 0
RETURN
END

DEFINE greeting
STRING 48656C6C6F2C204B65696B6F2100
