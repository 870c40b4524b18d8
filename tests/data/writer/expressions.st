TYPE Mode : (Idle, Run); END_TYPE
PROGRAM Expressions
VAR
    a, b, c, q : BOOL; i, j : INT; d : DINT; r : REAL; w : WORD; m : Mode; s : STRING;
    delay : TIME; grid : ARRAY[1..2, 1..3] OF INT; timer : TON; link : REF_TO INT;
END_VAR
q := ((a) AND (NOT (b))) OR (NOT (b OR c));
q := i = j OR d > 15;
q := a XOR b OR c;
i := (i + j) * (i - (j - 1)) + (i * j) - -1;
r := (r + 1) + (r + 1E3);
r := -(r ** 2);
d := i;
i := MAX(MAX(i, j), 3);
s := CONCAT(CONCAT(s, 'it$'s'), s);
w := w AND 16#0F_F0;
i := i AND 16#FF00;
q := INT#1 < 2;
a := 1;
m := Run;
delay := t#1500ms;
q := w.3;
grid[1, j] := SEL(G := a, IN0 := 0, IN1 := 5);
timer(a, delay);
link := REF(i);
q := link <> NULL;
link := NULL;
END_PROGRAM
