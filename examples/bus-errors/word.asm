; Writes a word to the card and reads it back, with interrupts allowed.
        include common.inc
        move.w  #$2000,sr
        move.w  #$1234,(a0)
        move.w  (a0),d0
        move.w  d0,$1000
        stop    #$2700
