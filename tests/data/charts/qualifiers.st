PROGRAM Qualifiers
VAR_INPUT go, clear : BOOL; END_VAR
VAR_OUTPUT n, s, l, d, p, p1, p0, sd, ds, sl : BOOL; END_VAR

INITIAL_STEP Idle: END_STEP
TRANSITION FROM Idle TO Work := go; END_TRANSITION
STEP Work:
    n(N); s(S); l(L, T#2s); d(D, T#2s); p(P); p1(P1); p0(P0);
    sd(SD, T#2s); ds(DS, T#2s); sl(SL, T#2s);
END_STEP
TRANSITION FROM Work TO Wait := NOT go; END_TRANSITION
STEP Wait: END_STEP
TRANSITION FROM Wait TO Clearing := clear; END_TRANSITION
STEP Clearing: s(R); sd(R); ds(R); sl(R); END_STEP
TRANSITION FROM Clearing TO Idle := TRUE; END_TRANSITION
END_PROGRAM
