; The integer square root of the word at $1000 goes to $1002, by Newton's method.
        INCLUDE ecb.inc
        ORG     $1000
NUMBER: DC.W    50000
ROOT:   DS.W    1

START:  CLR.L   D0
        MOVE    NUMBER,D0
        MOVE.L  D0,D1           ; the first guess is the number itself
        BEQ.S   DONE
NEXT:   MOVE.L  D0,D2
        DIVU    D1,D2
        ADD     D1,D2
        ROXR    #1,D2           ; the mean of the guess and the quotient, with the carry
        CMP     D1,D2
        BHS.S   DONE            ; it falls until it is right
        MOVE    D2,D1
        BRA     NEXT
DONE:   MOVE    D1,ROOT
        CALL    TUTOR
        END     START
