PROGRAM Choice
VAR_INPUT fast : BOOL; END_VAR
VAR_OUTPUT speed : INT; END_VAR
        LD    fast
        JMPC  quick
        LD    10
        JMP   both
quick:  LD    90
both:   ST    speed
END_PROGRAM

PROGRAM Doubling
VAR_INPUT n : INT; END_VAR
VAR_OUTPUT power, rounds : INT; small : BOOL; END_VAR
        LD    n
        LE    0
        RETC
        LD    0
        ST    rounds
        LD    1
again:  MUL   2
        ST    power
        LD    rounds
        ADD   1
        ST    rounds
        GE    n
        JMPC  done
        LD    power
        JMP   again
done:   LD    power
        LT    10
        JMPCN last
last:   ST    small
END_PROGRAM

PROGRAM Reflowed
VAR_INPUT n : INT; END_VAR
VAR_OUTPUT m : INT; END_VAR
LD n ADD( n MUL 2 ) ST
m GT 5 JMPC big RET big: LD 5 ST m
END_PROGRAM

PROGRAM Overwritten
VAR_INPUT n : INT; END_VAR
VAR_OUTPUT m : INT; END_VAR
        LD    n
        GT    0
        JMPC  clamp
        LD    T#1s
clamp:  CAL   LIMIT(MN := 1, IN := n, MX := 3)
        ST    m
END_PROGRAM
