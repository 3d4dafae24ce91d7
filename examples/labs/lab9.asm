* Exercise 9: measure a loop with the timer, and then a loop twice as long.
*
* From one write to TCR to the next, n passes take
*     10 * (n - 1) + 14   the DBRAs
*     + 20 + 2            MOVE.B #0,TCR, and the PI/T's wait states
* clocks. The first tick, after 32 clocks, only loads the counter. So it moves by T / 32 - 1:
* 312 for 1000 passes, and 624 for 2000.
        INCLUDE ecb.inc
        ORG     $1000

START   MOVE.W  #1000,D3
        BSR     MEASURE
        MOVE.W  #2000,D3
        BSR     MEASURE
        CALL    TUTOR

MEASURE SUBQ.W  #1,D3
        MOVE.L  #$FFFFFF,D0
        LEA     CPR,A0
        MOVEP.L D0,0(A0)
        MOVE.B  #1,TCR
LOOP    DBRA    D3,LOOP
        MOVE.B  #0,TCR
        MOVEP.L CNTR-CPR(A0),D1
        SUB.L   D1,D0
        LEA     TEXT,A5
        MOVE.L  A5,A6
        CALL    HEX2DEC
        CALL    OUT1CR
        RTS

TEXT    DS.B    12
        END     START
