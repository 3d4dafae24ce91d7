| The vectors, and handlers that only stop: the log shows how each was reached.
        .equ    CARD, 0x100000

        .text
        .globl  start
        .long   0x10000, start, bus_error, address_error
        .org    24*4
        .long   spurious_interrupt

        .org    0x400
bus_error:
        stop    #0x2700
address_error:
        stop    #0x2700
spurious_interrupt:
        stop    #0x2700

start:  lea     CARD,a0
