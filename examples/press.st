(* A press with two-hand control. The ram moves only while both buttons are held. *)
PROGRAM Press
VAR_INPUT left, right, bottom, top : BOOL; END_VAR
VAR_OUTPUT down, up, lamp : BOOL; END_VAR

INITIAL_STEP Ready: END_STEP
TRANSITION FROM Ready TO Pressing := left AND right; END_TRANSITION

STEP Pressing: down(N); lamp(N); END_STEP
TRANSITION FROM Pressing TO Rising := bottom OR NOT (left AND right); END_TRANSITION

STEP Rising: up(N); lamp(N); END_STEP
TRANSITION FROM Rising TO Ready := top AND NOT left AND NOT right; END_TRANSITION
END_PROGRAM
