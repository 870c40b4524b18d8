FUNCTION Half : INT
    VAR_INPUT n : INT; END_VAR
    VAR_OUTPUT rest : INT; END_VAR
    rest := n MOD 2;
    Half := n / 2;
END_FUNCTION

PROGRAM P
    VAR i, j, k : INT; END_VAR
    j := Half(n := i, rest => k);
END_PROGRAM
