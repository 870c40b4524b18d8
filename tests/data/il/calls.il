FUNCTION Scale : INT
VAR_INPUT value, factor : INT; END_VAR
    LD   value
    MUL  factor
    ST   Scale
END_FUNCTION

PROGRAM Functions
VAR_INPUT n : INT; END_VAR
VAR_OUTPUT limited, scaled, formal : INT; root : REAL; END_VAR
    LIMIT(
        MN := 0,
        IN := (
            LD  n
            SUB 10
        ),
        MX := 5
    )
    ST   formal
    LD   -2
    LIMIT n, 9
    ST   limited
    Scale 3
    ST   scaled
    LD   n
    ABS
    INT_TO_REAL
    SQRT
    ST   root
END_PROGRAM

PROGRAM Blocks
VAR_INPUT run : BOOL; END_VAR
VAR_OUTPUT done, edge, held : BOOL; END_VAR
VAR delay : TON; rise : R_TRIG; count, idle : CTU; memory : SR; END_VAR
    CAL  delay(
        IN := run,
        PT := T#100ms,
        Q => done
    )
    LD   run
    CLK  rise
    LD   rise.Q
    ST   edge
    S1   memory
    LD   FALSE
    S1   memory
    LD   done
    R    memory
    LD   memory.Q1
    ST   held
    LD   run
    ST   count.CU
    CAL  count
    CALCN idle(CU := TRUE)
END_PROGRAM
