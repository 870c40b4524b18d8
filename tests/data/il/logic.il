FUNCTION_BLOCK Brackets
VAR_INPUT a, b : BOOL; n : INT; END_VAR
VAR_OUTPUT mixed, nand : BOOL; sum : INT; END_VAR
    LD   a
    AND( n          (* the inner result is an INT until it is compared *)
    MUL( 2
    ADD  1
    )
    GT   10
    )
    ST   mixed
    LD   a
    &N(
    LDN  b
    )
    STN  nand
    LD   100
    SUB( n
    SUB  1
    )
    ST   sum
END_FUNCTION_BLOCK

FUNCTION_BLOCK Latch
VAR_INPUT on, off : BOOL; END_VAR
VAR_OUTPUT q, wide : BOOL; mask : BYTE; END_VAR
    LD   on
    S    q
    LD   off
    R    q
    LD   1
    ST   wide
    ST   mask
    LDN  mask
    XOR  16#0F
    ST   mask
END_FUNCTION_BLOCK

FUNCTION_BLOCK Swap
VAR_OUTPUT a : INT := 1; b : INT := 2; END_VAR
    LD   a
    ADD( b
    ST   a
    )
    ST   b
END_FUNCTION_BLOCK
