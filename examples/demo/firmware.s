| The demo's firmware, for GNU as. It is linked at the ROM's address, $F80000.

        .equ    STACK,   0x040000
        .equ    SHARED,  0x400000
        .equ    NOTHING, 0x600000       | no device is here
        .equ    TCR,     0x800021       | the PI/T
        .equ    TIVR,    0x800023
        .equ    CPR,     0x800025
        .equ    TSR,     0x800035
        .equ    STATUS,  0x808000       | the ACIA
        .equ    DATA,    0x808002
        .equ    TIMER_VECTOR, 64

        .macro  say text
        lea     .Ltext\@(pc),a0
        bsr     print
        .subsection 1
.Ltext\@: .asciz "\text"
        .subsection 0
        .endm

        .text
        .globl  start
        .long   STACK, start            | the overlay shows these at address 0

start:  move.l  #bus_error,2*4
        move.l  #tick,TIMER_VECTOR*4
        move.b  #0x03,STATUS            | master reset
        move.b  #0x15,STATUS            | 8 bits, no parity, no interrupts
        say     "Booted through the ROM overlay.\r\n"

| A tick every (249 + 1) * 32 clocks, which is 1 ms. Wait for three.
        moveq   #0,d7
        move.l  #249,d0
        lea     CPR,a1
        movep.l d0,0(a1)
        move.b  #TIMER_VECTOR,TIVR
        move.b  #0xA1,TCR
wait:   stop    #0x2000
        cmp.w   #3,d7
        blo.s   wait
        clr.b   TCR
        say     "Next, a write that the glue makes the CPU retry, and a read that nothing answers.\r\n"

        lea     SHARED,a1
        lea     NOTHING,a2
        move.w  #0xCAFE,d0
trouble:
        move.w  d0,(a1)
        move.w  (a2),d0

resume: move.w  (a1),d0
        say     "The retried write stored $"
        bsr     print_word
        say     ".\r\n"
        stop    #0x2700

tick:   move.b  #1,TSR
        addq.w  #1,d7
        say     "Timer interrupt "
        move.w  d7,d0
        bsr     print_digit
        say     ".\r\n"
        rte

| A 68000 cannot continue the instruction, so the frame is taken apart and dropped.
bus_error:
        say     "Bus error: status $"
        move.w  (sp)+,d0
        bsr     print_word
        say     ", address $"
        move.l  (sp)+,d0
        bsr     print_long
        say     ", IR $"
        move.w  (sp)+,d0
        bsr     print_word
        say     ", SR $"
        move.w  (sp)+,d0
        bsr     print_word
        say     ", PC $"
        move.l  (sp)+,d0
        bsr     print_long
        say     ".\r\n"
        bra     resume

| These print D0 in hex, and change D1 and D2.
print_long:
        swap    d0
        bsr.s   print_word
        swap    d0
print_word:
        moveq   #3,d2
1:      rol.w   #4,d0
        bsr.s   print_digit
        dbra    d2,1b
        rts
print_digit:
        moveq   #15,d1
        and.w   d0,d1
        move.b  digits(pc,d1.w),d1
put:    btst    #1,STATUS
        beq.s   put
        move.b  d1,DATA
        rts
digits: .ascii  "0123456789ABCDEF"

| Prints the text at A0.
print:  move.b  (a0)+,d1
        beq.s   1f
        bsr.s   put
        bra.s   print
1:      rts
