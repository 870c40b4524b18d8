PROGRAM Dose
    VAR_INPUT fast, clean : BOOL; level : INT; END_VAR
    VAR_OUTPUT speed, total, kept : INT; END_VAR

    speed := SEL(clean, SEL(fast, 10, 20), 0);
    total := SEL(fast, 1, 2) + level;
    kept := MIN(MAX(level, 0), 100);
END_PROGRAM
