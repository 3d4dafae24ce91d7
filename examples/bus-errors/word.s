| Writes a word to the card and reads it back, with interrupts allowed.
        .include "common.inc"
        move.w  #0x2000,sr
        move.w  #0x1234,(a0)
        move.w  (a0),d0
        move.w  d0,0x1000
        stop    #0x2700
