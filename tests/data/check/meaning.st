TYPE
    Mode : (Off, Hand, Auto);
    Colour : (Red, Green);
    Percent : INT (0..100);
    Valve : STRUCT
        open : BOOL;
    END_STRUCT;
END_TYPE

FUNCTION Scale : REAL
VAR_INPUT raw : INT; gain : REAL; END_VAR
    Scale := raw * gain;
END_FUNCTION

PROGRAM Main
VAR
    speed : INT;
    total : DINT;
    small : SINT;
    level : Percent;
    running : BOOL;
    state : Mode;
    inlet : Valve;
    table : ARRAY[1..4] OF REAL;
    delay : TON;
END_VAR
VAR CONSTANT
    LAST : INT := 4;
END_VAR
    speed := sped + 1;
    speed := sped * 2;
    running := speed;
    speed := total;
    speed := 1.5;
    small := 200;
    level := 101;
    state := Red;
    inlet.opne := TRUE;
    table[LAST + 1] := 0.0;
    delay(IN := running, PTT := T#1s);
    delay(IN := running, PT := 5);
    delay(Q := running);
    table[1] := Scale(speed);
    running := speed.16;
    LAST := 5;
    IF speed THEN
        EXIT;
    END_IF;
    speed := speed + T#1s;
    TON(IN := running);
END_PROGRAM
