; Reads a word from an odd address.
        include common.inc
        move.w  1(a0),d0
        stop    #$2700
