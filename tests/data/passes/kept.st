PROGRAM Kept
    VAR CONSTANT SIZE : INT := 4; END_VAR
    VAR a, b, c : BOOL; i, j : INT; x, y : REAL; m, n : WORD; t : TON; END_VAR

    x := (x + 1.0) + 2.0;
    x := y + 0.0;
    x := y * 0.0;
    x := 1.0 / 3.0;
    a := NOT (x < y);
    a := x = x;
    a := NOT (b AND c);
    a := NOT b AND NOT c;
    i := j + 1;
    i := j + 1;
    i := SIZE * 2;
    i := TIME_TO_INT(T#1s);
    m := m AND 16#FF;
    m := (m XOR n) AND m;
    m := m XOR 16#FFFF;
    i := 15 * 60;
    i := 8 / 3;
    i := 16#4000 + 2;
    t(IN := a, PT := T#1s);
    (* Count up. *)
    FOR i := 1 TO SIZE BY 1 DO
        CASE i OF
            1:
                j := 0;
            2..3:
                j := j + 1;
        END_CASE;
    END_FOR;
    WHILE TRUE DO
        IF a THEN
            IF b THEN
                EXIT;
            END_IF;
        END_IF;
    END_WHILE;
END_PROGRAM
