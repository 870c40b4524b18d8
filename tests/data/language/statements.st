TYPE
    Phase : (Idle, Fill := 5, Drain);
    Tank : STRUCT
        levels : ARRAY[1..2, 0..1] OF INT := [1, 2(20), 300];
        state : Phase := Fill;
    END_STRUCT
END_TYPE

FUNCTION Top_Up : BOOL
VAR_IN_OUT vessel : Tank; END_VAR
VAR_INPUT amount : INT := 4000; END_VAR
VAR_OUTPUT was : INT; END_VAR
    was := vessel.levels[2, 1];
    vessel.levels[2, 1] := was + amount;
    Top_Up := vessel.state = Phase#Fill;
END_FUNCTION

PROGRAM Statements
VAR CONSTANT
    COUNT : INT := 2 * 2;
END_VAR
VAR
    i, up, down, never, odd, rounds, arm, guarded, step, on : INT;
    before : DINT;
    vat : Tank;
    dry, enabled, skipped : BOOL;
    flags : BYTE;
END_VAR
    FOR i := 1 TO COUNT DO up := up + i; END_FOR
    FOR i := 9 TO 1 BY -4 DO down := down + i; END_FOR;
    FOR i := 1 TO 0 DO never := never + 1; END_FOR;
    FOR i := 0 TO 1 BY -1 DO never := never + 1; END_FOR;
    FOR i := 1 TO 99 DO
        IF i > 6 THEN EXIT; ELSIF i MOD 2 = 0 THEN CONTINUE; END_IF
        odd := odd + i; (* comments (* nest *) here *)
    END_FOR;
    REPEAT rounds := rounds + 1; UNTIL TRUE END_REPEAT;
    WHILE rounds < 3 DO rounds := rounds + 1; END_WHILE;
    CASE vat.state OF
        Idle, Drain: arm := 1;
        Phase.Fill: arm := 2;
    ELSE
        arm := 3;
    END_CASE;
    dry := NOT Top_Up(vessel := vat, was => before);
    guarded := 8;
    guarded := ADD(EN := dry, IN1 := 1, IN2 := 2, ENO => enabled);
    skipped := never <> 0 AND_THEN 1 / never > 0;
    step := on := 3;
    flags.2 := 1;
    flags.%X0 S= step = on;
END_PROGRAM
