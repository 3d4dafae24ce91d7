; Finds the largest of ten numbers. D0 ends as 90, which is $5A.
        INCLUDE ecb.inc
        ORG     $1000
START:  LEA     TABLE,A0
        MOVEQ   #COUNT-1,D1
        CLR.L   D0
NEXT:   MOVE    (A0)+,D2
        CMP     D2,D0
        BHS.S   KEEP
        MOVE    D2,D0
KEEP:   DBRA    D1,NEXT
        CALL    TUTOR

TABLE:  DC      15,12,50,10,90,17,25,1,21,46
COUNT   EQU     (*-TABLE)/2
        END     START
