# Prints a chart with $1 parallel branches of four steps, each transition with an input of its own.
each() { seq -s ', ' -f "$1" "$2"; }
echo "PROGRAM Parallel VAR_INPUT start, finish, $(each a%g "$1"), $(each b%g "$1"), $(each c%g "$1") : BOOL; END_VAR"
echo "INITIAL_STEP Idle: END_STEP TRANSITION FROM Idle TO ($(each S%g_1 "$1")) := start; END_TRANSITION"
for n in $(seq "$1"); do
    echo "STEP S${n}_1: END_STEP TRANSITION FROM S${n}_1 TO S${n}_2 := a$n; END_TRANSITION"
    echo "STEP S${n}_2: END_STEP TRANSITION FROM S${n}_2 TO S${n}_3 := b$n; END_TRANSITION"
    echo "STEP S${n}_3: END_STEP TRANSITION FROM S${n}_3 TO S${n}_4 := c$n; END_TRANSITION"
    echo "STEP S${n}_4: END_STEP"
done
echo "TRANSITION FROM ($(each S%g_4 "$1")) TO Idle := finish; END_TRANSITION"
echo "END_PROGRAM"
