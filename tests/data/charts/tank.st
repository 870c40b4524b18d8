PROGRAM Tank
VAR_INPUT start, full, abort, empty : BOOL; END_VAR
VAR_OUTPUT valve, pump : BOOL; batches : INT; END_VAR

INITIAL_STEP Idle: END_STEP
TRANSITION FROM Idle TO Fill := start; END_TRANSITION
STEP Fill: valve(N); pump(S); END_STEP (* up to the mark *)
TRANSITION FROM Fill TO Drain := full; END_TRANSITION
(* The operator gives up. *)
TRANSITION FROM Fill TO Idle := abort; END_TRANSITION
STEP Drain: pump(R); Count(P); END_STEP
TRANSITION FROM Drain TO Idle := empty; END_TRANSITION
ACTION Count: batches := batches + 1; END_ACTION
END_PROGRAM
