FUNCTION_BLOCK NoEndVar
VAR
    a : INT;
    a := 1;
    a := a + 1;
    IF a > 2 THEN a := 0; END_IF;
END_FUNCTION_BLOCK

FUNCTION_BLOCK WrongEnd
VAR i : INT; END_VAR
    FOR i := 1 TO 3 DO
        i := i;
    END_WHILE;
    END_IF;
    ELSE i := 2;

FUNCTION Fine : INT
    Fine := 1;
END_FUNCTION
(* never closed
