(* What the fuzzer's tables are run on: an input of each kind, under the names that the seeds use. *)
TYPE
    Mode : (Idle, Filling, Mixing);
    Point : STRUCT x, y : INT; END_STRUCT;
END_TYPE

PROGRAM Main
VAR_INPUT
    Start : BOOL;
    Level : REAL;
    Flags : WORD;
    small : SINT;
    large : ULINT;
    exact : LREAL;
    span : TIME;
    day : DATE;
    hour : TOD;
    moment : DT;
    text : STRING[8];
    wide : WSTRING[4];
    state : Mode;
    part : INT(1..9);
    points : ARRAY[1..2, 0..1] OF Point;
END_VAR
VAR_OUTPUT
    echo : STRING[8];
    sum : LREAL;
    ends : DT;
    next : Mode;
END_VAR
VAR
    lamp AT %QX4.0 : BOOL;
    sensor AT %IW2 : INT;
END_VAR
    echo := text;
    sum := exact + Level;
    ends := moment + span;
    next := state;
END_PROGRAM
