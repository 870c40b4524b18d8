TYPE Gear : (Park, Drive, Back); END_TYPE

FUNCTION_BLOCK Latch
VAR_INPUT set, clear, spare : BOOL; END_VAR
VAR_OUTPUT q : BOOL; END_VAR
VAR scans : DINT; END_VAR
scans := scans + 1;
q := (q OR set) AND NOT clear;
END_FUNCTION_BLOCK

FUNCTION_BLOCK Divider
VAR_INPUT tick : BOOL; END_VAR
VAR_OUTPUT odd : BOOL; END_VAR
VAR n : USINT; END_VAR
IF tick THEN n := n + 1; END_IF;
odd := n MOD 2 = 1;
END_FUNCTION_BLOCK

FUNCTION_BLOCK Heater
VAR_INPUT raw : INT; END_VAR
VAR_OUTPUT heat : BOOL; END_VAR
VAR degrees : REAL; END_VAR
degrees := INT_TO_REAL(raw) / 4.0;
IF degrees < 20.0 THEN heat := TRUE; ELSIF degrees > 22.0 THEN heat := FALSE; END_IF;
END_FUNCTION_BLOCK

FUNCTION_BLOCK Delay
VAR_INPUT go : BOOL; END_VAR
VAR_OUTPUT q : BOOL; END_VAR
VAR wait : TON; END_VAR
wait(IN := go, PT := T#3s, Q => q);
END_FUNCTION_BLOCK

FUNCTION_BLOCK Race
VAR_OUTPUT soon, late : BOOL; END_VAR
VAR first, second : TON; END_VAR
first(IN := TRUE, PT := T#1s, Q => soon);
second(IN := TRUE, PT := T#2s, Q => late);
END_FUNCTION_BLOCK

FUNCTION_BLOCK Trap
VAR_INPUT a, b : BOOL; END_VAR
VAR_OUTPUT q : BOOL; END_VAR
VAR was_a, was_b : BOOL; END_VAR
q := q OR (a AND b AND NOT was_a AND NOT was_b);
was_a := a;
was_b := b;
END_FUNCTION_BLOCK

FUNCTION_BLOCK Gearbox
VAR_INPUT lever : Gear; clutch : BOOL; END_VAR
VAR_OUTPUT engaged : Gear; END_VAR
IF clutch THEN engaged := lever; END_IF;
END_FUNCTION_BLOCK

FUNCTION_BLOCK Compare
VAR_INPUT level, bound : INT; status : WORD; name : STRING; gain : REAL; END_VAR
VAR_OUTPUT alarm, known : BOOL; scaled : REAL; END_VAR
alarm := level > bound AND status.3;
known := name = 'a/"b"' AND gain > 0.5;
scaled := gain * 2.0;
END_FUNCTION_BLOCK

FUNCTION_BLOCK Shifter
VAR_INPUT bit : ARRAY[1..1] OF BOOL; END_VAR
VAR_OUTPUT cells : ARRAY[0..1] OF BOOL; END_VAR
cells[1] := cells[0];
cells[0] := bit[1];
END_FUNCTION_BLOCK

FUNCTION_BLOCK Endless
VAR_INPUT tick : BOOL; END_VAR
VAR_OUTPUT full : BOOL; END_VAR
VAR parts : DINT; END_VAR
IF tick THEN parts := parts + 1; END_IF;
full := parts > 1000000;
END_FUNCTION_BLOCK

FUNCTION_BLOCK Wide
VAR_INPUT ready : ARRAY[1..100] OF BOOL; END_VAR
VAR_OUTPUT all : BOOL; END_VAR
VAR i : INT; END_VAR
all := TRUE;
FOR i := 1 TO 100 DO all := all AND ready[i]; END_FOR;
END_FUNCTION_BLOCK

FUNCTION Majority : BOOL
VAR_INPUT a, b, c : BOOL; END_VAR
Majority := (a AND b) OR (a AND c) OR (b AND c);
END_FUNCTION

FUNCTION_BLOCK Ratio
VAR_INPUT flip : BOOL; END_VAR
VAR_OUTPUT q : BOOL; END_VAR
VAR n : INT := 1; END_VAR
IF flip THEN n := 1 - n; END_IF;
q := 6 / n > 2;
END_FUNCTION_BLOCK

FUNCTION_BLOCK Pointing
VAR_INPUT p : POINTER TO BOOL; END_VAR
VAR_OUTPUT q : BOOL; END_VAR
p^ := TRUE;
END_FUNCTION_BLOCK
