(*@library
FUNCTION_BLOCK Scanner VAR_INPUT active : BOOL; END_VAR VAR_OUTPUT found : BOOL; END_VAR END_FUNCTION_BLOCK
*)
VAR_GLOBAL enabled, busy : BOOL; threshold : INT := 50; END_VAR

PROGRAM Plant
VAR
    button AT %IX0.0 : BOOL;
    level AT %IW2 : INT;
    valve AT %QX0.0 : BOOL;
    from_panel, memory : BOOL;
    armed : BOOL := TRUE;
    eye : Scanner;
END_VAR
eye(active := button);
memory := button AND enabled AND armed;
busy := memory AND from_panel;
valve := level > threshold AND eye.found;
END_PROGRAM
