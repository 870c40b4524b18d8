PROGRAM Choice
VAR a, b, c : BOOL; x : INT; END_VAR
IF NOT a THEN JMP other; END_IF;
IF b THEN JMP chosen; END_IF;
IF NOT c THEN JMP other; END_IF;
chosen: x := 1;
JMP done;
other: x := 2;
done: ;
END_PROGRAM

PROGRAM Loops
VAR x, y : INT; END_VAR
test: IF x >= 10 THEN JMP again; END_IF;
x := x + 1;
JMP test;
again: y := y + 1;
IF y < x THEN JMP again; END_IF;
END_PROGRAM

PROGRAM Care
VAR r : REAL; x, y : INT; END_VAR
IF r < 1.0 THEN JMP second; END_IF;
x := 1;
second: IF y = 0 THEN JMP done; END_IF;
IF x / y = 2 THEN JMP done; END_IF;
x := 2;
done: y := 0;
END_PROGRAM

PROGRAM Skip
VAR a, b : BOOL; x, y : INT; END_VAR
IF a THEN
    x := 1;
    IF b THEN JMP report; END_IF;
END_IF;
x := x + 2;
report: y := x;
END_PROGRAM

PROGRAM Tangle
VAR a : BOOL; x : INT; END_VAR
IF a THEN JMP middle; END_IF;
top: x := x + 1;
middle: x := x * 2;
IF x < 100 THEN JMP top; END_IF;
END_PROGRAM
