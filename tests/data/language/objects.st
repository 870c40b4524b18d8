NAMESPACE Plant
    INTERFACE Sized
        METHOD Area : INT END_METHOD
    END_INTERFACE

    FUNCTION_BLOCK Square IMPLEMENTS Sized
    VAR_INPUT side : INT := 3; END_VAR
    VAR_OUTPUT twice : INT; END_VAR
    METHOD Area : INT
        Area := side * side;
    END_METHOD
    PROPERTY Rim : INT
        GET Rim := 4 * side; END_GET
        SET side := Rim / 4; END_SET
    END_PROPERTY
        twice := 2 * THIS^.Area();
    END_FUNCTION_BLOCK
END_NAMESPACE

FUNCTION_BLOCK Cube EXTENDS Plant.Square
METHOD OVERRIDE Area : INT
    Area := 6 * SUPER^.Area();
END_METHOD
    SUPER^();
END_FUNCTION_BLOCK
ACTION Grow:
    side := side + 1;
END_ACTION

PROGRAM Objects
USING Plant;
VAR
    box : Cube;
    any : Sized;
    area, rim, cell : INT;
    row : ARRAY[0..2] OF INT := [10, 20, 30];
    p : POINTER TO INT;
    r : REFERENCE TO INT;
END_VAR
    box.Rim := 4;
    box.Grow;
    box();
    any := box;
    area := any.Area();
    rim := box.Rim;
    p := ADR(row) + SIZEOF(cell);
    r REF= cell;
    r := p^ + p[1];
END_PROGRAM
