| Calls a subroutine with the stack pointer where there is no memory.
        .include "common.inc"
        lea     0x200000,sp
        bsr.s   routine
        stop    #0x2700
routine:
        rts
