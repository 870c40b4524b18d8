PROGRAM Press
    VAR_INPUT start, stop : BOOL; END_VAR
    VAR_OUTPUT run, idle : BOOL; END_VAR
    VAR latch : RS; END_VAR

    latch(S := start, R1 := stop);
    run := latch.Q1;
    idle := NOT latch.Q1;
END_PROGRAM
