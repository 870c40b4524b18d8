PROGRAM Meaning
VAR a : BOOL; n : INT; t : TON; END_VAR
    ST   a
    LD   n
    JMPC nowhere
    LD   a
    S    n
    AND( a
here:
    LD   unknown
    )
    LD
    ST   a, a
    CU   t
END_PROGRAM

PROGRAM Undefined
VAR a : BOOL; END_VAR
    JMP  over
over:
    ST   a
END_PROGRAM

PROGRAM Grammar
VAR a : BOOL; t : TON; END_VAR
    LD   a a
    ST   a;
    CAL  t(IN := a
    ST   a
    42
END_PROGRAM
