(* Füllstand prüfen: 50 °C, Größe *)
PROGRAM Tank
VAR_INPUT level : INT; END_VAR
VAR_OUTPUT full : BOOL; note : STRING; END_VAR
VAR delay : TIME; END_VAR
    IF level > 90 THEN full := TRUE; note := 'überfüllt'; END_IF;
END_PROGRAM
