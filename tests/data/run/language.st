TYPE Both : UNION whole : DWORD; bytes : ARRAY[0..3] OF BYTE; END_UNION END_TYPE
TYPE Pair : STRUCT a : INT := 1; b : STRING(4) := 'ab'; END_STRUCT END_TYPE

FUNCTION Total : DINT
VAR_IN_OUT values : ARRAY[*, *] OF INT; END_VAR
VAR i, j : DINT; END_VAR
FOR i := LOWER_BOUND(values, 1) TO UPPER_BOUND(values, 1) DO
    FOR j := UPPER_BOUND(values, 2) TO LOWER_BOUND(values, 2) BY -1 DO
        Total := Total + values[i, j] * i;
    END_FOR;
END_FOR;
END_FUNCTION

FUNCTION Next : INT
VAR_INPUT stride : INT := 10; END_VAR
VAR_OUTPUT fresh : INT := 5; END_VAR
VAR_STAT kept : INT; END_VAR
kept := kept + stride;
fresh := fresh + 1;
Next := kept;
END_FUNCTION

FUNCTION Flip : BOOL
VAR_IN_OUT flag : BOOL; END_VAR
flag := NOT flag;
END_FUNCTION

FUNCTION Grown : Pair
VAR_INPUT old : Pair; END_VAR
old.a := old.a * 2;
old.b := CONCAT(old.b, 'c');
Grown := old;
END_FUNCTION

FUNCTION_BLOCK Edges
VAR_INPUT up : BOOL R_EDGE; down : BOOL F_EDGE; END_VAR
VAR_OUTPUT count : INT; END_VAR
VAR_TEMP step_size : INT := 1; END_VAR
IF up THEN Add(); END_IF;
step_size := step_size * 100;
IF down THEN Add(); END_IF;
ACTION Add: count := count + step_size; END_ACTION
END_FUNCTION_BLOCK

PROGRAM Calls
VAR_OUTPUT sum : DINT; counter, fresh : INT; bits : BYTE; pair : Pair; END_VAR
VAR grid : ARRAY[1..2, 5..6] OF INT := [1, 2, 3, 4]; edges : Edges; END_VAR
sum := Total(grid);
counter := Next(fresh => fresh);
Flip(bits.2);
pair := Grown(pair);
edges(up := counter <> 20, down := counter <> 20);
END_PROGRAM

PROGRAM Memory
VAR_OUTPUT low : BYTE; text : STRING; second, size : INT; END_VAR
VAR
    both : Both;
    numbers : ARRAY[1..3] OF INT := [4, 5, 6];
    letter : POINTER TO BYTE;
    number : POINTER TO INT;
    alias : REFERENCE TO INT;
END_VAR
both.whole := 16#11223344;
low := both.bytes[0];
text := 'pump';
letter := ADR(text);
letter := letter + 1;
letter^ := 111;
number := ADR(numbers);
alias REF= numbers[2];
alias := alias + 1;
second := number[1];
size := SIZEOF(numbers);
END_PROGRAM

INTERFACE Shape
METHOD Area : INT END_METHOD
END_INTERFACE

FUNCTION_BLOCK Square IMPLEMENTS Shape
VAR side : INT := 3; inner : Shape; END_VAR
METHOD Area : INT
Area := side * side;
IF inner <> 0 THEN Area := side * side - inner.Area(); END_IF;
END_METHOD
METHOD Twice : INT
VAR_INST calls : INT; END_VAR
calls := calls + 1;
Twice := 2 * Area() + calls;
END_METHOD
METHOD Cut
VAR_INPUT hole : Shape; END_VAR
inner := hole;
END_METHOD
PROPERTY Width : INT
GET Width := side; END_GET
SET side := Width; END_SET
END_PROPERTY
END_FUNCTION_BLOCK

FUNCTION_BLOCK Cube EXTENDS Square
METHOD Area : INT
Area := 6 * SUPER^.Area();
END_METHOD
END_FUNCTION_BLOCK

PROGRAM Objects
VAR_OUTPUT through, twice, framed : INT; END_VAR
VAR cube : Cube; frame, hole : Square; any_shape : Shape; END_VAR
any_shape := cube;
through := any_shape.Area();
twice := cube.Twice();
frame.Width := frame.Width + 1;
frame.Cut(hole);
framed := frame.Area();
END_PROGRAM
