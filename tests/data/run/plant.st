FUNCTION_BLOCK Valve
VAR_INPUT open : BOOL; END_VAR
VAR coil AT %Q* : BOOL; END_VAR
coil := open;
END_FUNCTION_BLOCK

PROGRAM Digit
VAR_INPUT value : DINT; END_VAR
VAR_OUTPUT runs : INT; END_VAR
VAR_EXTERNAL Order : DINT; END_VAR
VAR valve : Valve; END_VAR
runs := runs + 1;
Order := Order * 10 + value;
valve(open := TRUE);
END_PROGRAM

CONFIGURATION Plant
VAR_GLOBAL Order : DINT; Alarm : BOOL; SlowRuns : INT; END_VAR
RESOURCE Cpu ON PLC
    TASK Slow(INTERVAL := T#20ms, PRIORITY := 2);
    TASK Fast(INTERVAL := T#10ms, PRIORITY := 1);
    TASK Event(SINGLE := Alarm, PRIORITY := 0);
    PROGRAM Background : Digit(value := 4);
    PROGRAM B WITH Slow : Digit(value := 3, runs => SlowRuns);
    PROGRAM A WITH Fast : Digit(value := 2);
    PROGRAM E WITH Event : Digit(value := 1);
END_RESOURCE
VAR_CONFIG
    Cpu.E.valve.coil AT %QX0.1 : BOOL;
    Cpu.B.runs : INT := 100;
END_VAR
END_CONFIGURATION
