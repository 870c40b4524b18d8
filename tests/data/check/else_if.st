FUNCTION_BLOCK Sorter
VAR_INPUT size : INT; END_VAR
VAR_OUTPUT lane : INT; END_VAR
    IF size < 10 THEN
        lane := 1;
    ELSE IF size < 20 THEN
        lane := 2;
    ELSE
        lane := 3;
    END_IF;
    lane := lane + 1;
    lane := lane * 2;
END_FUNCTION_BLOCK

FUNCTION Twice : INT
VAR_INPUT x : INT; END_VAR
    Twice := 2 * x;
END_FUNCTION
