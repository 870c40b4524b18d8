PROGRAM Main
VAR
    ramp : RAMP;
    speed : REAL;
    count : INTT;
END_VAR
    ramp(RSP := 50.0, TR_S := FALSE);
    speed := CLAMP(ramp.SP);
END_PROGRAM
