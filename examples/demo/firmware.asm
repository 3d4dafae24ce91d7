; The demo's firmware, in Motorola syntax.

STACK   equ     $040000
SHARED  equ     $400000
NOTHING equ     $600000         ; no device is here
TCR     equ     $800021         ; the PI/T
TIVR    equ     $800023
CPR     equ     $800025
TSR     equ     $800035
STATUS  equ     $808000         ; the ACIA
DATA    equ     $808002
TIMER_VECTOR equ 64

say     macro
        lea     \1(pc),a0
        bsr     print
        endm

        org     $F80000
        dc.l    STACK,start             ; the overlay shows these at address 0

start:  move.l  #bus_error,2*4
        move.l  #tick,TIMER_VECTOR*4
        move.b  #$03,STATUS             ; master reset
        move.b  #$15,STATUS             ; 8 bits, no parity, no interrupts
        say     booted

; A tick every (249 + 1) * 32 clocks, which is 1 ms. Wait for three.
        moveq   #0,d7
        move.l  #249,d0
        lea     CPR,a1
        movep.l d0,0(a1)
        move.b  #TIMER_VECTOR,TIVR
        move.b  #$A1,TCR
wait:   stop    #$2000
        cmp.w   #3,d7
        blo.s   wait
        clr.b   TCR
        say     next_up

        lea     SHARED,a1
        lea     NOTHING,a2
        move.w  #$CAFE,d0
trouble:
        move.w  d0,(a1)
        move.w  (a2),d0

resume: move.w  (a1),d0
        say     stored
        bsr     print_word
        say     full_stop
        stop    #$2700

tick:   move.b  #1,TSR
        addq.w  #1,d7
        say     ticked
        move.w  d7,d0
        bsr     print_digit
        say     full_stop
        rte

; A 68000 cannot continue the instruction, so the frame is taken apart and dropped.
bus_error:
        say     status_is
        move.w  (sp)+,d0
        bsr     print_word
        say     address_is
        move.l  (sp)+,d0
        bsr     print_long
        say     ir_is
        move.w  (sp)+,d0
        bsr     print_word
        say     sr_is
        move.w  (sp)+,d0
        bsr     print_word
        say     pc_is
        move.l  (sp)+,d0
        bsr     print_long
        say     full_stop
        bra.w   resume

; These print D0 in hex, and change D1 and D2.
print_long:
        swap    d0
        bsr.s   print_word
        swap    d0
print_word:
        moveq   #3,d2
.next:  rol.w   #4,d0
        bsr.s   print_digit
        dbra    d2,.next
        rts
print_digit:
        moveq   #15,d1
        and.w   d0,d1
        move.b  digits(pc,d1.w),d1
put:    btst    #1,STATUS
        beq.s   put
        move.b  d1,DATA
        rts
digits: dc.b    '0123456789ABCDEF'

; Prints the text at A0.
print:  move.b  (a0)+,d1
        beq.s   .done
        bsr.s   put
        bra.s   print
.done:  rts

booted:     dc.b 'Booted through the ROM overlay.',13,10,0
next_up:    dc.b 'Next, a write that the glue makes the CPU retry, and a read that nothing answers.',13,10,0
stored:     dc.b 'The retried write stored $',0
full_stop:  dc.b '.',13,10,0
ticked:     dc.b 'Timer interrupt ',0
status_is:  dc.b 'Bus error: status $',0
address_is: dc.b ', address $',0
ir_is:      dc.b ', IR $',0
sr_is:      dc.b ', SR $',0
pc_is:      dc.b ', PC $',0
