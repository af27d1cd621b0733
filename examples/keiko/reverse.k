! Prints a line of input backwards: reading characters, and a linked list on the heap.
MODULE Main 0 0
IMPORT Lib 0
ENDHDR

! A cell has a character at offset 0, and the next cell at offset 4.
GLOVAR list 4

PROC MAIN 4 0 0
LABEL read
! read_char(c); if c is a newline or the end of input then exit the loop
LOCAL -1
CONST 0
GLOBAL lib.read_char
PCALL 1
LDLC -1
CASEJUMP 2
CASEARM 10 write
CASEARM 127 write
! new(p); p^.char := c; p^.next := list; list := p
CONST 8
CONST 0
GLOBAL lib.new
PCALLW 1
LDLC -1
DUP 1
STOREC
LDGW list
DUP 1
STNW 4
STGW list
JUMP read
LABEL write
! while list <> nil do print_char(list^.char); list := list^.next end
LDGW list
JEQZ done
LDGW list
LOADC
CONST 0
GLOBAL lib.print_char
PCALL 1
LDGW list
LDNW 4
STGW list
JUMP write
LABEL done
CONST 0
GLOBAL lib.newline
PCALL 0
RETURN
END
