; The vectors, and handlers that only stop: the log shows how each was reached.
CARD    equ     $100000

        dc.l    $10000,start,bus_error,address_error
        org     24*4
        dc.l    spurious_interrupt

        org     $400
bus_error:
        stop    #$2700
address_error:
        stop    #$2700
spurious_interrupt:
        stop    #$2700

start:  lea     CARD,a0
