PROGRAM Levels
    VAR a, b, c : BOOL; i, j, k : INT; END_VAR

    i := 2 + 3 * 4;
    a := NOT (NOT b AND NOT (c OR FALSE));
    IF 1 > 2 THEN
        k := 0;
    END_IF;
    j := (i + k) * (i - k);
    b := (i + k) * (i - k) > 0;
END_PROGRAM
