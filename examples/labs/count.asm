; Counts the characters before a CR. D1 ends as $A.
        INCLUDE ecb.inc
        ORG     $1000
START:  LEA     TEXT,A0
        MOVEQ   #-1,D1
NEXT:   ADDQ.L  #1,D1
        CMP.B   #13,(A0)+
        BNE     NEXT
        CALL    TUTOR

TEXT:   DC.B    'COMPUTADOR',13
        END     START
