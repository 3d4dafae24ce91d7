; Takes a lock on the card twice.
        include common.inc
        tas     (a0)
        tas     (a0)
        stop    #$2700
