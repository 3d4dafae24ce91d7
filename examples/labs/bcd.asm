; Adds two BCD numbers of four bytes. SUM, and D0, end as $63667724.
        INCLUDE ecb.inc
        ORG     $1000
START:  LEA     ADDEND+4,A0
        LEA     SUM+4,A1
        MOVEQ   #4-1,D1
        MOVE    #4,CCR          ; no carry in
NEXT:   ABCD    -(A0),-(A1)
        DBRA    D1,NEXT
        MOVE.L  (A1),D0
        CALL    TUTOR

ADDEND: DC.L    $52453211
SUM:    DC.L    $11214513
        END     START
