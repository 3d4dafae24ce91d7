; Copies words to $2000, up to and including a zero, but no more than 16.
        INCLUDE ecb.inc
        ORG     $1000
START:  LEA     SOURCE,A0
        LEA     $2000,A1
        MOVEQ   #16-1,D0
NEXT:   MOVE.W  (A0)+,(A1)+
        DBEQ    D0,NEXT
        CALL    TUTOR

SOURCE: DC.W    $1111,$2222,$3333,0,$4444
        END     START
