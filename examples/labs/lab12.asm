* Exercise 12: ABORT interrupts the timer's handler. It prints AB, 500 Cs with a D for each press, and EFG.
* The Cs last from about clock 60,000 to 2,100,000: try --abort 500000 --abort 1500000.
        INCLUDE ecb.inc
        ORG     $1000

ABORT_VECTOR EQU $7C

START   MOVE.L  #TRAP0,$80
        PRINT   'A'
        TRAP    #0
        PRINT   'G'
        CALL    TUTOR

TRAP0   PRINT   'B'
        START_TIMER TICK,1249
        STOP    #$2000
        PRINT   'F'
        RTE

TICK    CLR.B   TCR
        MOVE.L  ABORT_VECTOR,-(SP)
        MOVE.L  #PRESSED,ABORT_VECTOR
        MOVE.W  #500-1,D3
.NEXT   PRINT   'C'
        DBRA    D3,.NEXT
        MOVE.L  (SP)+,ABORT_VECTOR
        PRINT   'E'
        RTE

PRESSED MOVEM.L D0-D1/D7/A0,-(SP)
        PRINT   'D'
        MOVEM.L (SP)+,D0-D1/D7/A0
        RTE

        END     START
