* Exercise 10: one interrupt after a set time. It prints A, and leaves the counter in D2.
        INCLUDE ecb.inc
        ORG     $1000

START   START_TIMER TICK,1249   10 ms at 4 MHz
        STOP    #$2000          waits, with no bus cycles, for an interrupt above the mask
        LEA     CNTR,A0
        MOVEP.L 0(A0),D2        how far it has rolled over shows the latency
        CALL    TUTOR

TICK    CLR.B   TCR             halting the timer also ends its request
        PRINT   'A'
        RTE

        END     START
