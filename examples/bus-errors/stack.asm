; Calls a subroutine with the stack pointer where there is no memory.
        include common.inc
        lea     $200000,sp
        bsr.s   routine
        stop    #$2700
routine:
        rts
