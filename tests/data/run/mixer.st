TYPE Mode : (Idle, Mixing, Done); END_TYPE
TYPE Point : STRUCT x : INT := 3; y : REAL; END_STRUCT; END_TYPE

PROGRAM Mixer
VAR_INPUT Start : BOOL; Level : REAL; END_VAR
VAR_OUTPUT Motor : BOOL; Elapsed : TIME; END_VAR
VAR
    Timer : TON;
    State : Mode;
    Corner : ARRAY[1..2, 0..1] OF Point := [(x := 1), 2((y := 0.5))];
    Flags : WORD;
    Note : STRING(12);
    Day : DT;
    Lamp AT %QX4.0 : BOOL;
END_VAR
VAR CONSTANT Duration : TIME := T#20ms; END_VAR
Timer(IN := Start, PT := Duration, ET => Elapsed);
Motor := Start AND NOT Timer.Q;
Lamp := Level > 1000.0;
IF Motor THEN State := Mixing; ELSIF Start THEN State := Done; END_IF;
END_PROGRAM
