PROGRAM Main
VAR
    a : INT
    b : INT;
    c : INT;
END_VAR
    a := (c + ;
    c := 1
    IF c > THEN
        c := 2;
    END_IF;
    WHILE c < 3
        c := c + 1;
    END_WHILE;
    b := 'text;
    c := TRUE;
END_PROGRAM
