* Exercise 11: an interrupt inside a trap. It prints ABCFG.
        INCLUDE ecb.inc
        ORG     $1000

START   MOVE.L  #TRAP0,$80
        PRINT   'A'
        TRAP    #0
        PRINT   'G'
        CALL    TUTOR

TRAP0   PRINT   'B'
        START_TIMER TICK,1249
        STOP    #$2000          S stays set, as RTE follows
        PRINT   'F'
        RTE

TICK    CLR.B   TCR
        PRINT   'C'
        RTE

        END     START
