PROGRAM Holding
VAR_INPUT start, stop : BOOL; END_VAR
VAR_OUTPUT motor, lamp : BOOL; END_VAR
    (* The motor *)
    LD   start
    OR(  motor      (* holds itself *)
    ANDN stop
    )
    ST   motor      (* runs *)

    LDN  stop
    ST   lamp
    (* The end *)
END_PROGRAM
