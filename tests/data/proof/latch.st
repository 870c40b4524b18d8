FUNCTION_BLOCK Motor
    VAR_INPUT start, stop : BOOL; END_VAR
    VAR_OUTPUT runs : BOOL; END_VAR
    VAR latch : RS; END_VAR
    latch(S := start, R1 := stop);
    runs := latch.Q1;
END_FUNCTION_BLOCK

PROGRAM Line
    VAR_INPUT go, halt : BOOL; END_VAR
    VAR belts : ARRAY[1..500] OF Motor; i : INT; END_VAR
    FOR i := 1 TO 500 DO
        belts[i](start := go, stop := halt);
    END_FOR;
END_PROGRAM
