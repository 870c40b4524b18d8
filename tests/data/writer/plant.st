PROGRAM Main
VAR pump : Pump; lamp AT %QX0.1 : BOOL; FBI_113 : TON; TON0 : TON; settle : TON; END_VAR
pump(level := level);
FBI_113(IN := level > limit);
TON0(IN := FBI_113.Q);
settle(IN := TON0.Q);
lamp := settle.Q;
END_PROGRAM

FUNCTION_BLOCK Pump
VAR_INPUT level : INT; END_VAR
VAR drive : Drive; END_VAR
drive(speed := level, note := note);
END_FUNCTION_BLOCK

VAR_GLOBAL level : INT := 7; (* in cm *) note : STRING := 'a *) b'; // the driver's *) text
 END_VAR
VAR_GLOBAL CONSTANT limit : INT := 90; END_VAR
