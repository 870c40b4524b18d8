(* Each POU has a namesake in new.st. *)
FUNCTION Wraps : BOOL
    VAR_INPUT n : INT; END_VAR
    Wraps := n + 1 > n;
END_FUNCTION

FUNCTION Unordered : BOOL
    VAR_INPUT x : REAL; END_VAR
    Unordered := NOT (x < 1.0);
END_FUNCTION

FUNCTION Doubles : DINT
    VAR_INPUT a, b : DINT; END_VAR
    Doubles := 2 * (a + b) - b;
END_FUNCTION

FUNCTION Magnitude : REAL
    VAR_INPUT x : REAL; END_VAR
    Magnitude := ABS(-x);
END_FUNCTION

FUNCTION Divides : INT
    VAR_INPUT a, b : INT; END_VAR
    IF b <> 0 THEN Divides := a / b; END_IF;
END_FUNCTION

FUNCTION Sums : INT
    VAR_INPUT n : INT; END_VAR
    VAR i : INT; END_VAR
    WHILE i < n DO
        Sums := Sums + i;
        i := i + 1;
    END_WHILE;
END_FUNCTION

FUNCTION Finds : INT
    VAR_INPUT list : ARRAY[1..1000] OF INT; END_VAR
    VAR i : INT := 1; END_VAR
    WHILE i <= 1000 DO
        IF list[i] = 0 THEN EXIT; END_IF;
        i := i + 1;
    END_WHILE;
    Finds := i;
END_FUNCTION

FUNCTION_BLOCK Stores
    VAR_INPUT i, k : USINT; END_VAR
    VAR_OUTPUT table : ARRAY[0..255] OF INT; END_VAR
    table[i] := 1;
    table[k] := 2;
END_FUNCTION_BLOCK

FUNCTION_BLOCK Delays
    VAR_INPUT run : BOOL; END_VAR
    VAR_OUTPUT fan : BOOL; END_VAR
    VAR delay : TON; END_VAR
    delay(IN := run, PT := T#5s);
    fan := delay.Q;
END_FUNCTION_BLOCK

FUNCTION_BLOCK Latches
    VAR_INPUT start, stop : BOOL; END_VAR
    VAR_OUTPUT motor : BOOL; END_VAR
    VAR memory : RS; END_VAR
    memory(S := start, R1 := stop);
    motor := memory.Q1;
END_FUNCTION_BLOCK

FUNCTION_BLOCK Cycles
    VAR_INPUT next : BOOL; END_VAR
    VAR_OUTPUT lamp : BOOL; END_VAR
    VAR phase : INT; END_VAR
    IF next THEN
        CASE phase OF
            0: phase := 1;
            1: phase := 2;
            2: phase := 0;
        END_CASE;
    END_IF;
    lamp := phase = 2;
END_FUNCTION_BLOCK

FUNCTION_BLOCK Unreachable
    VAR_INPUT pulse : BOOL; END_VAR
    VAR_OUTPUT alarm : BOOL; END_VAR
    VAR count : INT; END_VAR
    IF pulse THEN count := count + 1; END_IF;
    IF count = 5 THEN count := 0; END_IF;
    alarm := count = 8;
END_FUNCTION_BLOCK

FUNCTION_BLOCK Counts
    VAR_INPUT part : BOOL; END_VAR
    VAR_OUTPUT full : BOOL; END_VAR
    VAR counter : CTU; END_VAR
    counter(CU := part, PV := 2);
    full := counter.Q;
END_FUNCTION_BLOCK

FUNCTION_BLOCK Starts
    VAR_OUTPUT level : INT := 1; END_VAR
    level := level + 1;
END_FUNCTION_BLOCK

FUNCTION_BLOCK Sends
    VAR link : Modem; END_VAR
    link(code := 1);
    link(code := 2);
END_FUNCTION_BLOCK
