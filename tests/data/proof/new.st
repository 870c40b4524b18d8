FUNCTION Wraps : BOOL
    VAR_INPUT n : INT; END_VAR
    Wraps := TRUE;
END_FUNCTION

FUNCTION Unordered : BOOL
    VAR_INPUT x : REAL; END_VAR
    Unordered := x >= 1.0;
END_FUNCTION

FUNCTION Doubles : DINT
    VAR_INPUT a, b : DINT; END_VAR
    Doubles := a + b + a;
END_FUNCTION

FUNCTION Magnitude : REAL
    VAR_INPUT x : REAL; END_VAR
    Magnitude := ABS(x);
END_FUNCTION

FUNCTION Divides : INT
    VAR_INPUT a, b : INT; END_VAR
    Divides := SEL(b <> 0, 0, a / b);
END_FUNCTION

FUNCTION Sums : INT
    VAR_INPUT n : INT; END_VAR
    VAR k : INT; END_VAR
    IF n > 0 THEN
        REPEAT
            Sums := Sums + k;
            k := k + 1;
        UNTIL k >= n END_REPEAT;
    END_IF;
END_FUNCTION

FUNCTION Finds : INT
    VAR_INPUT list : ARRAY[1..1000] OF INT; END_VAR
    VAR i : INT := 1; found : BOOL; END_VAR
    WHILE i <= 1000 AND NOT found DO
        IF list[i] = 0 THEN found := TRUE; ELSE i := i + 1; END_IF;
    END_WHILE;
    Finds := i;
END_FUNCTION

FUNCTION_BLOCK Stores
    VAR_INPUT i, k : USINT; END_VAR
    VAR_OUTPUT table : ARRAY[0..255] OF INT; END_VAR
    table[k] := 2;
    table[i] := 1;
END_FUNCTION_BLOCK

FUNCTION_BLOCK Delays
    VAR_INPUT run : BOOL; END_VAR
    VAR_OUTPUT fan : BOOL; END_VAR
    VAR delay : TON; END_VAR
    delay(IN := run, PT := T#5s1ms);
    fan := delay.Q;
END_FUNCTION_BLOCK

FUNCTION_BLOCK Latches
    VAR_INPUT start, stop : BOOL; END_VAR
    VAR_OUTPUT motor : BOOL; END_VAR
    VAR idle : BOOL := TRUE; END_VAR
    IF stop THEN idle := TRUE; ELSIF start THEN idle := FALSE; END_IF;
    motor := NOT idle;
END_FUNCTION_BLOCK

FUNCTION_BLOCK Cycles
    VAR_INPUT next : BOOL; END_VAR
    VAR_OUTPUT lamp : BOOL; END_VAR
    VAR first : BOOL := TRUE; second, third, spare : BOOL; END_VAR
    IF next THEN
        spare := third; third := second; second := first; first := spare;
    END_IF;
    lamp := third;
END_FUNCTION_BLOCK

FUNCTION_BLOCK Unreachable
    VAR_INPUT pulse : BOOL; END_VAR
    VAR_OUTPUT alarm : BOOL; END_VAR
    VAR count : INT; END_VAR
    IF pulse THEN count := count + 1; END_IF;
    IF count = 5 THEN count := 0; END_IF;
    alarm := FALSE;
END_FUNCTION_BLOCK

FUNCTION_BLOCK Counts
    VAR_INPUT part : BOOL; END_VAR
    VAR_OUTPUT full : BOOL; END_VAR
    VAR parts : INT; END_VAR
    IF part THEN parts := parts + 1; END_IF;
    full := parts >= 2;
END_FUNCTION_BLOCK

FUNCTION_BLOCK Starts
    VAR_OUTPUT level : INT := 2; END_VAR
    level := level + 1;
END_FUNCTION_BLOCK

FUNCTION_BLOCK Sends
    VAR link : Modem; END_VAR
    link(code := 2);
    link(code := 1);
END_FUNCTION_BLOCK
