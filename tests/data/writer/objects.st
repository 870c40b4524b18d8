NAMESPACE Plant
INTERFACE Mover METHOD Move : BOOL VAR_INPUT speed : INT; END_VAR END_METHOD END_INTERFACE
FUNCTION_BLOCK Belt IMPLEMENTS Mover
VAR speed : INT; END_VAR
METHOD Move : BOOL VAR_INPUT speed : INT; END_VAR THIS^.speed := speed; Move := TRUE; END_METHOD
PROPERTY Pace : INT GET Pace := speed; END_GET SET speed := Pace; END_SET END_PROPERTY
END_FUNCTION_BLOCK
END_NAMESPACE
FUNCTION_BLOCK FastBelt EXTENDS Plant.Belt
VAR mover : Plant.Mover; other : Plant.Belt; pace_now : REFERENCE TO INT; END_VAR
SUPER^();
mover := other;
IF mover.Move(2) THEN other.Pace := other.Pace + 1; END_IF;
pace_now REF= speed;
Halt();
ACTION Halt: SUPER^.Move(0); END_ACTION
END_FUNCTION_BLOCK
