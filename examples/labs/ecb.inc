; The ECB's timer and TUTOR's functions, for the exercises.
TCR     EQU     $10021
TIVR    EQU     $10023
CPR     EQU     $10025          for MOVEP.L
CNTR    EQU     $1002D          likewise
TIMER_VECTOR EQU 64

OUT1CR  EQU     227
TUTOR   EQU     228
HEX2DEC EQU     236
OUTCH   EQU     248

CALL    MACRO
        MOVE.B  #\1,D7
        TRAP    #14
        ENDM

; It changes D0, D1, D7 and A0.
PRINT   MACRO
        MOVE.B  #\1,D0
        CALL    OUTCH
        ENDM

; One vectored interrupt, 32 * (\2 + 1) clocks from now, that goes to \1.
START_TIMER MACRO
        MOVE.L  #\1,TIMER_VECTOR*4
        MOVE.B  #TIMER_VECTOR,TIVR
        MOVE.L  #\2,D0
        LEA     CPR,A0
        MOVEP.L D0,0(A0)
        MOVE.B  #$B1,TCR
        ENDM
